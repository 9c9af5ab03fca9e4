/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The state of algorithms T0 and T, which promote.c explains.  Here a CPU's "name"
 * is its number plus 1.
 *
 * A node's acquire returns whether the caller may climb on.  Its other calls are parts
 * of the exit section: "leave" for the node at which the caller stopped, and "release"
 * for each that it passed.
 */
#ifndef _WF_PROMOTE_TREE_H
#define _WF_PROMOTE_TREE_H

#include <linux/cache.h>

#include "levels.h"
#include "local.h"

/* A node of T0 uses only @lock, @winner and @waiter. */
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

struct wf_climber {
	unsigned int present;		/* the winner of its leaf */
	struct wf_watched outside;	/* InTree, negated */
	unsigned int stopped;		/* at this level, or above the root; private */
	struct wf_node_memory memory[];	/* for each level; private */
};

/* The waiting queue is a ring of names, through WF_NO_CPU. */
struct wf_promote_link {
	unsigned int next;
	unsigned int prev;
	unsigned int queued;
};

struct wf_promote {
	struct wf_levels levels;
	struct wf_node *nodes;
	void *climbers;
	unsigned int climber_size;
	struct wf_promote_link *ring;

	struct wf_local_pair sides ____cacheline_aligned;
	struct wf_watched gate;		/* set while it is open */
	unsigned int promoted;		/* the one who has side 1 to itself */

	atomic_t retrying ____cacheline_aligned;
};

static inline struct wf_climber *wf_climber_of(const struct wf_promote *tree, unsigned int cpu)
{
	return tree->climbers + cpu * tree->climber_size;
}

/*
 * The papers write a node's word to reopen it.  An xchg also sees all that was
 * done by those whom the word turned away, so the scan that follows finds them.
 * It pairs with their updates of the word.
 */
static inline void wf_node_reopen(atomic_t *word, u32 value)
{
	atomic_xchg(word, value);
}

#endif /* _WF_PROMOTE_TREE_H */
