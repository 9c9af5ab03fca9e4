// SPDX-License-Identifier: GPL-2.0
/* The priority queue's peer: an indexed binary heap of all ids, under a spin lock. */
#include <linux/overflow.h>

#include "peers.h"

struct item {
	u64 key;
	unsigned int id;
	unsigned int position;	/* of the id that is this item's index */
};

struct wf_peer_heap {
	raw_spinlock_t lock;
	unsigned int ids;
	struct item item[];
};

static void place(struct wf_peer_heap *heap, unsigned int at, u64 key, unsigned int id)
{
	heap->item[at].key = key;
	heap->item[at].id = id;
	heap->item[id].position = at;
}

/* Every key starts at 0. */
void *wf_peer_heap_create(void)
{
	struct wf_peer_heap *heap = wf_peer_alloc(struct_size(heap, item, wf_workload_ids()));
	unsigned int id;

	if (!heap)
		return NULL;
	raw_spin_lock_init(&heap->lock);
	heap->ids = wf_workload_ids();
	for (id = 0; id < heap->ids; id++)
		place(heap, id, 0, id);
	return heap;
}

void wf_peer_heap_update(struct wf_peer_heap *heap, unsigned int id, u64 key)
{
	unsigned int at, next, ids = heap->ids;

	raw_spin_lock(&heap->lock);
	for (at = heap->item[id].position; at; at = next) {
		next = (at - 1) / 2;
		if (heap->item[next].key <= key)
			break;
		place(heap, at, heap->item[next].key, heap->item[next].id);
	}
	for (; (next = 2 * at + 1) < ids; at = next) {
		if (next + 1 < ids)
			next += heap->item[next + 1].key < heap->item[next].key;
		if (heap->item[next].key >= key)
			break;
		place(heap, at, heap->item[next].key, heap->item[next].id);
	}
	place(heap, at, key, id);
	raw_spin_unlock(&heap->lock);
}

int wf_peer_heap_findmin(struct wf_peer_heap *heap, u64 *key)
{
	int id;

	raw_spin_lock(&heap->lock);
	*key = heap->item[0].key;
	id = heap->item[0].id;
	raw_spin_unlock(&heap->lock);
	return id;
}
