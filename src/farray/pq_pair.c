// SPDX-License-Identifier: GPL-2.0
/*
 * The nodes of a priority queue, as those of tournament.h.  Any node can be read with no
 * seat, so the top of the tree is itself the root, and has the named leaves as more children.
 */
#include "best.h"
#include "pq_pair.h"

/* Below the sequence are a node's state and an id. */
#define NODE_STEP	(((WF_TAG_STEP - 1) | (BIT(ID_BITS + 2) - 1)) + 1)

void wf_pq_pairs_layout(struct wf_pq *pq, struct wf_arena *arena)
{
	unsigned int root, n = pq->shape.count[0];

	/* The root's children are always nodes, so a named id costs the same in any queue. */
	wf_shape_init(&pq->shape, max(n, WF_FANOUT + 1));
	pq->shape.count[0] = n;
	root = wf_shape_top(&pq->shape);
	pq->matches = wf_carve(arena, root + 1, sizeof(*pq->matches));
	pq->top = arena->base ? &pq->matches[root] : NULL;
}

/* Each level is filled out with empty nodes, so that every parent has all its children. */
void wf_pq_pairs_init(struct wf_pq *pq)
{
	struct wf_match *node;

	for (node = pq->matches; node <= pq->top; node++) {
		atomic64_set(&node->pair.tag, ID_MASK);
		atomic64_set(&node->pair.value, NOBODY.key);
	}
}

static noinline struct entry read_every_child(struct wf_match *child, bool wraps)
{
	struct entry least = NOBODY;
	unsigned int i;

	for (i = 0; i < WF_FANOUT; i++)
		least = lesser_if_present(least, read_pair(&child[i].pair), wraps);
	return least;
}

/* A key alone can be loaded at one moment, and only the winner's id is needed. */
static __always_inline struct entry least_node(struct wf_match *child, bool wraps)
{
	struct wf_best best;
	struct entry least;

	if (wraps)
		return read_every_child(child, true);
	best = wf_best_child(WF_LEAST_U64, &child->pair.value, sizeof(*child));
	least = read_pair(container_of(best.word, struct wf_pair, value));
	/* The greatest key ties with an empty node's. */
	if (unlikely(least.key != best.value || least.key == U64_MAX))
		return read_every_child(child, false);
	return (struct entry){ best.value, least.id };
}

static noinline struct entry read_every_leaf(const struct leaf *leaf)
{
	return least_leaf(leaf, false);
}

/* The same for leaves.  An empty one seldom has the least key: see wf_pq_delete_as(). */
static __always_inline struct entry least_own_leaf(struct leaf *leaf, bool wraps)
{
	struct wf_best best;
	struct entry least;

	if (wraps)
		return least_leaf(leaf, true);
	best = wf_best_child(WF_LEAST_U64, &leaf->key, sizeof(*leaf));
	least = read_leaf(container_of(best.word, struct leaf, key));
	if (unlikely(least.key != best.value || best.value == U64_MAX))
		return read_every_leaf(leaf);
	return (struct entry){ best.value, least.id };
}

/* A climber at a node of @level. */
struct place {
	struct wf_pq *pq;
	unsigned int level;
	unsigned int j;		/* the node's number within its level */
	unsigned int id;	/* whose key has changed */
	unsigned int shift;	/* ids below the climber's child differ in so many low bits */
	bool is_root, wraps;
};

static __always_inline struct wf_winner winner_of(struct entry entry)
{
	return (struct wf_winner){ entry.id & ID_MASK, entry.key };
}

static __always_inline struct entry entry_of(struct wf_winner winner)
{
	return (struct entry){ winner.value, id_in(winner.tag) };
}

static __always_inline struct wf_winner play(const void *place)
{
	const struct place *at = place;
	struct wf_pq *pq = at->pq;
	unsigned int first = at->j * WF_FANOUT;
	struct entry least;

	if (!at->is_root && at->level == 1)
		return winner_of(least_own_leaf(&pq->leaf[first], at->wraps));
	least = least_node(&pq->matches[pq->shape.first[at->level - 1] + first], at->wraps);
	return winner_of(at->is_root ? or_named(pq, least, at->wraps) : least);
}

/* A named id may be taken to have won through the child above its own leaf, which is safe. */
static __always_inline bool stands(const void *place, struct wf_winner winner,
				   struct wf_winner child)
{
	const struct place *at = place;
	struct entry least = entry_of(winner), mine = entry_of(child);

