// SPDX-License-Identifier: GPL-2.0
/*
 * A wait-free universal object of two words, and the heaps of Herlihy, "A Methodology for
 * Implementing Highly Concurrent Data Objects", beside the locks that the paper compares them with.
 */
#include <waitfree/heap.h>
#include <waitfree/universal.h>

#include "peer_ttas_heap.h"
#include "workload.h"

/* Two words */

static int advance(void *state, const void *arg, void *result)
{
	u64 *word = state;

	word[0] += 1;
	word[1] += 2;
	return 0;
}

static const struct wf_sequential pair_type = { .apply = advance, .state_size = 2 * sizeof(u64) };

WF_OBJECT(pair, wf_universal_footprint_wait_free(&pair_type, 0),
	  wf_universal_create_wait_free(&pair_type, NULL, 0, WF_DEVICE_GFP), wf_universal_destroy)

WF_OPERATION(apply)
{
	wf_served(worker, wf_universal_apply(object, NULL, NULL));
}

struct locked_pair {
	raw_spinlock_t lock;
	u64 word[2];
};

WF_BLOCK(locked_pair, sizeof(struct locked_pair),
	 raw_spin_lock_init(&((struct locked_pair *)object)->lock))

WF_OPERATION(apply_peer)
{
	struct locked_pair *pair = object;

	raw_spin_lock(&pair->lock);
	advance(pair->word, NULL, NULL);
	raw_spin_unlock(&pair->lock);
}

/*
 * A small heap starts empty, and a call pushes a random key and pops, as in the paper.  It has
 * the paper's 16 places, or one for each CPU.  A large heap starts full, and a call pops and
 * pushes a later key, so that the new key has some way to go.
 */

enum heap_size { SMALL, LARGE };

#define SMALL_LEAST	16

static unsigned int capacity(enum heap_size size)
{
	unsigned int small = min_t(unsigned int, nr_cpu_ids, WF_ARRAY_HEAP_MAX);

	return size == LARGE ? wf_workload_ids() : max_t(unsigned int, small, SMALL_LEAST);
}

static __always_inline int push(void *heap, u64 key, bool ours)
{
	struct wf_heap_item item = { .key = key };

	return ours ? wf_heap_push(heap, &item) : wf_peer_ttas_heap_push(heap, &item);
}

static __always_inline int pop(void *heap, struct wf_heap_item *item, bool ours)
{
	return ours ? wf_heap_pop(heap, item) : wf_peer_ttas_heap_pop(heap, item);
}

static void *filled(void *heap, enum heap_size size, bool ours)
{
	unsigned int items = size == LARGE ? capacity(size) : 0;
	struct wf_worker keys = {};

	while (!IS_ERR_OR_NULL(heap) && items--)
		WARN_ON_ONCE(push(heap, wf_next_delay(&keys), ours));
	return heap;
}

#define HEAP(name, kind, size)								\
static const enum wf_heap_kind name##_kind = (kind);					\
static const enum heap_size name##_size = (size);					\
WF_OBJECT(name, wf_heap_footprint(name##_kind, capacity(name##_size), 0),		\
	  filled(wf_heap_create(name##_kind, capacity(name##_size), 0, WF_DEVICE_GFP),	\
		 name##_size, true), wf_heap_destroy)

#define TTAS_HEAP(name, backoff, size)							\
static const enum heap_size name##_size = (size);					\
WF_OBJECT(name, wf_peer_ttas_heap_footprint(capacity(name##_size)),			\
	  filled(wf_peer_ttas_heap_create(capacity(name##_size), backoff), name##_size,	\
		 false), wf_peer_destroy)

HEAP(lock_free, WF_HEAP_ARRAY, SMALL)
HEAP(wait_free, WF_HEAP_ARRAY_WAIT_FREE, SMALL)
HEAP(skew, WF_HEAP_SKEW, LARGE)
TTAS_HEAP(ttas, false, SMALL)
TTAS_HEAP(backoff, true, SMALL)
TTAS_HEAP(ttas_large, false, LARGE)

static __always_inline void push_pop(void *heap, struct wf_worker *worker, bool ours)
{
	struct wf_heap_item item;

	if (wf_served(worker, push(heap, wf_next_random(worker), ours)))
		wf_served(worker, pop(heap, &item, ours));
}

static __always_inline void hold(void *heap, struct wf_worker *worker, bool ours)
{
	struct wf_heap_item item;

	if (wf_served(worker, pop(heap, &item, ours)))
		wf_served(worker, push(heap, item.key + wf_next_delay(worker), ours));
}

WF_OPERATION(our_push_pop)
{
	push_pop(object, worker, true);
}

WF_OPERATION(peer_push_pop)
{
	push_pop(object, worker, false);
}

WF_OPERATION(our_hold)
{
	hold(object, worker, true);
}

WF_OPERATION(peer_hold)
{
	hold(object, worker, false);
}

const struct wf_variant wf_universal_variants[] = {
	WF_LOOP(UNIVERSAL, pair, apply),
	WF_LOOP(UNIVERSAL_PEER, locked_pair, apply_peer),
	WF_LOOP(ARRAY_HEAP, lock_free, our_push_pop),
	WF_LOOP(WAIT_FREE_HEAP, wait_free, our_push_pop),
	WF_LOOP(SKEW_HEAP, skew, our_hold),
	WF_LOOP(TTAS_HEAP, ttas, peer_push_pop),
	WF_LOOP(BACKOFF_HEAP, backoff, peer_push_pop),
	WF_LOOP(TTAS_LARGE_HEAP, ttas_large, peer_hold),
	{}
};
