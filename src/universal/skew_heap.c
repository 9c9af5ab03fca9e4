// SPDX-License-Identifier: GPL-2.0
/*
 * A sequential skew heap, in blocks.
 *
 * After Herlihy, "A Methodology for Implementing Highly Concurrent Data Objects",
 * figures 13 and 14, and Sleator and Tarjan, "Self-Adjusting Binary Trees".  A meld
 * merges two right paths, and each node on them trades its children.  Here that is
 * a loop, the children really trade places, and the least key is on top.
 *
 * Paths are O(log n) only on average.  One can hold half of the heap, and an
 * operation may copy only so many blocks.  So a meld that runs too long gives up,
 * and its caller first shortens the path, which changes no contents.
 *
 * Call a node heavy if its right subtree is the larger.  A right path has at most
 * log2(n) others.  Trading children along three times that many nodes leaves
 * log2(n) fewer heavy ones, which pays for it as it does for a meld.
 */
#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/minmax.h>

#include "skew_heap.h"

#define TOO_LONG	(-E2BIG)

struct node {
	struct wf_heap_item item;
	u32 left;
	u32 right;
};

/* A path that is being copied.  Its last node is written once its left child is known. */
struct new_path {
	struct wf_attempt *attempt;
	u32 *hole;	/* where the next node hangs */
	u32 last;
	struct node node;
};

static unsigned int long_path(unsigned int capacity)
{
	return 3 * fls(capacity);
}

/* Hang @block from the end of @path. */
static int end_path(struct new_path *path, u32 block)
{
	*path->hole = block;
	return path->last ? wf_block_write(path->attempt, path->last, &path->node) : 0;
}

/* Move @node, from *@block, to the end of @path.  Then make both its right child. */
static int extend_path(struct new_path *path, u32 *block, struct node *node)
{
	u32 copy;
	int err = wf_block_alloc(path->attempt, &copy) ?: wf_block_free(path->attempt, *block) ?:
		  end_path(path, copy);

	path->last = copy;
	path->node = (struct node){ .item = node->item, .right = node->left };
	path->hole = &path->node.left;
	*block = node->right;
	return err || !*block ? err : wf_block_read(path->attempt, *block, node);
}

static int meld(struct wf_attempt *attempt, u32 *root, u32 a, u32 b, unsigned int steps)
{
	struct new_path path = { attempt, root };
	struct node x, y;
	int err = 0;

	if (a && b)
		err = wf_block_read(attempt, a, &x) ?: wf_block_read(attempt, b, &y);
	while (!err && a && b) {
		if (!steps--)
			return TOO_LONG;
		if (wf_key_before(&y.item, &x.item))
			err = extend_path(&path, &b, &y);
		else
			err = extend_path(&path, &a, &x);
	}
	return err ?: end_path(&path, a ?: b);
}

/* Whether the right path from @block has @length nodes.  An error is left in @attempt. */
static bool reaches(struct wf_attempt *attempt, u32 block, unsigned int length)
{
	struct node node;

	for (; length && block && !wf_block_read(attempt, block, &node); length--)
		block = node.right;
	return !length;
}

/* Any meld follows the right paths of the top's children.  Shorten one that is long. */
static int shorten(struct wf_attempt *attempt, u32 *root, struct node *top, unsigned int length)
{
	struct new_path path = { attempt, &top->left };
	struct node node;
	u32 block;
	int err;

	if (reaches(attempt, top->right, length))
		path.hole = &top->right;
	else if (!reaches(attempt, top->left, length))
		return WF_UNCHANGED;

	block = *path.hole;
	err = wf_block_read(attempt, block, &node);
	while (!err && length--)
		err = extend_path(&path, &block, &node);
	return err ?: end_path(&path, block) ?: wf_block_free(attempt, *root) ?:
	       wf_block_alloc(attempt, root) ?: wf_block_write(attempt, *root, top);
}

static int apply(struct wf_attempt *attempt, void *state, const void *arg, void *result)
{
	const struct wf_heapop *op = arg;
	unsigned int length = long_path(op->capacity);
	struct node top = { .item = op->item };
	u32 *root = state, block;
	int err;

	if (op->code == WF_HEAPOP_PUSH)
		return wf_block_alloc(attempt, &block) ?: wf_block_write(attempt, block, &top) ?:
		       meld(attempt, root, *root, block, 2 * length);
	if (!*root)
		return op->code == WF_HEAPOP_SHORTEN ? WF_UNCHANGED : -ENOENT;
	err = wf_block_read(attempt, *root, &top);
	if (err)
		return err;
	if (op->code == WF_HEAPOP_SHORTEN)
		return shorten(attempt, root, &top, length);

	*(struct wf_heap_item *)result = top.item;
	return wf_block_free(attempt, *root) ?:
	       meld(attempt, root, top.left, top.right, 2 * length);
}

struct wf_linked wf_skew_heap_type(unsigned int capacity)
{
	return (struct wf_linked){
		.apply = apply,
		.root_size = sizeof(u32),
		.block_size = sizeof(struct node),
		.result_size = sizeof(struct wf_heap_item),
		.blocks = capacity,
		.blocks_per_op = min(2 * long_path(capacity), capacity) + 1,
	};
}

int wf_skew_heap_apply(struct wf_large *heap, const struct wf_heapop *op,
		       struct wf_heap_item *item)
{
	struct wf_heapop shortening = { .code = WF_HEAPOP_SHORTEN, .capacity = op->capacity };
	int err;

	while ((err = wf_large_apply(heap, op, item)) == TOO_LONG) {
		err = wf_large_apply(heap, &shortening, NULL);
		if (err)
			break;
	}
	return err;
}

static int peek(struct wf_attempt *attempt, const void *state, const void *arg, void *item)
{
	const u32 *root = state;
	struct node top;
	int err = *root ? wf_block_read(attempt, *root, &top) : -ENOENT;

	if (!err && item)
		*(struct wf_heap_item *)item = top.item;
	return err;
}

int wf_skew_heap_peek(struct wf_large *heap, struct wf_heap_item *item)
{
	return wf_large_read(heap, peek, NULL, item);
}
