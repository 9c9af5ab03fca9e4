/* SPDX-License-Identifier: GPL-2.0 */
/* The peer of <waitfree/heap.h>, whose calls these follow.  wf_peer_destroy() frees one. */
#ifndef _WF_PEER_TTAS_HEAP_H
#define _WF_PEER_TTAS_HEAP_H

#include <waitfree/heap.h>

struct wf_peer_ttas_heap;

long wf_peer_ttas_heap_footprint(unsigned int capacity);
struct wf_peer_ttas_heap *wf_peer_ttas_heap_create(unsigned int capacity, bool backoff);
int wf_peer_ttas_heap_push(struct wf_peer_ttas_heap *heap, const struct wf_heap_item *item);
int wf_peer_ttas_heap_pop(struct wf_peer_ttas_heap *heap, struct wf_heap_item *item);

#endif /* _WF_PEER_TTAS_HEAP_H */
