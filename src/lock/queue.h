/* SPDX-License-Identifier: GPL-2.0 */
/* The fetch-and-phi queue lock.  queue.c has the algorithm. */
#ifndef _WF_QUEUE_H
#define _WF_QUEUE_H

#include <linux/atomic.h>
#include <linux/cache.h>

#include "../core/memory.h"
#include "pair.h"

/* One cache line for each CPU. */
struct wf_queue_cpu {
	atomic_t state;		/* which queue it is in, and a signal that it owes */
	unsigned int self;	/* what its fetch-and-phi wrote; private */
	unsigned int idx;	/* its queue; private */
} ____cacheline_aligned;

/* Signals that are far apart in their queue, so that they are not awaited together. */
struct wf_queue_signals {
	unsigned int signal[3][2];
} ____cacheline_aligned;

struct wf_queue {
	struct wf_queue_cpu *cpu;
	struct wf_queue_signals *signals;
	unsigned int cpus;
	unsigned int lines_order;

	unsigned int current_idx ____cacheline_aligned;
	atomic_t tail[2];

	struct wf_pair heads ____cacheline_aligned;
	unsigned int position[2];	/* under @heads */
};

void wf_queue_layout(struct wf_queue *queue, struct wf_block *block, unsigned int cpus);
void wf_queue_acquire(struct wf_queue *queue, unsigned int cpu);
void wf_queue_release(struct wf_queue *queue, unsigned int cpu);

/* Whether @cpu, which is the caller's, is between the start of acquire and the end of release. */
static inline bool wf_queue_busy(const struct wf_queue *queue, unsigned int cpu)
{
	return atomic_read(&queue->cpu[cpu].state);
}

/* True only if someone is queued behind @cpu, which holds the lock. */
static inline bool wf_queue_followed(const struct wf_queue *queue, unsigned int cpu)
{
	const struct wf_queue_cpu *mine = &queue->cpu[cpu];

	return atomic_read(&queue->tail[mine->idx]) != mine->self;
}

#endif /* _WF_QUEUE_H */
