// SPDX-License-Identifier: GPL-2.0
/*
 * The f-array of a minimum or a maximum, where the machine has a 16-byte swap.  Its nodes
 * are those of tournament.h, and the low bits of a tag are the number of the winning child.
 *
 * Each level, and the components, are filled out with a value that never wins, so that
 * every node has all its children.
 */
#include "extreme.h"
#include "tournament.h"

/* A climber at a node of @level, who comes from number @from of the level below. */
struct place {
	const struct wf_balanced *tree;
	unsigned int level, from;
	bool greatest;
};

static __always_inline bool beats(const struct place *at, s64 a, s64 b)
{
	return at->greatest ? a > b : a < b;
}

static __always_inline struct wf_winner read_child(const struct place *at, unsigned int i)
{
	const struct wf_balanced *tree = at->tree;
	size_t child = (size_t)(at->from / WF_FANOUT) * WF_FANOUT + i;

	if (at->level == 1)
		return (struct wf_winner){ i, atomic64_read(&tree->array.components.word[child]) };
	child += tree->shape.first[at->level - 1];
	return (struct wf_winner){ i, atomic64_read(&tree->matches[child].pair.value) };
}

static __always_inline struct wf_winner play(const void *place)
{
	struct wf_winner best = read_child(place, 0);
	unsigned int i;

#pragma GCC unroll 8
	for (i = 1; i < WF_FANOUT; i++) {
		struct wf_winner next = read_child(place, i);
		bool wins = beats(place, next.value, best.value);

		best.tag = wins ? next.tag : best.tag;
		best.value = wins ? next.value : best.value;
	}
	return best;
}

static __always_inline bool stands(const void *place, struct wf_winner winner,
				   struct wf_winner child)
{
	const struct place *at = place;

	if (winner.tag % WF_FANOUT == at->from % WF_FANOUT)
		return child.value == winner.value;
	return !beats(at, child.value, winner.value);
}

static const struct wf_rules rules = { WF_TAG_STEP, play, stands };

static __always_inline struct wf_match *node_at(const struct place *at)
{
	return &at->tree->matches[at->tree->shape.first[at->level] + at->from / WF_FANOUT];
}

static __always_inline void climb(struct wf_balanced *tree, unsigned int i, bool greatest)
{
	struct wf_winner carried = { 0, atomic64_read(&tree->array.components.word[i]) };
	struct place at = { tree, 1, i, greatest };
	struct wf_match_rung rung[WF_LEVELS_MAX];
	unsigned int rungs = 0, pauses = WF_PAUSES;
	struct wf_match *node = &tree->matches[i / WF_FANOUT];
	enum wf_carried how = wf_match_carry(&rules, &at, node, &carried, &pauses);

	while (how != WF_PASSED_SETTLED && at.level < tree->shape.top) {
		rung[rungs++] = (struct wf_match_rung){ node, carried.tag };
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
	climb(tree, i, false);
}

void wf_extreme_climb_max(struct wf_balanced *tree, unsigned int i)
{
	climb(tree, i, true);
}

/* A read needs only the root, so the array is given that as its one pair. */
void wf_extreme_layout(struct wf_balanced *tree, struct wf_arena *arena)
{
	struct wf_components *components = &tree->array.components;
	unsigned int root = wf_shape_top(&tree->shape);

	components->word = wf_carve(arena, round_up(components->count, WF_FANOUT),
				    sizeof(*components->word));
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
		atomic64_set(&tree->array.components.word[j], loser);
	for (level = 1; level < shape->top; level++)
		for (j = 0; j < round_up(shape->count[level], WF_FANOUT); j++)
			atomic64_set(&tree->matches[shape->first[level] + j].pair.value,
				     j < shape->count[level] ? initial : loser);
	atomic64_set(&tree->array.pairs->value, initial);
}
