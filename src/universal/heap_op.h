/* SPDX-License-Identifier: GPL-2.0 */
/* What the sequential heaps share.  They and heap.c use nothing but the public calls. */
#ifndef _WF_HEAP_OP_H
#define _WF_HEAP_OP_H

#include <waitfree/heap.h>

enum wf_heapop_code { WF_HEAPOP_PUSH, WF_HEAPOP_POP, WF_HEAPOP_SHORTEN };

/* The argument of either heap's function.  Its result is an item. */
struct wf_heapop {
	struct wf_heap_item item;
	u32 code;
	u32 capacity;
};

static inline bool wf_key_before(const struct wf_heap_item *a, const struct wf_heap_item *b)
{
	return a->key < b->key || (a->key == b->key && a->value < b->value);
}

#endif /* _WF_HEAP_OP_H */
