// SPDX-License-Identifier: GPL-2.0
/* The public heap, of any kind. */
#include <linux/export.h>
#include <linux/mm.h>
#include <linux/slab.h>

#include "array_heap.h"
#include "skew_heap.h"

/* One of the two objects is NULL. */
struct wf_heap {
	struct wf_universal *array;
	struct wf_large *skew;
	unsigned int capacity;
};

/* What kmalloc() makes of that. */
#define HEAP_BYTES	32

static long object_footprint(enum wf_heap_kind kind, unsigned int capacity, unsigned int callers)
{
	struct wf_sequential array = wf_array_heap_type(capacity);
	struct wf_linked skew = wf_skew_heap_type(capacity);

	if (!capacity || (unsigned int)kind > WF_HEAP_SKEW ||
	    (callers && kind != WF_HEAP_ARRAY_WAIT_FREE))
		return -EINVAL;
	if (capacity > (kind == WF_HEAP_SKEW ? WF_SKEW_HEAP_MAX : WF_ARRAY_HEAP_MAX))
		return -E2BIG;
	if (kind == WF_HEAP_ARRAY_WAIT_FREE)
		return wf_universal_footprint_wait_free(&array, callers);
	return kind == WF_HEAP_SKEW ? wf_large_footprint(&skew) : wf_universal_footprint(&array);
}

/**
 * wf_heap_footprint() - the memory that wf_heap_create() takes
 * @kind: as for that call
 * @capacity: likewise
 * @callers: likewise
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_heap_footprint(enum wf_heap_kind kind, unsigned int capacity, unsigned int callers)
{
	long bytes = object_footprint(kind, capacity, callers);

	return bytes < 0 ? bytes : bytes + HEAP_BYTES;
}
EXPORT_SYMBOL_GPL(wf_heap_footprint);

static int create_object(struct wf_heap *heap, enum wf_heap_kind kind, unsigned int callers,
			 gfp_t gfp)
{
	struct wf_sequential array = wf_array_heap_type(heap->capacity);
	struct wf_linked skew = wf_skew_heap_type(heap->capacity);

	if (kind == WF_HEAP_SKEW)
		heap->skew = wf_large_create(&skew, gfp);
	else if (kind == WF_HEAP_ARRAY)
		heap->array = wf_universal_create(&array, NULL, gfp);
	else
		heap->array = wf_universal_create_wait_free(&array, NULL, callers, gfp);
	return PTR_ERR_OR_ZERO(heap->skew) ?: PTR_ERR_OR_ZERO(heap->array);
}

/**
 * wf_heap_create() - create an empty heap
 * @kind: how it is kept
 * @capacity: the most items, from 1 to %WF_ARRAY_HEAP_MAX or %WF_SKEW_HEAP_MAX
 * @callers: for the wait-free kind, as for wf_universal_create_wait_free(); else 0
 * @gfp: allocation flags, which must allow blocking
 *
 * Context: May sleep.
 * Return: The heap, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_heap *wf_heap_create(enum wf_heap_kind kind, unsigned int capacity, unsigned int callers,
			       gfp_t gfp)
{
	long err = object_footprint(kind, capacity, callers);
	struct wf_heap *heap;

	if (!gfpflags_allow_blocking(gfp))
		return ERR_PTR(-EINVAL);
	if (err < 0)
		return ERR_PTR(err);
	heap = kvzalloc(sizeof(*heap), gfp);
	if (!heap)
		return ERR_PTR(-ENOMEM);
	heap->capacity = capacity;
	err = create_object(heap, kind, callers, gfp);
	if (!err)
		return heap;
	kvfree(heap);
	return ERR_PTR(err);
}
EXPORT_SYMBOL_GPL(wf_heap_create);

/**
 * wf_heap_destroy() - free a heap that nobody is using
 * @heap: the heap, which need not be empty, or NULL or an ERR_PTR()
 *
 * Context: May sleep.
 */
void wf_heap_destroy(struct wf_heap *heap)
{
	if (IS_ERR_OR_NULL(heap))
		return;
	wf_universal_destroy(heap->array);
	wf_large_destroy(heap->skew);
	kvfree(heap);
}
EXPORT_SYMBOL_GPL(wf_heap_destroy);

static __always_inline int run(struct wf_heap *heap, enum wf_heapop_code code,
			       struct wf_heap_item item, struct wf_heap_item *result)
{
	struct wf_heapop op = { item, code, heap->capacity };

	if (heap->skew)
		return wf_skew_heap_apply(heap->skew, &op, result);
	return wf_universal_apply(heap->array, &op, result);
}

/**
 * wf_heap_push() - add an item
 * @heap: the heap
 * @item: the item, which is copied
 *
 * Context: Any.
 * Return: 0, -ENOSPC if the heap is full, or -EBUSY as from wf_universal_apply().
 */
int wf_heap_push(struct wf_heap *heap, const struct wf_heap_item *item)
{
	return run(heap, WF_HEAPOP_PUSH, *item, NULL);
}
EXPORT_SYMBOL_GPL(wf_heap_push);

/**
 * wf_heap_pop() - take out the least item
 * @heap: the heap
 * @item: set to that item, unless NULL
 *
 * Context: Any.
 * Return: 0, -ENOENT if the heap is empty, or -EBUSY as from wf_universal_apply().
 */
int wf_heap_pop(struct wf_heap *heap, struct wf_heap_item *item)
{
	return run(heap, WF_HEAPOP_POP, (struct wf_heap_item){}, item);
}
EXPORT_SYMBOL_GPL(wf_heap_pop);

/**
 * wf_heap_peek() - look at the least item
 * @heap: the heap
 * @item: as for wf_heap_pop()
 *
 * It copies only that item, and makes no other call start again.
 *
 * Context: Any.
 * Return: 0, -ENOENT if the heap is empty, or -EBUSY if nested too deeply.
 */
int wf_heap_peek(struct wf_heap *heap, struct wf_heap_item *item)
{
	if (heap->skew)
		return wf_skew_heap_peek(heap->skew, item);
	return wf_array_heap_peek(heap->array, item);
}
EXPORT_SYMBOL_GPL(wf_heap_peek);
