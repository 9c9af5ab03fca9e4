/* SPDX-License-Identifier: GPL-2.0 */
/* The waiters of a priority lock, in their order.  waiters.c explains. */
#ifndef _WF_WAITERS_H
#define _WF_WAITERS_H

#include <linux/atomic.h>
#include <linux/percpu.h>
#include <waitfree/limits.h>

/* A task, a softirq and an interrupt can each be waiting on one CPU.  That leaves a spare. */
#define WF_NODES	4

/* A waiter's id is from 1, and fits in 16 bits with these. */
#define WF_NOBODY	0
#define WF_SORTED	0xfffe
#define WF_UNLINKED	0xffff

static_assert(WF_CPUS_MAX * WF_NODES < WF_SORTED);

/* With a priority: it has been passed over once, and so goes before its equals. */
#define WF_RETURNING	0x100

/* What is known of all the sorted waiters of a lock. */
struct wf_waiters {
	unsigned int top;	/* the first of the highest priority */
	unsigned int tickets;	/* that have been given */
};

struct wf_node {
	atomic_t role;
	unsigned int priority;
	unsigned int next;	/* the arrival before it; once it is sorted, its next equal */
	unsigned int ticket;
	unsigned int last;	/* if it is the first of its priority, the last */
	unsigned int lower;	/* and the first of the next priority down */
	struct wf_waiters all;	/* if it is the head */
};

struct wf_nodes {
	struct wf_node at[WF_NODES];
};

DECLARE_PER_CPU_ALIGNED(struct wf_nodes, wf_nodes);
/* How many of them are in use. */
DECLARE_PER_CPU(unsigned int, wf_nodes_taken);

static __always_inline unsigned int wf_waiter_id(unsigned int cpu, unsigned int depth)
{
	return cpu * WF_NODES + depth + 1;
}

static __always_inline unsigned int wf_waiter_cpu(unsigned int id)
{
	return (id - 1) / WF_NODES;
}

static __always_inline struct wf_node *wf_node(unsigned int id)
{
	return per_cpu_ptr(&wf_nodes, wf_waiter_cpu(id))->at + (id - 1) % WF_NODES;
}

/* These are for the holder of the lock. */
void wf_waiters_add(struct wf_waiters *all, unsigned int id);
void wf_waiters_remove(struct wf_waiters *all, unsigned int id);
unsigned int wf_waiters_oldest(const struct wf_waiters *all);

#endif /* _WF_WAITERS_H */
