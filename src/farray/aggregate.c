// SPDX-License-Identifier: GPL-2.0
/*
 * F-arrays of an associative aggregate, on a balanced tree.
 *
 * After Jayanti, "f-Arrays: Implementation and Applications", theorem 6, with
 * eight children to a node instead of two.  The climb is compiled once for
 * each built-in aggregate, so only a user's own pays for indirect calls.
 *
 * If a result is one word and the machine has a 16-byte swap, the nodes are pairs.
 * A minimum or a maximum then has the nodes of extreme.c, where a climb can stop early.
 */
#include <linux/export.h>

#include "aggregate.h"
#include "extreme.h"
#include "refresh.h"

static_assert(WF_FARRAY_MAX <= WF_LEAVES_MAX);

static void lift_word(void *result, unsigned int i, s64 value)
{
	*(s64 *)result = value;
}

static void combine_sum(void *result, const void *next)
{
	*(u64 *)result += *(const u64 *)next;
}

static void combine_min(void *result, const void *next)
{
	*(s64 *)result = min(*(s64 *)result, *(const s64 *)next);
}

static void combine_max(void *result, const void *next)
{
	*(s64 *)result = max(*(s64 *)result, *(const s64 *)next);
}

static void combine_product(void *result, const void *next)
{
	*(u64 *)result *= *(const u64 *)next;
}

static void lift_stats(void *result, unsigned int i, s64 value)
{
	*(struct wf_stats *)result = (struct wf_stats){ 1, value, (u64)value * value };
}

static void combine_stats(void *result, const void *next)
{
	struct wf_stats *left = result;
	const struct wf_stats *right = next;

	left->count += right->count;
	left->sum += (u64)right->sum;
	left->sum_squares += right->sum_squares;
}

static void lift_sorted(void *result, unsigned int i, s64 value)
{
	*(struct wf_sorted *)result = (struct wf_sorted){ 1, value, value };
}

static void combine_sorted(void *result, const void *next)
{
	struct wf_sorted *left = result;
	const struct wf_sorted *right = next;

	left->sorted &= right->sorted & (left->last <= right->first);
	left->last = right->last;
}

const struct wf_aggregate wf_aggregate_sum = { sizeof(s64), lift_word, combine_sum };
EXPORT_SYMBOL_GPL(wf_aggregate_sum);

const struct wf_aggregate wf_aggregate_min = { sizeof(s64), lift_word, combine_min };
EXPORT_SYMBOL_GPL(wf_aggregate_min);

const struct wf_aggregate wf_aggregate_max = { sizeof(s64), lift_word, combine_max };
EXPORT_SYMBOL_GPL(wf_aggregate_max);

const struct wf_aggregate wf_aggregate_product = { sizeof(s64), lift_word, combine_product };
EXPORT_SYMBOL_GPL(wf_aggregate_product);

const struct wf_aggregate wf_aggregate_stats = {
	sizeof(struct wf_stats), lift_stats, combine_stats
};
EXPORT_SYMBOL_GPL(wf_aggregate_stats);

const struct wf_aggregate wf_aggregate_sorted = {
	sizeof(struct wf_sorted), lift_sorted, combine_sorted
};
EXPORT_SYMBOL_GPL(wf_aggregate_sorted);

static __always_inline void read_child(struct wf_balanced *tree, const struct wf_aggregate *f,
				       unsigned int level, unsigned int i, unsigned int me,
				       u64 *value, bool pairs)
{
	if (level == 0)
		f->lift(value, i, atomic64_read(&tree->array.components.pair[i].value));
	else if (pairs)
		*value = atomic64_read(&tree->array.pairs[tree->shape.first[level] + i].value);
	else
		wf_wide_read(&tree->array.nodes, tree->shape.first[level] + i, me, value,
			     wf_words_for(f->size));
}

