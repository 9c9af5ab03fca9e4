// SPDX-License-Identifier: GPL-2.0
/*
 * The priority queue's peer: an indexed binary heap of all ids, under a spin lock.
 * Readers have a copy of its top under a seqcount, so that they take no lock and
 * do not wait while the heap is put in order.
 */
#include <linux/overflow.h>

#include "peer_heap.h"
#include "peers.h"

struct item {
	u64 key;
	unsigned int id;
	unsigned int position;	/* of the id that is this item's index */
};

struct wf_peer_heap {
	seqcount_t seq;
	unsigned int least_id;
	u64 least_key;

	raw_spinlock_t lock ____cacheline_aligned;
	unsigned int ids;
	struct item item[];
};

static void place(struct wf_peer_heap *heap, unsigned int at, u64 key, unsigned int id)
{
	heap->item[at].key = key;
	heap->item[at].id = id;
	heap->item[id].position = at;
}

static size_t heap_size(void)
{
	struct wf_peer_heap *heap;

	return struct_size(heap, item, wf_workload_ids());
}

long wf_peer_heap_footprint(void)
{
	return wf_peer_footprint(heap_size());
}

void *wf_peer_heap_create(void)
{
	struct wf_peer_heap *heap = wf_peer_alloc(heap_size());
	struct wf_worker keys = {};
	unsigned int id;

	if (!heap)
		return NULL;
	seqcount_init(&heap->seq);
	raw_spin_lock_init(&heap->lock);
	heap->ids = wf_workload_ids();
	for (id = 0; id < heap->ids; id++)
		place(heap, id, 0, id);
	/* Each of these takes a key that is still 0. */
	for (id = 0; id < heap->ids; id++)
		wf_peer_heap_hold(heap, wf_next_delay(&keys));
	return heap;
}

void wf_peer_heap_hold(struct wf_peer_heap *heap, u64 delay)
{
	unsigned int at, next, id, ids;
	u64 key;

	raw_spin_lock(&heap->lock);
	ids = heap->ids;
	id = heap->item[0].id;
	key = heap->item[0].key + delay;
	for (at = 0; (next = 2 * at + 1) < ids; at = next) {
		if (next + 1 < ids)
			next += heap->item[next + 1].key < heap->item[next].key;
		if (heap->item[next].key >= key)
			break;
		place(heap, at, heap->item[next].key, heap->item[next].id);
	}
	place(heap, at, key, id);

	raw_write_seqcount_begin(&heap->seq);
	WRITE_ONCE(heap->least_key, heap->item[0].key);
	WRITE_ONCE(heap->least_id, heap->item[0].id);
	raw_write_seqcount_end(&heap->seq);
	raw_spin_unlock(&heap->lock);
}

int wf_peer_heap_findmin(struct wf_peer_heap *heap, u64 *key)
{
	unsigned int start, id;

	do {
		start = raw_read_seqcount_begin(&heap->seq);
		*key = READ_ONCE(heap->least_key);
		id = READ_ONCE(heap->least_id);
	} while (read_seqcount_retry(&heap->seq, start));
	return id;
}
