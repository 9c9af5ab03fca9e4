// SPDX-License-Identifier: GPL-2.0
/*
 * A wait-free universal object of two words, and the heaps of Herlihy, "A Methodology for
 * Implementing Highly Concurrent Data Objects", beside the locks that the paper compares them with.
 */
#include <linux/bug.h>
#include <waitfree/heap.h>
#include <waitfree/universal.h>

#include "peer_ttas_heap.h"
#include "scaling.h"

/* Two words */

static int advance(void *state, const void *arg, void *result)
{
	u64 *word = state;

	word[0] += 1;
	word[1] += 2;
	return 0;
}

static const struct wf_sequential pair_type = { .apply = advance, .state_size = 2 * sizeof(u64) };

static long pair_footprint(void)
{
	return wf_universal_footprint_wait_free(&pair_type, 0);
}

static void *pair_create(void)
{
	return wf_universal_create_wait_free(&pair_type, NULL, 0, WF_DEVICE_GFP);
}

static void pair_destroy(void *object)
{
	wf_universal_destroy(object);
}

WF_OPERATION(apply)
{
	wf_served(worker, wf_universal_apply(object, NULL, NULL));
}

struct locked_pair {
	raw_spinlock_t lock;
	u64 word[2];
};

static void locked_pair_init(struct locked_pair *pair)
{
	raw_spin_lock_init(&pair->lock);
}

WF_PEER(locked_pair, sizeof(struct locked_pair), locked_pair_init)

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

static unsigned int small(void)
{
	return min(max(nr_cpu_ids, 16U), (unsigned int)WF_ARRAY_HEAP_MAX);
}

static unsigned int large(void)
{
	return wf_workload_ids();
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

static void *filled(void *heap, unsigned int items, bool ours)
{
	struct wf_worker keys = {};

	while (!IS_ERR_OR_NULL(heap) && items--)
		WARN_ON_ONCE(push(heap, wf_next_delay(&keys), ours));
	return heap;
}

#define HEAP(name, kind, capacity, items)						\
static long name##_footprint(void)							\
{											\
	return wf_heap_footprint(kind, capacity, 0);					\
}											\
static void *name##_create(void)							\
{											\
	return filled(wf_heap_create(kind, capacity, 0, WF_DEVICE_GFP), items, true);	\
}											\
static void name##_destroy(void *heap)							\
{											\
	wf_heap_destroy(heap);								\
}

#define TTAS_HEAP(name, backoff, capacity, items)					\
static long name##_footprint(void)							\
{											\
	return wf_peer_ttas_heap_footprint(capacity);					\
}											\
static void *name##_create(void)							\
{											\
	return filled(wf_peer_ttas_heap_create(capacity, backoff), items, false);	\
}											\
static void name##_destroy(void *heap)							\
{											\
	wf_peer_destroy(heap);								\
}

HEAP(lock_free, WF_HEAP_ARRAY, small(), 0)
HEAP(wait_free, WF_HEAP_ARRAY_WAIT_FREE, small(), 0)
HEAP(skew, WF_HEAP_SKEW, large(), large())
TTAS_HEAP(ttas, false, small(), 0)
TTAS_HEAP(backoff, true, small(), 0)
TTAS_HEAP(ttas_large, false, large(), large())

#define HEAP_CALLS(prefix, ours)							\
WF_OPERATION(prefix##_push_pop)								\
{											\
	struct wf_heap_item item;							\
											\
	if (wf_served(worker, push(object, wf_next_random(worker), ours)))		\
		wf_served(worker, pop(object, &item, ours));				\
}											\
WF_OPERATION(prefix##_hold)								\
{											\
	struct wf_heap_item item;							\
											\
	if (wf_served(worker, pop(object, &item, ours)))				\
		wf_served(worker, push(object, item.key + wf_next_delay(worker), ours));\
}

HEAP_CALLS(our, true)
HEAP_CALLS(peer, false)

const struct wf_scaling wf_universal_scaling[] = {
	WF_SCALING(UNIVERSAL, pair, apply),
	WF_SCALING(UNIVERSAL_PEER, locked_pair, apply_peer),
	WF_SCALING(ARRAY_HEAP, lock_free, our_push_pop),
	WF_SCALING(WAIT_FREE_HEAP, wait_free, our_push_pop),
	WF_SCALING(SKEW_HEAP, skew, our_hold),
	WF_SCALING(TTAS_HEAP, ttas, peer_push_pop),
	WF_SCALING(BACKOFF_HEAP, backoff, peer_push_pop),
	WF_SCALING(TTAS_LARGE_HEAP, ttas_large, peer_hold),
	{}
};
