// SPDX-License-Identifier: GPL-2.0
/*
 * F-arrays whose tree, and the function at each node of it, are the user's.
 *
 * After Jayanti, "f-Arrays: Implementation and Applications", section 4.2.
 * The flat array of figure 1 is the tree with one function.
 */
#include <linux/export.h>

#include "function.h"
#include "refresh.h"

/* Marks a child as a component, not a node. */
#define COMPONENT	0x80000000U

struct node {
	void (*apply)(void *result, const void *args, unsigned int count);
	const unsigned int *child;
	unsigned int arity;
	unsigned int words;
	unsigned int parent;
};

struct formula {
	struct wf_farray array;
	struct node *node;	/* in postfix order, so children come first */
	unsigned int *parent;	/* of each component */
	unsigned int *child;	/* the nodes' lists */
};

/* The terms of a tree.  Those of a flat one are not stored anywhere. */
struct recipe {
	const struct wf_term *terms;
	const struct wf_function *flat;
	unsigned int count;
};

static struct wf_term term_at(const struct recipe *recipe, unsigned int t)
{
	if (recipe->terms)
		return recipe->terms[t];
	if (t + 1 < recipe->count)
		return (struct wf_term)WF_COMPONENT;
	return (struct wf_term){ recipe->flat, t };
}

/* Compute @node from its children.  The result is in the scratch of @me. */
static u64 *evaluate(struct formula *tree, const struct node *node, unsigned int me)
{
	u64 *args = wf_nodes_scratch(&tree->array, me), *next = args;
	unsigned int i;

	for (i = 0; i < node->arity; i++) {
		unsigned int child = node->child[i];

		if (child & COMPONENT) {
			child &= ~COMPONENT;
			*next++ = atomic64_read(&tree->array.components.pair[child].value);
		} else {
			wf_wide_read(&tree->array.nodes, child, me, next, tree->node[child].words);
			next += tree->node[child].words;
		}
	}
	node->apply(next, args, node->arity);
	return next;
}

void wf_formula_propagate(struct wf_farray *array, unsigned int i, unsigned int me)
{
	struct formula *tree = container_of(array, struct formula, array);
	unsigned int n, try;

	for (n = tree->parent[i]; n <= array->root; n = tree->node[n].parent) {
		const struct node *node = &tree->node[n];

		for (try = 0; try < WF_REFRESHES; try++) {
			u64 link = wf_refresh_link(&array->nodes.tag[n], try);

			if (wf_wide_store(&array->nodes, n, link, me, evaluate(tree, node, me),
					  node->words))
				break;
		}
	}
}

/*
 * Check @recipe, and lay out @tree in @base, which is NULL to measure.  Returns
 * its footprint or an errno.
 */
static long layout(struct formula *tree, void *base, const struct recipe *recipe)
{
	struct wf_arena arena = { base, sizeof(*tree) };
	unsigned int t, nodes = 0, subtrees = 0, arity = 0, words = 0;
	u64 args;

	for (t = 0; t < recipe->count; t++) {
		struct wf_term term = term_at(recipe, t);
		int err;

		if (!term.f != !term.arity || term.arity > subtrees)
			return -EINVAL;
		subtrees += 1 - term.arity;
		if (!term.f)
			continue;
		err = term.f->apply ? wf_nodes_check_size(term.f->size) : -EINVAL;
		if (err)
			return err;
		nodes++;
		arity = max(arity, term.arity);
		words = max(words, wf_words_for(term.f->size));
		tree->array.size = term.f->size;
	}
	if (subtrees != 1 || !nodes)
		return -EINVAL;

	tree->array.components.count = recipe->count - nodes;
	if (tree->array.components.count > WF_FARRAY_MAX)
		return -E2BIG;
	tree->array.root = nodes - 1;
	tree->array.has_functions = true;
	tree->node = wf_carve(&arena, nodes, sizeof(*tree->node));
	tree->parent = wf_carve(&arena, tree->array.components.count, sizeof(*tree->parent));
	tree->child = wf_carve(&arena, recipe->count, sizeof(*tree->child));

	/* An argument is wider than one word only if it is another node. */
	args = arity + (u64)min(arity, nodes - 1) * (words - 1);
	return wf_nodes_layout(&tree->array, &arena, words, nodes, args + words);
}

/*
 * Join the nodes to their children.  Subtrees that have no parent yet are
 * stacked at the start of tree->child, and finished lists fill it from the end.
 */
