// SPDX-License-Identifier: GPL-2.0
/*
 * The nodes of a priority queue, as pairs.  Any node can be read with no seat, so the
 * top of the tree is itself the root, and has the named leaves as more children.
 */
#include "pq_pair.h"

#define NODE_STEP	(((WF_TAG_STEP - 1) | ID_MASK) + 1)

void wf_pq_pairs_layout(struct wf_pq *pq, struct wf_arena *arena)
{
	unsigned int n = pq->shape.count[0];

	/* The root's children are always nodes, so a named id costs the same in any queue. */
	wf_shape_init(&pq->shape, max(n, WF_FANOUT + 1));
	pq->shape.count[0] = n;
	pq->root = wf_shape_top(&pq->shape);
	pq->pairs = wf_carve(arena, pq->root + 1, sizeof(*pq->pairs));
}

/* Each level is filled out with empty nodes, so that every parent has all its children. */
void wf_pq_pairs_init(struct wf_pq *pq)
{
	unsigned int node;

	for (node = 0; node <= pq->root; node++) {
		atomic64_set(&pq->pairs[node].tag, ID_MASK);
		atomic64_set(&pq->pairs[node].value, NOBODY.key);
	}
}

static noinline struct entry read_every_child(struct wf_pair *child, bool wraps)
{
	struct entry least = NOBODY;
	unsigned int i;

	for (i = 0; i < WF_FANOUT; i++)
		least = lesser(least, read_pair(&child[i]), wraps);
	return least;
}

struct candidate {
	u64 key;
	struct wf_pair *node;
};

/* The first of equals has the lower ids. */
static __always_inline struct candidate better(struct candidate a, struct candidate b)
{
	return (struct candidate){ min(a.key, b.key), b.key < a.key ? b.node : a.node };
}

static __always_inline struct candidate best_of_two(struct wf_pair *node)
{
	return better((struct candidate){ atomic64_read(&node[0].value), &node[0] },
		      (struct candidate){ atomic64_read(&node[1].value), &node[1] });
}

/* A key alone can be loaded at one moment, and only the winner's id is needed. */
static __always_inline struct entry least_node(struct wf_pair *child, bool wraps)
{
	struct candidate best;
	struct entry least;

	static_assert(WF_FANOUT == 8);
	if (wraps)
		return read_every_child(child, true);
	best = better(better(best_of_two(child), best_of_two(child + 2)),
		      better(best_of_two(child + 4), best_of_two(child + 6)));
	least = read_pair(best.node);
	/* The greatest key ties with an empty node's. */
	if (unlikely(least.key != best.key || least.key == U64_MAX))
		return read_every_child(child, false);
	return least;
}

static __always_inline struct entry least_child(struct wf_pq *pq, unsigned int level,
						unsigned int j, bool wraps)
{
	if (level == 1)
		return least_leaf(&pq->leaf[j * WF_FANOUT], wraps);
	return least_node(&pq->pairs[pq->shape.first[level - 1] + j * WF_FANOUT], wraps);
}

/*
 * Carry a change into node @j of @level.  Returns whether it need go no further, and
 * notes in @rung any store of ours.
 */
static __always_inline bool refresh(struct wf_pq *pq, unsigned int level, unsigned int j,
				    bool is_root, bool wraps, struct wf_rung *rung)
{
	unsigned int try, number = pq->shape.first[level] + j;
	struct wf_pair *node = &pq->pairs[number];

	for (try = 0; try < WF_REFRESHES; try++) {
		u64 link = wf_refresh_link(&node->tag, try), old = atomic64_read(&node->value);
		struct entry least = least_child(pq, level, j, wraps);
		bool same;

		if (is_root)
			least = or_named(pq, least, wraps);
		same = !is_root && old == least.key && id_in(link) == least.id &&
		       wf_is_settled(pq->settled, number, link);
		least.id &= ID_MASK;
		if (likely(wf_pair_store(node, link, old, NODE_STEP, least.id, least.key))) {
			*rung = (struct wf_rung){ wf_tag_next(link, NODE_STEP, least.id), number };
			return same;
		}
	}
	rung->node = -1;
	return false;
}

static __always_inline void climb(struct wf_pq *pq, unsigned int id, bool wraps)
{
	struct wf_rung rung[WF_LEVELS_MAX + 1];
	unsigned int level, j = id;

	for (level = 1; level < pq->shape.top; level++) {
		j /= WF_FANOUT;
		if (refresh(pq, level, j, false, wraps, &rung[level])) {
			wf_settle(pq->settled, rung + 1, level);
			return;
		}
	}
	refresh(pq, level, 0, true, wraps, &rung[level]);
	if (rung[level].node >= 0)
		wf_settle(pq->settled, rung + 1, level - 1);
}

static noinline void climb_wrapping(struct wf_pq *pq, unsigned int id)
{
	climb(pq, id, true);
}

/* Carry a change in the own leaf of @id as far up as it matters. */
void wf_pq_pairs_climb(struct wf_pq *pq, unsigned int id)
{
	if (pq->wraps)
		climb_wrapping(pq, id);
	else
		climb(pq, id, false);
}

void wf_pq_pairs_refresh_root(struct wf_pq *pq)
{
	struct wf_rung rung;

	refresh(pq, pq->shape.top, 0, true, pq->wraps, &rung);
}
