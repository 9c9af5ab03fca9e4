// SPDX-License-Identifier: GPL-2.0
/*
 * The experiments of Herlihy, "A Methodology for Implementing Highly Concurrent
 * Data Objects", sections 4.3 and 5.1.  A pair pushes a random key and pops.
 *
 * That leaves a small heap empty, and a large one with keys so high that each new one
 * comes straight out again.  So the other cases hold: they pop, and push a later key.
 */
#include "peer_ck.h"
#include "peer_ttas.h"
#include "workload.h"

/* The peers get a copy of our sequential heap that they can inline. */
#define wf_array_heap_type wf_peer_array_heap_type
#define wf_array_heap_peek wf_peer_array_heap_peek
#include "../../universal/array_heap.c"

/* A worker has one item in a heap, or one out, so these limit the workers too. */
#define SMALL		16U
#define LARGE		512U

static __always_inline struct wf_heap_item random_item(struct wf_worker *worker)
{
	return (struct wf_heap_item){ wf_next_random(worker), worker->count };
}

static __always_inline struct wf_heap_item later_item(struct wf_worker *worker, u64 key)
{
	return (struct wf_heap_item){ key + wf_next_delay(worker), worker->count };
}

/* Ours */

static void *our_create(enum wf_heap_kind kind, unsigned int items)
{
	struct wf_heap *heap = wf_heap_create(kind, max(items, SMALL), 0, WF_DEVICE_GFP);
	struct wf_worker keys = {};

	for (; !IS_ERR(heap) && keys.count < items; keys.count++) {
		struct wf_heap_item item = later_item(&keys, 0);

		WARN_ON_ONCE(wf_heap_push(heap, &item));
	}
	return heap;
}

