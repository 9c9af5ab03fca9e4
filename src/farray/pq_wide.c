// SPDX-License-Identifier: GPL-2.0
/* The nodes of a priority queue, as wide variables.  The root is a node above the top one. */
#include "pq_wide.h"

/*
 * A node needs buffers in proportion to the seats that it can be read from.
 * Low in the tree, the ids below its parent are fewer than the participants,
 * so there each id reads from a seat of its own.
 */
static bool read_by_ids(const struct wf_pq *pq, unsigned int level)
{
	return level < pq->shape.top && wf_shape_span(level + 1) < wf_participants();
}

static unsigned int seat_of_id(unsigned int id)
{
	return wf_participants() + id;
}

static unsigned int audience(const struct wf_pq *pq, unsigned int level)
{
	return read_by_ids(pq, level) ? wf_shape_span(level + 1) : wf_participants();
}

static noinline struct entry request_node(struct wf_pq *pq, unsigned int level, unsigned int node,
					  unsigned int me, unsigned int id)
{
	u64 value[WORDS];

	wf_wide_request(&pq->nodes, node, read_by_ids(pq, level) ? seat_of_id(id) : me, value);
	return (struct entry){ value[KEY], value[ID] };
}

static __always_inline struct entry read_node(struct wf_pq *pq, unsigned int level,
					      unsigned int node, unsigned int me, unsigned int id)
{
	u64 value[WORDS];

	if (!wf_wide_copy(&pq->nodes, node, wf_tag_link(&pq->nodes.tag[node]), value, WORDS))
		return request_node(pq, level, node, me, id);
	return (struct entry){ value[KEY], value[ID] };
}

static noinline struct entry least_of_leaves(const struct wf_pq *pq, const struct leaf *leaf)
{
	return pq->wraps ? least_leaf(leaf, true) : least_leaf(leaf, false);
}

/* The least of the children of node @j of @level, read on behalf of @id. */
static __always_inline struct entry least_child(struct wf_pq *pq, unsigned int level,
						unsigned int j, unsigned int me, unsigned int id)
{
	struct siblings so_far = NO_SIBLINGS;
	unsigned int i, end, first;

	if (level == 1)
		return least_of_leaves(pq, &pq->leaf[j * WF_FANOUT]);
	end = wf_shape_end(&pq->shape, level, j);
	first = pq->shape.first[level - 1];
	for (i = j * WF_FANOUT; i < end; i++)
		add_sibling(&so_far, read_node(pq, level - 1, first + i, me, id), pq->wraps);
	return least_sibling(so_far, pq->wraps);
}

/* Store @entry conditionally, and on success set @tag to the new tag. */
static __always_inline bool store_node(struct wf_pq *pq, unsigned int node, u64 link,
				       unsigned int me, struct entry entry, u64 *tag)
{
	struct wf_store store;

	if (!wf_wide_begin(&pq->nodes, node, link, me, &store))
		return false;
	atomic64_set(&store.word[KEY], entry.key);
	atomic64_set(&store.word[ID], entry.id);
	*tag = store.tag;
	return wf_wide_commit(&pq->nodes, node, link, &store);
}

/* Whether the root already reflects @entry.  It counts only if @link is then replaced. */
static __always_inline bool no_news(struct wf_pq *pq, unsigned int node, u64 link,
				    struct entry entry)
{
	const atomic64_t *word = wf_wide_words(&pq->nodes, link);

	return atomic64_read(&word[ID]) == entry.id && atomic64_read(&word[KEY]) == entry.key &&
	       wf_is_settled(pq->settled, node, link);
}

/* Returns whether the store that carried the change was our own. */
bool wf_pq_wide_refresh_root(struct wf_pq *pq, unsigned int me, unsigned int id)
{
	unsigned int try;

	for (try = 0; try < WF_REFRESHES; try++) {
		u64 tag, link = wf_refresh_link(&pq->nodes.tag[pq->root], try);
		struct entry least = read_node(pq, pq->shape.top, pq->root - 1, me, id);

		if (store_node(pq, pq->root, link, me, or_named(pq, least, pq->wraps), &tag))
			return true;
	}
	return false;
}

