/* SPDX-License-Identifier: GPL-2.0 */
/* What the two forms of the priority queue share.  pq.c has the algorithm. */
#ifndef _WF_PQ_TREE_H
#define _WF_PQ_TREE_H

#include <waitfree/pq.h>

#include "../core/wide.h"
#include "shape.h"
#include "tournament.h"

/* Above every id, so that an empty entry loses even to a key of U64_MAX. */
#define NO_ID		UINT_MAX

static_assert(WF_PQ_MAX <= WF_LEAVES_MAX);

struct entry {
	u64 key;
	u64 id;
};

#define NOBODY	((struct entry){ U64_MAX, NO_ID })

struct leaf {
	atomic64_t key;
	unsigned int id;	/* the one that is here, or NO_ID */
};

struct wf_pq {
	struct wf_match *top;	/* the root, or NULL if the nodes are wide variables */
	struct wf_match *matches;
	unsigned int root;	/* of wide variables */
	bool wraps;
	bool never_pauses;
	u64 flip;		/* XORed into each key, so that the least comes first */
	struct leaf *leaf;
	atomic64_t *settled;	/* for each wide node, a tag whose value has reached the root */
	u8 *where;
	struct wf_shape shape;
	struct wf_wide nodes;

	struct leaf named[WF_TREE_NAMES] ____cacheline_aligned;
	atomic_t taken[WF_TREE_NAMES] ____cacheline_aligned;
};

/* Written without branches, which random keys would mispredict. */
static __always_inline struct entry lesser(struct entry a, struct entry b, bool wraps)
{
	u64 take_b = (b.key == a.key) & (b.id < a.id);

	if (wraps)
		take_b = (b.id != NO_ID) & (take_b | (a.id == NO_ID) | ((s64)(b.key - a.key) < 0));
	else
		take_b |= b.key < a.key;
	a.key ^= (a.key ^ b.key) & -take_b;
	a.id ^= (a.id ^ b.id) & -take_b;
	return a;
}

/*
 * For a refresh of the leaf's parent.  The key may be later than the id: that of
 * an empty leaf, or of the next insert.  But then a delete came in between, and
 * was carried to the parent, so this refresh will fail.
 */
static __always_inline struct entry read_leaf(const struct leaf *leaf)
{
	/* Pairs with set_leaf_id(). */
	unsigned int id = smp_load_acquire(&leaf->id);
	u64 key = atomic64_read(&leaf->key);

	/* Only NO_ID has the top bit, which makes the key U64_MAX with no branch. */
	return (struct entry){ key | (s64)((s32)id >> 31), id };
}

/* Siblings come in the order of their ids, so only a key of U64_MAX needs those compared. */
struct siblings {
	struct entry least;
	u64 lowest_id;
};

#define NO_SIBLINGS	((struct siblings){ NOBODY, NO_ID })

static __always_inline void add_sibling(struct siblings *so_far, struct entry next, bool wraps)
{
	if (wraps) {
		so_far->least = lesser(so_far->least, next, true);
		return;
	}
	so_far->least.id = next.key < so_far->least.key ? next.id : so_far->least.id;
	so_far->least.key = min(so_far->least.key, next.key);
	so_far->lowest_id = min(so_far->lowest_id, next.id);
}

static __always_inline struct entry least_sibling(struct siblings all, bool wraps)
{
	return (struct entry){ all.least.key,
			       !wraps && all.least.key == U64_MAX ? all.lowest_id : all.least.id };
}

static __always_inline struct entry least_leaf(const struct leaf *leaf, bool wraps)
{
	struct siblings so_far = NO_SIBLINGS;
	unsigned int i;

#pragma GCC unroll 8
	for (i = 0; i < WF_FANOUT; i++)
		add_sibling(&so_far, read_leaf(&leaf[i]), wraps);
	return least_sibling(so_far, wraps);
}

/* As lesser(), where @b is often empty.  Keys that wrap cost more to compare than a branch does. */
static __always_inline struct entry lesser_if_present(struct entry a, struct entry b, bool wraps)
{
	return wraps && b.id == NO_ID ? a : lesser(a, b, wraps);
}

/* The lesser of @least and the keys that have names. */
static __always_inline struct entry or_named(const struct wf_pq *pq, struct entry least, bool wraps)
{
	unsigned int name;

	/* Of many ids, the few that have names are seldom first, as their keys alone show. */
#pragma GCC unroll 8
	for (name = 0; name < WF_TREE_NAMES; name++)
		if (wraps || unlikely(atomic64_read(&pq->named[name].key) <= least.key))
			least = lesser_if_present(least, read_leaf(&pq->named[name]), wraps);
	return least;
}

#endif /* _WF_PQ_TREE_H */
