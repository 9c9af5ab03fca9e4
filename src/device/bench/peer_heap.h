/* SPDX-License-Identifier: GPL-2.0 */
/* The priority queue's peer. */
#ifndef _WF_PEER_HEAP_H
#define _WF_PEER_HEAP_H

#include <linux/types.h>

struct wf_peer_heap;

long wf_peer_heap_footprint(void);
void *wf_peer_heap_create(void);
void wf_peer_heap_hold(struct wf_peer_heap *heap, u64 delay);
int wf_peer_heap_findmin(struct wf_peer_heap *heap, u64 *key);

#endif /* _WF_PEER_HEAP_H */