	if (!((least.id ^ at->id) >> at->shift))
		return mine.id == least.id && mine.key == least.key;
	return lesser(least, mine, at->wraps).id == least.id;
}

static const struct wf_rules rules;

static noinline enum wf_carried contend_at(struct place at, struct wf_match *node,
					   struct wf_winner *carried, unsigned int *pauses)
{
	if (at.pq->never_pauses)
		*pauses = 0;
	return wf_match_contend(&rules, &at, node, carried, pauses);
}

static __always_inline enum wf_carried contend(const void *place, struct wf_match *node,
					       struct wf_winner *carried, unsigned int *pauses)
{
	return contend_at(*(const struct place *)place, node, carried, pauses);
}

static const struct wf_rules rules = { NODE_STEP, play, stands, contend };

static __always_inline struct place place_at(struct wf_pq *pq, unsigned int id, unsigned int level,
					     bool wraps)
{
	unsigned int shift = ilog2(WF_FANOUT) * (level - 1);

	return (struct place){ pq, level, id / WF_FANOUT >> shift, id, shift, false, wraps };
}

static __always_inline struct wf_match *node_at(const struct place *at)
{
	return &at->pq->matches[at->pq->shape.first[at->level] + at->j];
}

/* Carry the change of @id on from @level.  It is in all the nodes below that. */
static __always_inline void climb(struct wf_pq *pq, unsigned int id, unsigned int level, bool wraps)
{
	struct place at = place_at(pq, id, level, wraps);
	struct wf_match_rung rung[WF_LEVELS_MAX];
	unsigned int rungs = 0, pauses = WF_PAUSES;
	enum wf_carried how = WF_UNSETTLED;
	struct wf_winner carried;

	if (level == 1) {
		carried = winner_of(read_leaf(&pq->leaf[id]));
	} else {
		struct place below = place_at(pq, id, level - 1, wraps);

		carried = winner_of(read_pair(&node_at(&below)->pair));
	}
	while (at.level < pq->shape.top) {
		struct wf_match *node = node_at(&at);

		how = wf_match_carry(&rules, &at, node, &carried, &pauses);
		if (how != WF_PASSED_SETTLED)
			wf_match_note(&rules, rung, &rungs, node, carried.tag);
		if (how != WF_UNSETTLED)
			break;
		at = place_at(pq, id, at.level + 1, wraps);
	}
	if (how == WF_UNSETTLED) {
		at.j = 0;
		at.is_root = true;
		wf_match_carry(&rules, &at, pq->top, &carried, &pauses);
	}
	wf_match_settle(&rules, rung, rungs);
}

static noinline void climb_plain(struct wf_pq *pq, unsigned int id, unsigned int level)
{
	climb(pq, id, level, false);
}

static noinline void climb_wrapping(struct wf_pq *pq, unsigned int id)
{
	climb(pq, id, 1, true);
}

/*
 * A change to the least key finds each node open, and gives it a new winner.  This loop has only
 * that case, and so needs few registers.  Returns the first level that is left to climb, or 0.
 */
static __always_inline unsigned int climb_open(struct wf_pq *pq, unsigned int id)
{
	struct place at = place_at(pq, id, 1, false);

	if (!wf_match_replace(&rules, &at, &pq->matches[at.j]))
		return 1;
	for (at.level = 2; at.level < pq->shape.top; at.level++) {
		at.j /= WF_FANOUT;
		if (!wf_match_replace(&rules, &at, node_at(&at)))
			return at.level;
	}
	at.j = 0;
	at.is_root = true;
	return wf_match_replace(&rules, &at, pq->top) ? 0 : at.level;
}

/* Carry a change in the own leaf of @id as far up as it matters. */
void wf_pq_pairs_climb(struct wf_pq *pq, unsigned int id)
{
	unsigned int level;

	if (pq->wraps) {
		climb_wrapping(pq, id);
		return;
	}
	level = climb_open(pq, id);
	if (level)
		climb_plain(pq, id, level);
}

/* Carry a change in the named @leaf, which @id holds, into the root. */
void wf_pq_pairs_climb_named(struct wf_pq *pq, unsigned int id, const struct leaf *leaf)
{
	struct place at = { pq, pq->shape.top, 0, id, 0, true, pq->wraps };
	struct wf_winner carried = winner_of(read_leaf(leaf));
	unsigned int pauses = WF_PAUSES;

	wf_match_carry(&rules, &at, pq->top, &carried, &pauses);
}
