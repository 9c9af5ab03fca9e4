// SPDX-License-Identifier: GPL-2.0
/* A binary heap that is changed in place, under a test-and-test-and-set lock. */
#include <linux/overflow.h>

#include "peer_ttas.h"
#include "peer_ttas_heap.h"
#include "peers.h"

struct wf_peer_ttas_heap {
	unsigned int capacity;
	bool backoff;

	atomic_t locked ____cacheline_aligned;
	unsigned int count;
	struct wf_heap_item item[];
};

static size_t heap_size(unsigned int capacity)
{
	struct wf_peer_ttas_heap *heap;

	return struct_size(heap, item, capacity);
}

long wf_peer_ttas_heap_footprint(unsigned int capacity)
{
	return wf_peer_footprint(heap_size(capacity));
}

struct wf_peer_ttas_heap *wf_peer_ttas_heap_create(unsigned int capacity, bool backoff)
{
	struct wf_peer_ttas_heap *heap = wf_peer_alloc(heap_size(capacity));

	if (heap) {
		heap->capacity = capacity;
		heap->backoff = backoff;
	}
	return heap;
}

int wf_peer_ttas_heap_push(struct wf_peer_ttas_heap *heap, const struct wf_heap_item *item)
{
	unsigned int at;

	wf_ttas_lock(&heap->locked, &heap->backoff);
	if (heap->count == heap->capacity) {
		wf_ttas_unlock(&heap->locked);
		return -ENOSPC;
	}
	for (at = heap->count++; at && item->key < heap->item[(at - 1) / 2].key; at = (at - 1) / 2)
		heap->item[at] = heap->item[(at - 1) / 2];
	heap->item[at] = *item;
	wf_ttas_unlock(&heap->locked);
	return 0;
}

int wf_peer_ttas_heap_pop(struct wf_peer_ttas_heap *heap, struct wf_heap_item *item)
{
	unsigned int at, next, count;
	struct wf_heap_item last;

	wf_ttas_lock(&heap->locked, &heap->backoff);
	if (!heap->count) {
		wf_ttas_unlock(&heap->locked);
		return -ENOENT;
	}
	*item = heap->item[0];
	count = --heap->count;
	last = heap->item[count];
	for (at = 0; (next = 2 * at + 1) < count; at = next) {
		if (next + 1 < count)
			next += heap->item[next + 1].key < heap->item[next].key;
		if (heap->item[next].key >= last.key)
			break;
		heap->item[at] = heap->item[next];
	}
	heap->item[at] = last;
	wf_ttas_unlock(&heap->locked);
	return 0;
}
