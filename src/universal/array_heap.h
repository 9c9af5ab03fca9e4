/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_ARRAY_HEAP_H
#define _WF_ARRAY_HEAP_H

#include "heap_op.h"

struct wf_sequential wf_array_heap_type(unsigned int capacity);
int wf_array_heap_peek(struct wf_universal *heap, struct wf_heap_item *item);

#endif /* _WF_ARRAY_HEAP_H */