/* Carry a change into node @j of @level.  Returns whether it need go no further. */
static __always_inline bool refresh_node(struct wf_pq *pq, unsigned int level, unsigned int j,
					 unsigned int me, unsigned int id, struct wf_rung *rung)
{
	unsigned int try, node = level == 1 ? j : pq->shape.first[level] + j;

	for (try = 0; try < WF_REFRESHES; try++) {
		u64 link = wf_refresh_link(&pq->nodes.tag[node], try);
		struct entry least = least_child(pq, level, j, me, id);
		bool same = no_news(pq, node, link, least);

		if (likely(store_node(pq, node, link, me, least, &rung->tag))) {
			rung->node = node;
			return same;
		}
	}
	rung->node = -1;
	return false;
}

/* Go on from level 2.  Returns whether our last cmpxchg succeeded. */
static noinline bool climb_higher(struct wf_pq *pq, unsigned int me, unsigned int id)
{
	unsigned int level, j = id / WF_FANOUT;
	struct wf_rung rung[WF_LEVELS_MAX + 1];
	bool done = false;

	for (level = 2; level <= pq->shape.top && !done; level++) {
		j /= WF_FANOUT;
		done = refresh_node(pq, level, j, me, id, &rung[level]);
	}
	if (!done && !wf_pq_wide_refresh_root(pq, me, id))
		return false;
	wf_settle(pq->settled, rung + 2, level - 2);
	return true;
}

/* Carry a change in the own leaf of @id as far up as it matters, which is mostly one level. */
void wf_pq_wide_climb(struct wf_pq *pq, unsigned int me, unsigned int id)
{
	struct wf_rung rung;

	if (refresh_node(pq, 1, id / WF_FANOUT, me, id, &rung) || climb_higher(pq, me, id))
		wf_settle(pq->settled, &rung, 1);
}

void wf_pq_wide_layout(struct wf_pq *pq, struct wf_arena *arena)
{
	unsigned int level, seats = wf_participants();
	u64 buffers = wf_wide_buffers(seats);

	pq->root = wf_shape_top(&pq->shape) + 1;
	for (level = 1; level <= pq->shape.top; level++) {
		buffers += pq->shape.count[level] * wf_wide_buffers(audience(pq, level));
		if (read_by_ids(pq, level))
			seats = seat_of_id(round_up(pq->shape.count[0], audience(pq, level)));
	}
	wf_wide_layout(&pq->nodes, arena, WORDS, pq->root + 1, seats, buffers);
	pq->settled = wf_carve(arena, pq->root, sizeof(*pq->settled));
}

static void init_node(struct wf_pq *pq, unsigned int node, unsigned int first_seat,
		      unsigned int seats)
{
	atomic64_t *word = wf_wide_init(&pq->nodes, node, first_seat, seats);

	atomic64_set(&word[KEY], NOBODY.key);
	atomic64_set(&word[ID], NOBODY.id);
}

int wf_pq_wide_init(struct wf_pq *pq, long footprint, gfp_t gfp)
{
	unsigned int level, j;

	if (wf_wide_alloc_seats(&pq->nodes, gfp))
		return -ENOMEM;
	for (level = 1; level <= pq->shape.top; level++) {
		unsigned int seats = audience(pq, level);

		for (j = 0; j < pq->shape.count[level]; j++) {
			if (wf_abandoned(footprint))
				return -ENOMEM;
			init_node(pq, pq->shape.first[level] + j,
				  read_by_ids(pq, level) ? seat_of_id(j / WF_FANOUT * seats) : 0,
				  seats);
		}
	}
	init_node(pq, pq->root, 0, wf_participants());
	return 0;
}
