// SPDX-License-Identifier: GPL-2.0
/*
 * A sequential binary heap in an array.
 *
 * After Herlihy, "A Methodology for Implementing Highly Concurrent Data Objects",
 * figure 1.  That has the greatest key on top, and this the least.  It also takes
 * the element just past the end for a child; this does not.
 */
#include <linux/build_bug.h>
#include <linux/errno.h>

#include "array_heap.h"

struct array_heap {
	u64 count;
	struct wf_heap_item item[];
};

#define SIZE_WITH(count)	(sizeof(struct array_heap) + (count) * sizeof(struct wf_heap_item))

static_assert(SIZE_WITH(WF_ARRAY_HEAP_MAX) <= WF_STATE_MAX);

static void push(struct array_heap *heap, const struct wf_heap_item *item)
{
	unsigned int hole = heap->count++;

	for (; hole && wf_key_before(item, &heap->item[(hole - 1) / 2]); hole = (hole - 1) / 2)
		heap->item[hole] = heap->item[(hole - 1) / 2];
	heap->item[hole] = *item;
}

static void pop(struct array_heap *heap)
{
	unsigned int hole = 0, child, count = --heap->count;
	const struct wf_heap_item *last = &heap->item[count];

	for (; (child = 2 * hole + 1) < count; hole = child) {
		if (child + 1 < count && wf_key_before(&heap->item[child + 1], &heap->item[child]))
			child++;
		if (!wf_key_before(&heap->item[child], last))
			break;
		heap->item[hole] = heap->item[child];
	}
	heap->item[hole] = *last;
}

static int apply(void *state, const void *arg, void *result)
{
	const struct wf_heapop *op = arg;
	struct array_heap *heap = state;

	if (op->code == WF_HEAPOP_PUSH) {
		if (heap->count == op->capacity)
			return -ENOSPC;
		push(heap, &op->item);
		return 0;
	}
	if (!heap->count)
		return -ENOENT;
	*(struct wf_heap_item *)result = heap->item[0];
	pop(heap);
	return 0;
}

static size_t used(const void *state)
{
	return SIZE_WITH(((const struct array_heap *)state)->count);
}

static int peek(const void *state, const void *arg, void *item)
{
	const struct array_heap *heap = state;

	if (!heap->count)
		return -ENOENT;
	if (item)
		*(struct wf_heap_item *)item = heap->item[0];
	return 0;
}

int wf_array_heap_peek(struct wf_universal *heap, struct wf_heap_item *item)
{
	return wf_universal_read_prefix(heap, SIZE_WITH(1), peek, NULL, item);
}

struct wf_sequential wf_array_heap_type(unsigned int capacity)
{
	return (struct wf_sequential){
		.apply = apply,
		.used = used,
		.state_size = SIZE_WITH(capacity),
		.arg_size = sizeof(struct wf_heapop),
		.result_size = sizeof(struct wf_heap_item),
	};
}
