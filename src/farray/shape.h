/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The shape of a balanced tree.  Level 0 is the leaves, and node j of a level
 * is the parent of nodes 8j to 8j + 7 of the level below.  The nodes are also
 * numbered across levels, so that siblings' tags share one cache line.
 */
#ifndef _WF_SHAPE_H
#define _WF_SHAPE_H

#include <linux/kernel.h>
#include <linux/log2.h>
#include <linux/minmax.h>

#define WF_FANOUT	8U
#define WF_LEVELS_MAX	7
#define WF_LEAVES_MAX	(1U << (ilog2(WF_FANOUT) * WF_LEVELS_MAX))

/*
 * Names in an adaptive tree.  The paper hangs log n named leaves from the top
 * nodes of a binary tree.  No tree here has more than seven levels, so seven
 * names are at least its height, and all of them fit under the root beside it.
 */
#define WF_TREE_NAMES	WF_LEVELS_MAX

struct wf_shape {
	unsigned int top;			/* the level that has one node; at least 1 */
	unsigned int count[WF_LEVELS_MAX + 1];	/* nodes in each level */
	unsigned int first[WF_LEVELS_MAX + 1];	/* the number of its node 0, from level 1 */
};

static inline void wf_shape_init(struct wf_shape *shape, unsigned int leaves)
{
	unsigned int level = 0, next = 0;

	shape->count[0] = leaves;
	do {
		level++;
		shape->count[level] = DIV_ROUND_UP(shape->count[level - 1], WF_FANOUT);
		shape->first[level] = next;
		next += round_up(shape->count[level], WF_FANOUT);
	} while (shape->count[level] > 1);
	shape->top = level;
}

/* The number of the top node, which is the highest. */
static __always_inline unsigned int wf_shape_top(const struct wf_shape *shape)
{
	return shape->first[shape->top];
}

/* One past the last child of node @j of @level.  The first is @j * WF_FANOUT. */
static __always_inline unsigned int wf_shape_end(const struct wf_shape *shape, unsigned int level,
						 unsigned int j)
{
	return min((j + 1) * WF_FANOUT, shape->count[level - 1]);
}

/* The leaves below a full node of @level. */
static __always_inline unsigned int wf_shape_span(unsigned int level)
{
	return 1U << (ilog2(WF_FANOUT) * level);
}

#endif /* _WF_SHAPE_H */
