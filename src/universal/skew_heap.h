/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_SKEW_HEAP_H
#define _WF_SKEW_HEAP_H

#include "heap_op.h"

struct wf_linked wf_skew_heap_type(unsigned int capacity);
int wf_skew_heap_apply(struct wf_large *heap, const struct wf_heapop *op,
		       struct wf_heap_item *item);
int wf_skew_heap_peek(struct wf_large *heap, struct wf_heap_item *item);

#endif /* _WF_SKEW_HEAP_H */