/* Compute node @j of @level from its children.  @value has room for two results. */
static __always_inline void evaluate(struct wf_balanced *tree, const struct wf_aggregate *f,
				     unsigned int level, unsigned int j, unsigned int me,
				     u64 *value, bool pairs)
{
	unsigned int n, i = j * WF_FANOUT, end = wf_shape_end(&tree->shape, level, j);
	u64 *next = value + wf_words_for(f->size);

	read_child(tree, f, level - 1, i, me, value, pairs);
	/* All but the last node of a level are full, and need no loop. */
	if (pairs && __builtin_constant_p(f->size) && likely(end == i + WF_FANOUT)) {
#pragma GCC unroll 8
		for (n = 1; n < WF_FANOUT; n++) {
			read_child(tree, f, level - 1, i + n, me, next, pairs);
			f->combine(value, next);
		}
		return;
	}
	while (++i < end) {
		read_child(tree, f, level - 1, i, me, next, pairs);
		f->combine(value, next);
	}
}

static __always_inline u64 *room(struct wf_balanced *tree, const struct wf_aggregate *f,
				 unsigned int me, u64 *small)
{
	return wf_words_for(f->size) > WF_NODE_SMALL ? wf_nodes_scratch(&tree->array, me) : small;
}

static __always_inline void climb(struct wf_balanced *tree, const struct wf_aggregate *f,
				  unsigned int j, unsigned int me, u64 *small)
{
	struct wf_wide *nodes = &tree->array.nodes;
	u64 *value = room(tree, f, me, small);
	unsigned int level, try;

	for (level = 1; level <= tree->shape.top; level++) {
		unsigned int node;

		j /= WF_FANOUT;
		node = tree->shape.first[level] + j;
		for (try = 0; try < WF_REFRESHES; try++) {
			u64 link = wf_refresh_link(&nodes->tag[node], try);

			evaluate(tree, f, level, j, me, value, false);
			if (wf_wide_store(nodes, node, link, me, value, wf_words_for(f->size)))
				break;
		}
	}
}

static __always_inline void refresh_pair(struct wf_balanced *tree, const struct wf_aggregate *f,
					 unsigned int level, unsigned int j)
{
	struct wf_pair *node = &tree->array.pairs[tree->shape.first[level] + j];
	unsigned int try;

	for (try = 0; try < WF_REFRESHES; try++) {
		u64 link = wf_refresh_link(&node->tag, try), old = atomic64_read(&node->value);
		u64 value[2] = {};

		evaluate(tree, f, level, j, 0, value, true);
		if (likely(wf_pair_store(node, link, old, WF_TAG_STEP, 0, *value)))
			return;
	}
}

static __always_inline void climb_pairs(struct wf_balanced *tree, const struct wf_aggregate *f,
					unsigned int j)
{
	unsigned int level;

	j /= WF_FANOUT;
	refresh_pair(tree, f, 1, j);
	for (level = 2; level <= tree->shape.top; level++) {
		j /= WF_FANOUT;
		refresh_pair(tree, f, level, j);
	}
}

static __always_inline bool is(const struct wf_balanced *tree, const struct wf_aggregate *f)
{
	return tree->f.combine == f->combine && tree->f.lift == f->lift && tree->f.size == f->size;
}

static noinline void propagate_wide(struct wf_balanced *tree, unsigned int i, unsigned int me)
{
	u64 small[2 * WF_NODE_SMALL];

	if (is(tree, &wf_aggregate_sum))
		climb(tree, &wf_aggregate_sum, i, me, small);
	else if (is(tree, &wf_aggregate_min))
		climb(tree, &wf_aggregate_min, i, me, small);
	else if (is(tree, &wf_aggregate_max))
		climb(tree, &wf_aggregate_max, i, me, small);
	else if (is(tree, &wf_aggregate_product))
		climb(tree, &wf_aggregate_product, i, me, small);
	else if (is(tree, &wf_aggregate_stats))
		climb(tree, &wf_aggregate_stats, i, me, small);
	else if (is(tree, &wf_aggregate_sorted))
		climb(tree, &wf_aggregate_sorted, i, me, small);
	else
		climb(tree, &tree->f, i, me, small);
}

static noinline void climb_sum(struct wf_balanced *tree, unsigned int i)
{
	climb_pairs(tree, &wf_aggregate_sum, i);
}

static noinline void climb_any(struct wf_balanced *tree, unsigned int i)
{
	climb_pairs(tree, &tree->f, i);
}

