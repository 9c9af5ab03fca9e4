/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Priority queues of any keys, made from sequential heaps by <waitfree/universal.h>.
 *
 * Pick this if anyone may push, and pop the least.  If each CPU or queue has one
 * key of its own, <waitfree/pq.h> is cheaper to read.
 *
 * Progress: WF_HEAP_ARRAY_WAIT_FREE is wait-free.  The other kinds are only lock-free.
 *
 *	static int push_and_pop(struct wf_heap *timers, u64 deadline, u64 cookie,
 *				struct wf_heap_item *first)
 *	{
 *		return wf_heap_push(timers, &(struct wf_heap_item){ deadline, cookie }) ?:
 *		       wf_heap_pop(timers, first);
 *	}
 */
#ifndef _WAITFREE_HEAP_H
#define _WAITFREE_HEAP_H

#include <waitfree/universal.h>

#define WF_ARRAY_HEAP_MAX	511
#define WF_SKEW_HEAP_MAX	WF_BLOCKS_MAX

struct wf_heap;

/**
 * enum wf_heap_kind - how a heap is kept
 * @WF_HEAP_ARRAY: an array that each change copies; lock-free
 * @WF_HEAP_ARRAY_WAIT_FREE: the same, but wait-free
 * @WF_HEAP_SKEW: a tree of which a change copies one path; lock-free
 */
enum wf_heap_kind {
	WF_HEAP_ARRAY,
	WF_HEAP_ARRAY_WAIT_FREE,
	WF_HEAP_SKEW,
};

/**
 * struct wf_heap_item - what a heap holds, any number of times
 * @key: any value; the least comes out first
 * @value: any value; among equal keys, the least comes out first
 */
struct wf_heap_item {
	u64 key;
	u64 value;
};

struct wf_heap * __must_check
wf_heap_create(enum wf_heap_kind kind, unsigned int capacity, unsigned int callers, gfp_t gfp);
void wf_heap_destroy(struct wf_heap *heap);
long wf_heap_footprint(enum wf_heap_kind kind, unsigned int capacity, unsigned int callers);

int __must_check wf_heap_push(struct wf_heap *heap, const struct wf_heap_item *item);
int __must_check wf_heap_pop(struct wf_heap *heap, struct wf_heap_item *item);
int __must_check wf_heap_peek(struct wf_heap *heap, struct wf_heap_item *item);

#endif /* _WAITFREE_HEAP_H */
