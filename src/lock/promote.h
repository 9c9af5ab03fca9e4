/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What algorithms T0 and T share.  promote.c has their frame, and promote_t0.c
 * and promote_t.c their nodes.  Here a CPU's "name" is its number plus 1.
 */
#ifndef _WF_PROMOTE_H
#define _WF_PROMOTE_H

#include <linux/cache.h>

#include "local.h"

/* A node of T0 has only the first of each kind of field, and @waiter. */
struct wf_node {
	atomic_t lock;
	atomic_t waiter_lock;
	atomic_t second_lock;		/* the paper's Lock[n][1] */
	struct wf_watched winner;
	struct wf_watched waiter;
	unsigned int second_winner;	/* nobody waits for it */
} ____cacheline_aligned;

/* What one CPU remembers of a node of T. */
struct wf_node_memory {
	u32 written;		/* to @lock, when it won that */
	unsigned int turn[3];	/* of its inputs to each of the three */
};

/*
 * An acquire returns whether the caller may climb on.  The rest are parts of the
 * exit section: "leave" for the node at which the caller stopped, and "release"
 * for each that it passed.
 */
bool wf_t0_acquire(const struct wf_lock *lock, struct wf_node *node, unsigned int cpu);
void wf_t0_leave(const struct wf_lock *lock, struct wf_node *node, unsigned int cpu);
void wf_t0_leave_root(struct wf_node *node, unsigned int cpu);
void wf_t0_release(const struct wf_lock *lock, struct wf_node *node, unsigned int cpu);

bool wf_t_acquire(const struct wf_lock *lock, struct wf_node *node, struct wf_node_memory *memory,
		  unsigned int cpu);
void wf_t_leave(const struct wf_lock *lock, struct wf_node *node, unsigned int cpu);
void wf_t_release(const struct wf_lock *lock, struct wf_node *node,
		  const struct wf_node_memory *memory, unsigned int cpu);

/* For the nodes, within an exit section. */
void wf_promote_enqueue(const struct wf_lock *lock, unsigned int name);
void wf_promote_evict(const struct wf_lock *lock, struct wf_node *node, unsigned int cpu);

/*
 * The papers write a node's word to reopen it.  An xchg also sees all that was
 * done by those whom the word turned away, so the scan that follows finds them.
 * It pairs with their updates of the word.
 */
static inline void wf_node_reopen(atomic_t *word, u32 value)
{
	atomic_xchg(word, value);
}

#endif /* _WF_PROMOTE_H */