#define HEAP(name, kind, items)								\
static const enum wf_heap_kind name##_kind = (kind);					\
static const unsigned int name##_items = (items);					\
WF_OBJECT(name, wf_heap_footprint(name##_kind, max(name##_items, SMALL), 0),		\
	  our_create(name##_kind, name##_items), wf_heap_destroy)

HEAP(lock_free, WF_HEAP_ARRAY, 0)
HEAP(full, WF_HEAP_ARRAY, SMALL)
HEAP(full_wait_free, WF_HEAP_ARRAY_WAIT_FREE, SMALL)
HEAP(skew, WF_HEAP_SKEW, LARGE)

WF_OPERATION(our_pair)
{
	struct wf_heap_item item = random_item(worker);

	wf_served(worker, wf_heap_push(object, &item));
	wf_served(worker, wf_heap_pop(object, &item));
}

WF_OPERATION(heap_write)
{
	struct wf_heap_item item;

	if (!wf_served(worker, wf_heap_pop(object, &item)))
		return;
	item = later_item(worker, item.key);
	wf_served(worker, wf_heap_push(object, &item));
}

WF_OPERATION(heap_read)
{
	struct wf_heap_item item;

	wf_served(worker, wf_heap_peek(object, &item));
}

/* The peers change a heap in place, under a lock, and peek at an array under a seqcount. */

struct skew_node {
	struct wf_heap_item item;
	struct skew_node *left, *right;
};

struct skew_heap {
	struct skew_node *root, *unused;
	unsigned long made;
	struct skew_node node[LARGE];
};

struct locked {
	unsigned int capacity;
	bool is_skew, backoff;

	atomic_t lock ____cacheline_aligned;
	seqcount_t seq;
	union {
		u64 array[1 + 2 * LARGE];
		struct skew_heap skew;
	};
};

static void meld(struct skew_node **hole, struct skew_node *a, struct skew_node *b)
{
	while (a && b) {
		bool take_b = wf_key_before(&b->item, &a->item);
		struct skew_node *least = take_b ? b : a;

		b = take_b ? a : b;
		a = least->right;
		least->right = least->left;
		*hole = least;
		hole = &least->left;
	}
	*hole = a ?: b;
}

static int skew_apply(void *state, const void *arg, void *result)
{
	struct skew_heap *skew = state;
	const struct wf_heapop *op = arg;
	struct skew_node *node;

	if (op->code == WF_HEAPOP_PUSH) {
		node = skew->unused ?: &skew->node[skew->made++];
		skew->unused = node->left;
		*node = (struct skew_node){ op->item };
		meld(&skew->root, skew->root, node);
	} else {
		node = skew->root;
		*(struct wf_heap_item *)result = node->item;
		meld(&skew->root, node->left, node->right);
		node->left = skew->unused;
		skew->unused = node;
	}
	return 0;
}

#ifdef WF_WITH_LIBRARIES
static __always_inline void lock(struct locked *heap)
{
	if (heap->backoff)
		peer_backoff_lock(&heap->lock);
	else
		peer_ttas_lock(&heap->lock);
}

#define unlock	peer_ttas_unlock
#else
static __always_inline void lock(struct locked *heap)
{
	wf_ttas_lock(&heap->lock, &heap->backoff);
}

#define unlock	wf_ttas_unlock
#endif

static WF_OUT_OF_LINE __attribute__((flatten))
int locked_apply(struct locked *heap, enum wf_heapop_code code, struct wf_heap_item *item)
{
	struct wf_heapop op = { *item, code, heap->capacity };
	int err;

	lock(heap);
	raw_write_seqcount_begin(&heap->seq);
	err = heap->is_skew ? skew_apply(&heap->skew, &op, item) : apply(heap->array, &op, item);
	raw_write_seqcount_end(&heap->seq);
	unlock(&heap->lock);
	return err;
}

static WF_OUT_OF_LINE int locked_peek(struct locked *heap, struct wf_heap_item *item)
{
	const struct array_heap *array = (void *)heap->array;
	unsigned int start;
	int err;

	do {
		start = raw_read_seqcount_begin(&heap->seq);
		err = array->count ? 0 : -ENOENT;
		*item = array->item[0];
	} while (read_seqcount_retry(&heap->seq, start));
	return err;
}

static void *locked_create(bool skew, unsigned int items, bool backoff)
{
	struct locked *heap = wf_peer_alloc(sizeof(*heap));
	struct wf_worker keys = {};

	if (!heap)
		return NULL;
	seqcount_init(&heap->seq);
	heap->is_skew = skew;
	heap->capacity = max(items, SMALL);
	heap->backoff = backoff;
	for (; keys.count < items; keys.count++) {
		struct wf_heap_item item = later_item(&keys, 0);

		WARN_ON_ONCE(locked_apply(heap, WF_HEAPOP_PUSH, &item));
	}
	return heap;
}

#define LOCKED(name, ...) \
	WF_OBJECT(name, wf_peer_footprint(sizeof(struct locked)), locked_create(__VA_ARGS__), \
		  wf_peer_destroy)

LOCKED(ttas, false, 0, false)
LOCKED(backoff, false, 0, true)
LOCKED(ttas_full, false, SMALL, false)
LOCKED(ttas_large, false, LARGE, false)
LOCKED(ttas_skew, true, LARGE, false)
LOCKED(backoff_skew, true, LARGE, true)

WF_OPERATION(locked_pair)
{
	struct wf_heap_item item = random_item(worker);

	WARN_ON_ONCE(locked_apply(object, WF_HEAPOP_PUSH, &item));
	WARN_ON_ONCE(locked_apply(object, WF_HEAPOP_POP, &item));
}

WF_OPERATION(locked_write)
{
	struct wf_heap_item item = {};

	WARN_ON_ONCE(locked_apply(object, WF_HEAPOP_POP, &item));
	item = later_item(worker, item.key);
	WARN_ON_ONCE(locked_apply(object, WF_HEAPOP_PUSH, &item));
}

WF_OPERATION(locked_read)
{
	struct wf_heap_item item;

	wf_served(worker, locked_peek(object, &item));
}

WF_MIXTURE(heap)
WF_MIXTURE(locked)

const struct wf_variant wf_herlihy_variants[] = {
	WF_LOOP(PUSH_POP, lock_free, our_pair, .workers_max = SMALL),
	WF_LOOP(PUSH_POP_TTAS, ttas, locked_pair, .workers_max = SMALL),
	WF_LOOP(PUSH_POP_BACKOFF, backoff, locked_pair, .workers_max = SMALL),
	WF_LOOPS(HOLD, full, heap, .workers_max = SMALL),
	WF_LOOPS(HOLD_WAIT_FREE, full_wait_free, heap, .workers_max = SMALL),
	WF_LOOPS(HOLD_TTAS, ttas_full, locked, .workers_max = SMALL),
	WF_LOOP(HOLD_SKEW, skew, heap_write, .workers_max = LARGE),
	WF_LOOP(HOLD_SKEW_TTAS, ttas_skew, locked_write, .workers_max = LARGE),
	WF_LOOP(HOLD_SKEW_BACKOFF, backoff_skew, locked_write, .workers_max = LARGE),
	WF_LOOP(HOLD_LARGE_TTAS, ttas_large, locked_write, .workers_max = LARGE),
	{}
};
