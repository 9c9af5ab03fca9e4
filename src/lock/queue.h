/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fetch-and-phi queue lock.  queue.c has the algorithm.
 *
 * Its processes are numbered from 0.  Each is a CPU, or in a node of tree.c
 * whichever CPU has won one of the children.
 */
#ifndef _WF_QUEUE_H
#define _WF_QUEUE_H

#include <linux/atomic.h>
#include <linux/cache.h>

#include "local.h"
#include "pair.h"

struct wf_queue_process {
	atomic_t state;		/* which queue it is in, and a signal that it owes */
	unsigned int self;	/* what its fetch-and-phi wrote; private, like the rest */
	unsigned int idx;	/* its queue */
	unsigned int turn;	/* of its inputs */
} ____cacheline_aligned;

struct wf_queue {
	struct wf_queue_process *process;
	void *signals;
	unsigned int processes;
	unsigned int range;	/* signals of each queue */
	unsigned int lines;	/* that those are spread over in G-CC; 0 in G-DSM */

	unsigned int current_idx ____cacheline_aligned;
	atomic_t tail[2];

	union {
		struct wf_pair cc;
		struct wf_local_pair dsm;
	} heads ____cacheline_aligned;
	unsigned int position[2];	/* under @heads */
};

/* @queue is NULL while @arena is being measured. */
void wf_queue_layout(const struct wf_lock *lock, struct wf_queue *queue, struct wf_arena *arena,
		     unsigned int processes);
void wf_queue_acquire(const struct wf_lock *lock, struct wf_queue *queue, unsigned int process,
		      unsigned int cpu);
void wf_queue_release(const struct wf_lock *lock, struct wf_queue *queue, unsigned int process,
		      unsigned int cpu);

/* Whether the caller's @process is between the start of acquire and the end of release. */
static inline bool wf_queue_busy(const struct wf_queue *queue, unsigned int process)
{
	return atomic_read(&queue->process[process].state);
}

/* True only if someone is queued behind @process, which holds the lock. */
static inline bool wf_queue_followed(const struct wf_lock *lock, const struct wf_queue *queue,
				     unsigned int process)
{
	const struct wf_queue_process *mine = &queue->process[process];

	return wf_phi_read(&lock->primitive, &queue->tail[mine->idx]) != mine->self;
}

#endif /* _WF_QUEUE_H */