static void join(struct formula *tree, const struct recipe *recipe)
{
	unsigned int *top = tree->child, *lists = tree->child + recipe->count;
	unsigned int t, i, n = 0, components = 0;

	for (t = 0; t < recipe->count; t++) {
		struct wf_term term = term_at(recipe, t);

		if (!term.f) {
			*top++ = COMPONENT | components++;
			continue;
		}
		top -= term.arity;
		lists -= term.arity;
		memmove(lists, top, term.arity * sizeof(*lists));
		for (i = 0; i < term.arity; i++) {
			if (lists[i] & COMPONENT)
				tree->parent[lists[i] & ~COMPONENT] = n;
			else
				tree->node[lists[i]].parent = n;
		}
		tree->node[n] = (struct node){
			.apply = term.f->apply,
			.child = lists,
			.arity = term.arity,
			.words = wf_words_for(term.f->size),
			.parent = UINT_MAX,
		};
		*top++ = n++;
	}
}

static struct wf_farray *create(const struct recipe *recipe, long footprint, s64 initial, gfp_t gfp)
{
	struct formula plan, *tree;
	unsigned int n;

	if (footprint >= 0)
		layout(&plan, NULL, recipe);
	tree = wf_nodes_alloc(&plan.array, footprint, gfp);
	if (IS_ERR(tree))
		return ERR_CAST(tree);
	layout(tree, tree, recipe);
	join(tree, recipe);
	if (wf_nodes_fill(&tree->array, footprint, initial, gfp))
		return ERR_PTR(-ENOMEM);
	for (n = 0; n <= tree->array.root; n++)
		if (wf_nodes_init_one(&tree->array, n, evaluate(tree, &tree->node[n], 0),
				      tree->node[n].words, footprint))
			return ERR_PTR(-ENOMEM);
	return &tree->array;
}

/**
 * wf_farray_footprint_flat() - the memory that wf_farray_create_flat() takes
 * @f: as for that call
 * @m: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_farray_footprint_flat(const struct wf_function *f, unsigned int m)
{
	struct recipe recipe = { .flat = f, .count = m + 1 };
	struct formula plan;

	return m > WF_FARRAY_MAX ? -E2BIG : layout(&plan, NULL, &recipe);
}
EXPORT_SYMBOL_GPL(wf_farray_footprint_flat);

/**
 * wf_farray_create_flat() - create an f-array of any function
 * @f: a function of all the components, which is copied
 * @m: their number, from 1 to %WF_FARRAY_MAX
 * @initial: the first value of each
 * @gfp: allocation flags, which past %WF_ATOMIC_BYTES_MAX must allow blocking
 *
 * A change reads all @m components, up to three times.
 *
 * Context: Any that @gfp suits.
 * Return: The array, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_farray *wf_farray_create_flat(const struct wf_function *f, unsigned int m, s64 initial,
					gfp_t gfp)
{
	struct recipe recipe = { .flat = f, .count = m + 1 };

	return create(&recipe, wf_farray_footprint_flat(f, m), initial, gfp);
}
EXPORT_SYMBOL_GPL(wf_farray_create_flat);

/**
 * wf_farray_footprint_tree() - the memory that wf_farray_create_tree() takes
 * @terms: as for that call
 * @count: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_farray_footprint_tree(const struct wf_term *terms, unsigned int count)
{
	struct recipe recipe = { .terms = terms, .count = count };
	struct formula plan;

	if (!terms)
		return -EINVAL;
	return count > WF_FARRAY_TERMS_MAX ? -E2BIG : layout(&plan, NULL, &recipe);
}
EXPORT_SYMBOL_GPL(wf_farray_footprint_tree);

/**
 * wf_farray_create_tree() - create an f-array of a tree of functions
 * @terms: exactly one tree, with a function at its root; it is copied
 * @count: the number of terms, at most %WF_FARRAY_TERMS_MAX
 * @initial: the first value of each component
 * @gfp: allocation flags, which past %WF_ATOMIC_BYTES_MAX must allow blocking
 *
 * The components are numbered from 0 in the order of their terms.  A change
 * evaluates each function between its component and the root, up to three
 * times.
 *
 * Context: Any that @gfp suits.
 * Return: The array, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_farray *wf_farray_create_tree(const struct wf_term *terms, unsigned int count,
					s64 initial, gfp_t gfp)
{
	struct recipe recipe = { .terms = terms, .count = count };

	return create(&recipe, wf_farray_footprint_tree(terms, count), initial, gfp);
}
EXPORT_SYMBOL_GPL(wf_farray_create_tree);
