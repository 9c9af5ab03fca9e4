// SPDX-License-Identifier: GPL-2.0
/*
 * The experiments of Herlihy, "A Methodology for Implementing Highly Concurrent
 * Data Objects", sections 4.3 and 5.1.  A pair pushes a random key and pops.
 *
 * That leaves a small heap empty, and a large one with keys so high that each new one
 * comes straight out again.  So the other cases hold: they pop, and push a later key.
 */
#include <linux/seqlock.h>

#include "../../src/universal/backoff.h"
#include "../../src/universal/heap_op.h"
#include "bench.h"
#include "ck.h"

/* The peers get a copy of our sequential heap that they can inline. */
#define wf_array_heap_type peer_array_heap_type
#define wf_array_heap_peek peer_array_heap_peek
#include "../../src/universal/array_heap.c"

#define PAIRS		1048576
#define SMALL		16
#define LARGE		512

static __thread unsigned long failures, combines;
static bool pausing, announced_only;

bool __wrap_wf_combine(struct wf_universal *object, unsigned int me, u64 link)
{
	combines++;
	return __real_wf_combine(object, me, link);
}

void __wrap_wf_backoff(struct wf_backoff *backoff, unsigned int me, unsigned int limit)
{
	failures++;
	if (pausing)
		__real_wf_backoff(backoff, me, limit);
}

static __always_inline struct wf_heap_item random_item(struct wf_worker *worker)
{
	return (struct wf_heap_item){ wf_next_random(worker), worker->count };
}

static __always_inline struct wf_heap_item later_item(struct wf_worker *worker, u64 key)
{
	return (struct wf_heap_item){ key + wf_next_delay(worker), worker->count };
}

/* Ours */

static void *our_create(enum wf_heap_kind kind, unsigned int items, bool with_backoff)
{
	struct wf_heap *heap = wf_heap_create(kind, max(items, SMALL), 0, GFP_KERNEL);
	struct wf_worker keys = {};

	pausing = with_backoff;
	for (; !IS_ERR(heap) && keys.count < items; keys.count++) {
		struct wf_heap_item item = later_item(&keys, 0);

		WARN_ON_ONCE(wf_heap_push(heap, &item));
	}
	return heap;
}

#define HEAP(name, kind, items, backoff)		\
static void *name##_create(void)			\
{							\
	return our_create(kind, items, backoff);	\
}

HEAP(lock_free, WF_HEAP_ARRAY, 0, true)
HEAP(simple, WF_HEAP_ARRAY, 0, false)
HEAP(wait_free, WF_HEAP_ARRAY_WAIT_FREE, 0, true)
HEAP(full, WF_HEAP_ARRAY, SMALL, true)
HEAP(full_wait_free, WF_HEAP_ARRAY_WAIT_FREE, SMALL, true)
HEAP(skew, WF_HEAP_SKEW, LARGE, true)

static void our_destroy(void *object)
{
	wf_heap_destroy(object);
}

WF_OPERATION(our_pair)
{
	struct wf_heap_item item = random_item(worker);

	WARN_ON_ONCE(wf_heap_push(object, &item));
	WARN_ON_ONCE(wf_heap_pop(object, &item));
}

WF_OPERATION(heap_write)
{
	struct wf_heap_item item;

	WARN_ON_ONCE(wf_heap_pop(object, &item));
	item = later_item(worker, item.key);
	WARN_ON_ONCE(wf_heap_push(object, &item));
}

WF_OPERATION(heap_read)
{
	struct wf_heap_item item;

	WARN_ON_ONCE(wf_heap_peek(object, &item));
}

/* The peers change a heap in place, under a lock, and peek at an array under a seqcount. */

struct skew_node {
	struct wf_heap_item item;
	struct skew_node *left, *right;
};

struct locked {
	unsigned int capacity;
	bool is_skew, backoff;

	unsigned int lock ____cacheline_aligned;
	seqcount_t seq;
	union {
		u64 array[1 + 2 * LARGE];
		struct {
			struct skew_node *root, *unused;
			unsigned long made;
			struct skew_node node[LARGE];
		} skew;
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
	typeof(((struct locked *)0)->skew) * skew = state;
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

static OUT_OF_LINE __attribute__((flatten))
int locked_apply(struct locked *heap, enum wf_heapop_code code, struct wf_heap_item *item)
{
	struct wf_heapop op = { *item, code, heap->capacity };
	int err;

	if (heap->backoff)
		peer_backoff_lock(&heap->lock);
	else
		peer_ttas_lock(&heap->lock);
	raw_write_seqcount_begin(&heap->seq);
	err = heap->is_skew ? skew_apply(&heap->skew, &op, item) : apply(heap->array, &op, item);
	raw_write_seqcount_end(&heap->seq);
	peer_ttas_unlock(&heap->lock);
	return err;
}

static OUT_OF_LINE int locked_peek(struct locked *heap, struct wf_heap_item *item)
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
	struct locked *heap = kvzalloc(sizeof(*heap), GFP_KERNEL);
	struct wf_worker keys = {};

