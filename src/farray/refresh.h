/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Carrying a change one level up a tree.
 *
 * After Jayanti, "f-Arrays: Implementation and Applications", figures 1 and 4.
 * To refresh a node is to link to it, read its children and store their
 * aggregate conditionally.  If two refreshes in a row fail, the one that beat
 * the second linked after the first began.  It read the change and carried it,
 * so the loser may go on.
 *
 * That holds only if other CPUs can see the change before the first link, and
 * making sure costs as much as the refresh.  So one try comes before the
 * paper's two, with no barrier.  If it succeeds, its cmpxchg is the barrier.
 *
 *	for (try = 0; try < WF_REFRESHES; try++)
 *		if (refresh(node, wf_refresh_link(&node->tag, try)))
 *			break;
 */
#ifndef _WF_REFRESH_H
#define _WF_REFRESH_H

#include <waitfree/private/tag.h>

#define WF_REFRESHES	3

static __always_inline u64 wf_refresh_link(atomic64_t *tag, unsigned int try)
{
	return unlikely(try == 1) ? wf_tag_publish(tag) : wf_tag_link(tag);
}

/*
 * Unlike in the paper, a climb can stop early.  It is not enough that a node's value did
 * not change, since whoever stored that value may still be on the way up.  So a climber,
 * when it is done, marks the tags that it stored as settled.  Replacing a settled tag with
 * an equal value leaves nothing to tell the root.  The store itself is needed, to defeat
 * slower refreshes that read the leaf before it changed.  tests/spin/climb.pml is a model.
 * That is how pq_wide.c climbs.  Nodes that are pairs avoid the store: see tournament.h.
 */

/* A tag that a climber has stored, or no @node. */
struct wf_rung {
	u64 tag;
	int node;
};

/* It counts only if @link is then replaced. */
static __always_inline bool wf_is_settled(const atomic64_t *settled, unsigned int node, u64 link)
{
	return atomic64_read(&settled[node]) == link;
}

/*
 * For a climber whose last cmpxchg succeeded.  That pairs with the cmpxchg of
 * whoever stops at one of these marks: they see the root as we left it.  A mark that is
 * late or missing only costs someone a longer climb.
 */
static __always_inline void wf_settle(atomic64_t *settled, const struct wf_rung *rung,
				      unsigned int rungs)
{
	while (rungs--)
		if (rung[rungs].node >= 0)
			atomic64_set(&settled[rung[rungs].node], rung[rungs].tag);
}

#endif /* _WF_REFRESH_H */
