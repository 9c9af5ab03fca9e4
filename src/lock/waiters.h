/* SPDX-License-Identifier: GPL-2.0 */
/* The waiters of a priority lock, in their order.  waiters.c explains. */
#ifndef _WF_WAITERS_H
#define _WF_WAITERS_H

#include <linux/atomic.h>
#include <linux/cache.h>
#include <linux/percpu.h>
#include <waitfree/limits.h>

/* A task, a softirq and an interrupt can each be waiting on one CPU.  That leaves a spare. */
#define WF_NODES	4

/* Ids are from 1 to WF_ID_MAX, which leaves out only the spare node of the 8,192nd CPU. */
#define WF_NOBODY	0
#define WF_ID_MAX	0x7fff

static_assert(WF_CPUS_MAX * WF_NODES <= WF_ID_MAX + 1);

/* With a priority: the waiter has been passed over once, and so goes before its equals. */
#define WF_RETURNING	0x100

/* A ticket gives a waiter's place in the order of arrival.  Tickets wrap. */
#define WF_TICKET_BITS	24

/* The waiters that have one priority.  A level whose @first is WF_NOBODY ends the list. */
union wf_level {
	u64 value;
	struct {
		u16 first, last;
		u32 priority : 8;
		u32 ticket : WF_TICKET_BITS;	/* of the first */
	};
};

/* The root of a lock's queue.  It is in the head's node, and each head copies it to the next. */
struct wf_waiters {
	union wf_level top;		/* the level of the highest priority */
	union {
		u64 counts;
		struct {
			u32 tickets : WF_TICKET_BITS;	/* the number that have been given */
			u32 turn : 8;	/* the number of passages since the queue formed */
			u16 admitted;	/* the last arrival that has been sorted in */
			u16 oldest;	/* the waiter that came first, or WF_NOBODY if unknown */
		};
	};
};

/* A role is one of these, or for the head the address of the lock. */
#define WF_WAITING	0L
#define WF_PASSED_OVER	1L

struct wf_node {
	atomic_long_t role;
	unsigned int priority;
	unsigned int link;	/* the arrival before this one, until this one is sorted in */
	union wf_level rest;	/* the waiter's level from its next equal on, but for @last */
	union wf_level lower;	/* in the first waiter of a level, the next level down */
	struct wf_waiters all;	/* in the head */
} ____cacheline_aligned;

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

/* These are for the owner of the queue. */
void wf_waiters_add(struct wf_waiters *all, unsigned int id, unsigned int priority);
void wf_waiters_remove(struct wf_waiters *all, unsigned int id);
unsigned int wf_waiters_oldest(struct wf_waiters *all);

#endif /* _WF_WAITERS_H */
