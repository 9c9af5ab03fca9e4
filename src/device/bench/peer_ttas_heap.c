// SPDX-License-Identifier: GPL-2.0
/*
 * A binary heap that is changed in place under a test-and-test-and-set lock, with or without
 * exponential backoff.  Concurrency Kit's locks serve in make bench, but a module cannot use
 * those, and the model of make manycore cannot see into their assembly.
 */
#include <linux/delay.h>
#include <linux/overflow.h>

#include "peer_ttas_heap.h"
#include "peers.h"

/* The first pause.  The longest is this much for each CPU, in which time each can have a turn. */
#define PAUSE_NS	128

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

static void lock(struct wf_peer_ttas_heap *heap)
{
	unsigned int pause = PAUSE_NS;

	preempt_disable();
	/* Pairs with unlock(). */
	while (atomic_xchg_acquire(&heap->locked, true)) {
		do {
			if (heap->backoff) {
				ndelay(pause);
				pause = min(2 * pause, PAUSE_NS * nr_cpu_ids);
			} else {
				cpu_relax();
			}
		} while (atomic_read(&heap->locked));
	}
}

static void unlock(struct wf_peer_ttas_heap *heap)
{
	/* Pairs with lock(). */
	atomic_set_release(&heap->locked, false);
	preempt_enable();
}

int wf_peer_ttas_heap_push(struct wf_peer_ttas_heap *heap, const struct wf_heap_item *item)
{
	unsigned int at;

	lock(heap);
	if (heap->count == heap->capacity) {
		unlock(heap);
		return -ENOSPC;
	}
	for (at = heap->count++; at && item->key < heap->item[(at - 1) / 2].key; at = (at - 1) / 2)
		heap->item[at] = heap->item[(at - 1) / 2];
	heap->item[at] = *item;
	unlock(heap);
	return 0;
}

int wf_peer_ttas_heap_pop(struct wf_peer_ttas_heap *heap, struct wf_heap_item *item)
{
	unsigned int at, next, count;
	struct wf_heap_item last;

	lock(heap);
	if (!heap->count) {
		unlock(heap);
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
	unlock(heap);
	return 0;
}
