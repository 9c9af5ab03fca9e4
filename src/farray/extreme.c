// SPDX-License-Identifier: GPL-2.0
/*
 * The f-array of a minimum or a maximum, where the machine has a 16-byte swap.  Its nodes
 * are those of tournament.h, and the low bits of a tag are the number of the winning child.
 *
 * Each level, and the components, are filled out with a value that never wins, so that
 * every node has all its children.
 */
#include "best.h"
#include "extreme.h"
#include "tournament.h"

/* A climber at a node of @level, who comes from number @from of the level below. */
struct place {
	const struct wf_balanced *tree;
	unsigned int level, from;
	enum wf_best_order order;
};

static __always_inline struct wf_winner best_child(const struct place *at, atomic64_t *first,
						   size_t size)
{
	struct wf_best best = wf_best_child(at->order, first, size);

	return (struct wf_winner){ ((void *)best.word - (void *)first) / size, best.value };
}

static __always_inline struct wf_winner play(const void *place)
{
	const struct place *at = place;
	const struct wf_balanced *tree = at->tree;
	size_t first = round_down(at->from, WF_FANOUT);

	if (at->level == 1)
		return best_child(at, &tree->array.components.pair[first].value,
				  sizeof(struct wf_pair));
	first += tree->shape.first[at->level - 1];
	return best_child(at, &tree->matches[first].pair.value, sizeof(struct wf_match));
}

static __always_inline bool stands(const void *place, struct wf_winner winner,
				   struct wf_winner child)
{
	const struct place *at = place;

	if (winner.tag % WF_FANOUT == at->from % WF_FANOUT)
		return child.value == winner.value;
	return !wf_beats(at->order, child.value, winner.value);
}

static const struct wf_rules rules;

static noinline enum wf_carried contend_at(struct place at, struct wf_match *node,
					   struct wf_winner *carried, unsigned int *pauses)
{
	return wf_match_contend(&rules, &at, node, carried, pauses);
}

static __always_inline enum wf_carried contend(const void *place, struct wf_match *node,
					       struct wf_winner *carried, unsigned int *pauses)
{
	return contend_at(*(const struct place *)place, node, carried, pauses);
}

static const struct wf_rules rules = { WF_TAG_STEP, play, stands, contend };

static __always_inline struct wf_match *node_at(const struct place *at)
{
	return &at->tree->matches[at->tree->shape.first[at->level] + at->from / WF_FANOUT];
}

static __always_inline void climb(struct wf_balanced *tree, unsigned int i,
				  enum wf_best_order order)
{
	struct wf_winner carried = { 0, atomic64_read(&tree->array.components.pair[i].value) };
	struct place at = { tree, 1, i, order };
	struct wf_match_rung rung[WF_LEVELS_MAX];
	unsigned int rungs = 0, pauses = WF_PAUSES;
	struct wf_match *node = &tree->matches[i / WF_FANOUT];
	enum wf_carried how = wf_match_carry(&rules, &at, node, &carried, &pauses);

	while (how != WF_PASSED_SETTLED && at.level < tree->shape.top) {
		wf_match_note(&rules, rung, &rungs, node, carried.tag);
		if (how == WF_STORED_SETTLED)
			break;
		at.level++;
		at.from /= WF_FANOUT;
		node = node_at(&at);
		how = wf_match_carry(&rules, &at, node, &carried, &pauses);
	}
	/*
	 * Pairs with itself, as two climbs need not meet at the root.  If our next call
	 * misses the change of a climb that stopped early, then the next read by that
	 * climb's caller sees our change.
	 */
	smp_mb__after_atomic();
	wf_match_settle(&rules, rung, rungs);
}

/* Carry component @i as far up as it matters. */
void wf_extreme_climb_min(struct wf_balanced *tree, unsigned int i)
{
	climb(tree, i, WF_LEAST_S64);
}

void wf_extreme_climb_max(struct wf_balanced *tree, unsigned int i)
{
	climb(tree, i, WF_GREATEST_S64);
}

/* A read needs only the root, so the array is given that as its one pair. */
void wf_extreme_layout(struct wf_balanced *tree, struct wf_arena *arena)
{
	struct wf_components *components = &tree->array.components;
	unsigned int root = wf_shape_top(&tree->shape);

	components->pair = wf_carve(arena, round_up(components->count, WF_FANOUT),
				    sizeof(*components->pair));
	tree->matches = wf_carve(arena, root + 1, sizeof(*tree->matches));
	tree->array.pairs = arena->base ? &tree->matches[root].pair : NULL;
	tree->array.root = 0;
}

/* Every component is @initial, so the first child of each node is the winner. */
void wf_extreme_init(struct wf_balanced *tree, s64 initial, s64 loser)
{
	const struct wf_shape *shape = &tree->shape;
	unsigned int level, j;

	for (j = shape->count[0]; j % WF_FANOUT; j++)
		atomic64_set(&tree->array.components.pair[j].value, loser);
	for (level = 1; level < shape->top; level++)
		for (j = 0; j < round_up(shape->count[level], WF_FANOUT); j++)
			atomic64_set(&tree->matches[shape->first[level] + j].pair.value,
				     j < shape->count[level] ? initial : loser);
	atomic64_set(&tree->array.pairs->value, initial);
}