void wf_balanced_propagate(struct wf_farray *array, unsigned int i, unsigned int me)
{
	struct wf_balanced *tree = container_of(array, struct wf_balanced, array);

	if (!array->pairs)
		propagate_wide(tree, i, me);
	else if (is(tree, &wf_aggregate_max))
		wf_extreme_climb_max(tree, i);
	else if (is(tree, &wf_aggregate_min))
		wf_extreme_climb_min(tree, i);
	else if (is(tree, &wf_aggregate_sum))
		climb_sum(tree, i);
	else
		climb_any(tree, i);
}

static bool has_pairs(const struct wf_aggregate *f)
{
	return f->size <= sizeof(u64) && wf_use_pairs();
}

/* Lay out @tree in @base, which is NULL to measure.  Returns its footprint. */
static long layout(struct wf_balanced *tree, void *base, const struct wf_aggregate *f,
		   unsigned int m)
{
	struct wf_arena arena = { base, sizeof(*tree) };
	unsigned int words, nodes = 0, level;
	int err;

	if (!f || !f->lift || !f->combine || !m)
		return -EINVAL;
	err = m > WF_FARRAY_MAX ? -E2BIG : wf_nodes_check_size(f->size);
	if (err)
		return err;

	words = wf_words_for(f->size);
	wf_shape_init(&tree->shape, m);
	for (level = 1; level <= tree->shape.top; level++)
		nodes += tree->shape.count[level];
	tree->f = *f;
	tree->array.components.count = m;
	tree->array.root = wf_shape_top(&tree->shape);
	tree->array.size = f->size;
	if (has_pairs(f) && (is(tree, &wf_aggregate_min) || is(tree, &wf_aggregate_max))) {
		wf_extreme_layout(tree, &arena);
		return wf_footprint(arena.size);
	}
	if (has_pairs(f)) {
		tree->array.components.pair = wf_carve(&arena, m, sizeof(struct wf_pair));
		tree->array.pairs = wf_carve(&arena, tree->array.root + 1, sizeof(struct wf_pair));
		return wf_footprint(arena.size);
	}
	return wf_nodes_layout(&tree->array, &arena, words, nodes,
				words > WF_NODE_SMALL ? 2 * words : 0);
}

/**
 * wf_farray_footprint() - the memory that wf_farray_create() takes
 * @f: as for that call
 * @m: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_farray_footprint(const struct wf_aggregate *f, unsigned int m)
{
	struct wf_balanced plan;

	return layout(&plan, NULL, f, m);
}
EXPORT_SYMBOL_GPL(wf_farray_footprint);

/**
 * wf_farray_create() - create an f-array of an aggregate
 * @f: a built-in aggregate or your own, which is copied
 * @m: the number of components, from 1 to %WF_FARRAY_MAX
 * @initial: the first value of each
 * @gfp: allocation flags, which past %WF_ATOMIC_BYTES_MAX must allow blocking
 *
 * A change takes O(log @m) steps.
 *
 * Context: Any that @gfp suits.
 * Return: The array, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_farray *wf_farray_create(const struct wf_aggregate *f, unsigned int m, s64 initial,
				   gfp_t gfp)
{
	struct wf_balanced plan, *tree;
	long footprint = layout(&plan, NULL, f, m);
	u64 small[2 * WF_NODE_SMALL] = {}, *value;
	unsigned int level, j;

	tree = footprint > 0 && has_pairs(f) ? wf_alloc_less(footprint, 0, gfp) :
					       wf_nodes_alloc(&plan.array, footprint, gfp);
	if (IS_ERR(tree))
		return ERR_CAST(tree);
	layout(tree, tree, f, m);
	if (wf_nodes_fill(&tree->array, footprint, initial, gfp))
		return ERR_PTR(-ENOMEM);
	if (tree->matches) {
		wf_extreme_init(tree, initial, is(tree, &wf_aggregate_max) ? S64_MIN : S64_MAX);
		return &tree->array;
	}

	value = room(tree, f, 0, small);
	for (level = 1; level <= tree->shape.top; level++) {
		for (j = 0; j < tree->shape.count[level]; j++) {
			evaluate(tree, f, level, j, 0, value, tree->array.pairs);
			if (wf_nodes_init_one(&tree->array, tree->shape.first[level] + j, value,
					      wf_words_for(f->size), footprint))
				return ERR_PTR(-ENOMEM);
		}
	}
	return &tree->array;
}
EXPORT_SYMBOL_GPL(wf_farray_create);