	if (!heap)
		return NULL;
	heap->is_skew = skew;
	heap->capacity = max(items, SMALL);
	heap->backoff = backoff;
	for (; keys.count < items; keys.count++) {
		struct wf_heap_item item = later_item(&keys, 0);

		WARN_ON_ONCE(locked_apply(heap, WF_HEAPOP_PUSH, &item));
	}
	return heap;
}

#define LOCKED(name, skew, items, backoff)		\
static void *name##_create(void)			\
{							\
	return locked_create(skew, items, backoff);	\
}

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

	WARN_ON_ONCE(locked_peek(object, &item));
}

WF_MIXTURE(heap)
WF_MIXTURE(locked)

const struct wf_workload heap_workload = {
	full_wait_free_create, our_destroy, heap_write, heap_read, heap_mixture
}, locked_heap_workload = {
	ttas_full_create, wf_peer_destroy, locked_write, locked_read, locked_mixture
};

#define PAIR(name, threads, goal, peer_name, ours, peer) \
	{ name, threads, goal, peer_name, LOOP(ours##_create, our_destroy, our_pair), \
	  LOOP(peer##_create, wf_peer_destroy, locked_pair), PAIRS }
#define HOLD(name, threads, peer_name, ours, peer, ...) \
	{ name, threads, 0, peer_name, LOOP(ours##_create, our_destroy, heap_write), \
	  LOOP(peer##_create, wf_peer_destroy, locked_write), __VA_ARGS__ }

const struct bench_case herlihy_cases[] = {
	PAIR("universal_heap", 1, 0, "ttas_heap", lock_free, ttas),
	PAIR("universal_heap", 2, 1.0, "ttas_heap", lock_free, ttas),
	PAIR("universal_heap_backoff", 2, 2.0, "backoff_heap", lock_free, backoff),
	PAIR("universal_heap_simple", 2, 0, "ttas_heap", simple, ttas),
	HOLD("universal_heap_hold", 1, "ttas_heap", full, ttas_full),
	HOLD("universal_heap_hold", 2, "ttas_heap", full, ttas_full, .work = true),
	HOLD("universal_wait_free", 1, "ttas_heap", full_wait_free, ttas_full),
	HOLD("universal_wait_free", 2, "ttas_heap", full_wait_free, ttas_full, .work = true),
	{ "universal_peek", 1, 0, "ttas_heap", &heap_workload, &locked_heap_workload, 0, 100 },
	HOLD("universal_skew", 1, "ttas_skew", skew, ttas_skew),
	HOLD("universal_skew", 2, "ttas_skew", skew, ttas_skew, .work = true),
	HOLD("universal_skew_backoff", 2, "backoff_skew", skew, backoff_skew, .work = true),
	HOLD("universal_skew_array", 2, "ttas_heap", skew, ttas_large, .work = true),
	{}
};

/* The paper's figures 5 and 6 */

struct attempts {
	unsigned long all, most;
};

static struct {
	struct attempts push, pop;
} ____cacheline_aligned tally[BENCH_THREADS];

static void count(struct attempts *attempts)
{
	unsigned long made = announced_only ? combines : failures + (combines ?: 1);

	attempts->all += made;
	attempts->most = max(attempts->most, made);
	failures = 0;
	combines = 0;
}

WF_OPERATION(counted_pair)
{
	struct wf_heap_item item = random_item(worker);

	WARN_ON_ONCE(wf_heap_push(object, &item));
	count(&tally[worker->index].push);
	WARN_ON_ONCE(wf_heap_pop(object, &item));
	count(&tally[worker->index].pop);
}

WF_OPERATION(counted_hold)
{
	struct wf_heap_item item;

	WARN_ON_ONCE(wf_heap_pop(object, &item));
	count(&tally[worker->index].pop);
	item = later_item(worker, item.key);
	WARN_ON_ONCE(wf_heap_push(object, &item));
	count(&tally[worker->index].push);
}

void report_attempts(void)
{
	static const struct {
		const char *name;
		void *(*create)(void);
		wf_loop loop;
		bool announced_only;
	} forms[] = {
		{ "lock-free, no backoff", simple_create, counted_pair },
		{ "lock-free", lock_free_create, counted_pair },
		{ "wait-free", wait_free_create, counted_pair },
		{ "  after announcing", wait_free_create, counted_pair, true },
		{ "skew heap", skew_create, counted_hold },
	};
	unsigned int f, t, threads = host_cpus();
	struct round round = { .threads = threads, .operations = PAIRS };

	printf("\nAttempts, in %u threads   push mean     most   pop mean     most\n", threads);
	for (f = 0; f < ARRAY_SIZE(forms); f++) {
		struct attempts push = {}, pop = {};

		announced_only = forms[f].announced_only;
		memset(tally, 0, sizeof(tally));
		round.workload = LOOP(forms[f].create, our_destroy, forms[f].loop);
		run_round(round);
		for (t = 0; t < threads; t++) {
			push.all += tally[t].push.all;
			push.most = max(push.most, tally[t].push.most);
			pop.all += tally[t].pop.all;
			pop.most = max(pop.most, tally[t].pop.most);
		}
		printf("%-24s %10.3f %8lu %10.3f %8lu\n", forms[f].name, (double)push.all / PAIRS,
		       push.most, (double)pop.all / PAIRS, pop.most);
	}
}
