// SPDX-License-Identifier: GPL-2.0
/*
 * The experiments of Herlihy, "A Methodology for Implementing Highly Concurrent
 * Data Objects", sections 4.3 and 5.1.  An operation pushes a random key and pops.
 */
#include "../../src/universal/backoff.h"
#include "../../src/universal/heap.h"
#include "bench.h"
#include "ck.h"

#define PAIRS		1048576
#define SMALL		16
#define LARGE		512
#define LARGE_ROOM	(LARGE + BENCH_THREADS)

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

/* Ours */

static void *our_create(enum wf_heap_kind kind, bool with_backoff)
{
	struct wf_heap *heap = wf_heap_create(kind, kind == WF_HEAP_SKEW ? LARGE_ROOM : SMALL, 0,
					      GFP_KERNEL);
	struct wf_worker keys = {};

	pausing = with_backoff;
	for (; !IS_ERR(heap) && kind == WF_HEAP_SKEW && keys.count < LARGE; keys.count++) {
		struct wf_heap_item item = random_item(&keys);

		wf_heap_push(heap, &item);
	}
	return heap;
}

static void *lock_free_create(void)
{
	return our_create(WF_HEAP_ARRAY, true);
}

static void *simple_create(void)
{
	return our_create(WF_HEAP_ARRAY, false);
}

static void *wait_free_create(void)
{
	return our_create(WF_HEAP_ARRAY_WAIT_FREE, true);
}

static void *skew_create(void)
{
	return our_create(WF_HEAP_SKEW, true);
}

static void our_destroy(void *object)
{
	wf_heap_destroy(object);
}

WF_OPERATION(our_pair)
{
	struct wf_heap_item item = random_item(worker);

	wf_heap_push(object, &item);
	wf_heap_pop(object, &item);
}

/* The peers change a heap in place, under a lock.  The array is our own sequential code. */

struct skew_node {
	struct wf_heap_item item;
	struct skew_node *left, *right;
};

struct locked {
	int (*apply)(void *state, const void *arg, void *result);
	unsigned int capacity;
	bool backoff;

	unsigned int lock ____cacheline_aligned;
	union {
		u64 array[1 + 2 * LARGE_ROOM];
		struct {
			struct skew_node *root, *unused;
			unsigned long made;
			struct skew_node node[LARGE_ROOM];
		} skew;
	};
};

static void meld(struct skew_node **hole, struct skew_node *a, struct skew_node *b)
{
	while (a && b) {
		bool take_b = wf_heap_before(&b->item, &a->item);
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
	const struct wf_heap_op *op = arg;
	struct skew_node *node;

	if (op->code == WF_HEAP_PUSH) {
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

static noinline void locked_apply(struct locked *heap, enum wf_heap_code code,
				  struct wf_heap_item *item)
{
	struct wf_heap_op op = { *item, code, heap->capacity };

	if (heap->backoff)
		peer_backoff_lock(&heap->lock);
	else
		peer_ttas_lock(&heap->lock);
	heap->apply(heap->array, &op, item);
	peer_ttas_unlock(&heap->lock);
}

static void *locked_create(bool skew, unsigned int items, bool backoff)
{
	struct locked *heap = kvzalloc(sizeof(*heap), GFP_KERNEL);
	struct wf_worker keys = {};

	if (!heap)
		return NULL;
	heap->apply = skew ? skew_apply : wf_array_heap_type(SMALL).apply;
	heap->capacity = items ? LARGE_ROOM : SMALL;
	heap->backoff = backoff;
	for (; keys.count < items; keys.count++) {
		struct wf_heap_item item = random_item(&keys);

		locked_apply(heap, WF_HEAP_PUSH, &item);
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
LOCKED(ttas_large, false, LARGE, false)
LOCKED(ttas_skew, true, LARGE, false)
LOCKED(backoff_skew, true, LARGE, true)

WF_OPERATION(locked_pair)
{
	struct wf_heap_item item = random_item(worker);

	locked_apply(object, WF_HEAP_PUSH, &item);
	locked_apply(object, WF_HEAP_POP, &item);
}

/* For the sweep, a write is such a pair and a read is a peek. */

WF_OPERATION(heap_write)
{
	our_pair_once(object, worker);
}

WF_OPERATION(heap_read)
{
	struct wf_heap_item item;

	wf_heap_peek(object, &item);
}

WF_OPERATION(ttas_write)
{
	locked_pair_once(object, worker);
}

WF_OPERATION(ttas_read)
{
	struct wf_heap_item item = {};

	locked_apply(object, WF_HEAP_PEEK, &item);
}

WF_MIXTURE(heap)
WF_MIXTURE(ttas)

const struct wf_workload heap_workload = {
	wait_free_create, our_destroy, heap_write, heap_read, heap_mixture
}, ttas_heap_workload = {
	ttas_create, wf_peer_destroy, ttas_write, ttas_read, ttas_mixture
};

#define OURS(name)	LOOP(name##_create, our_destroy, our_pair)
#define PEER(name)	LOOP(name##_create, wf_peer_destroy, locked_pair)

const struct bench_case herlihy_cases[] = {
	{ "universal_heap", 1, 0, "TTAS lock", OURS(lock_free), PEER(ttas), PAIRS },
	{ "universal_heap", 2, 1.0, "TTAS lock", OURS(lock_free), PEER(ttas), PAIRS },
	{ "universal_heap_backoff", 2, 2.0, "backoff lock", OURS(lock_free), PEER(backoff), PAIRS },
	{ "universal_heap_simple", 2, 0, "TTAS lock", OURS(simple), PEER(ttas), PAIRS },
	{ "universal_wait_free", 1, 0, "lock-free form", OURS(wait_free), OURS(lock_free), PAIRS },
	{ "universal_wait_free", 2, 0, "TTAS lock", OURS(wait_free), PEER(ttas), PAIRS },
	{ "universal_skew", 1, 0, "TTAS skew heap", OURS(skew), PEER(ttas_skew), PAIRS },
	{ "universal_skew", 2, 0, "TTAS skew heap", OURS(skew), PEER(ttas_skew), PAIRS },
	{ "universal_skew_backoff", 2, 0, "backoff, skew", OURS(skew), PEER(backoff_skew), PAIRS },
	{ "universal_skew_array", 2, 0, "TTAS, array", OURS(skew), PEER(ttas_large), PAIRS },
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

	wf_heap_push(object, &item);
	count(&tally[worker->index].push);
	wf_heap_pop(object, &item);
	count(&tally[worker->index].pop);
}

void report_attempts(void)
{
	static const struct {
		const char *name;
		void *(*create)(void);
		bool announced_only;
	} forms[] = {
		{ "lock-free, no backoff", simple_create }, { "lock-free", lock_free_create },
		{ "wait-free", wait_free_create }, { "  after announcing", wait_free_create, true },
		{ "skew heap", skew_create },
	};
	unsigned int f, t, threads = host_cpus();
	struct round round = { .threads = threads, .operations = PAIRS };

	printf("\nAttempts, in %u threads   push mean     most   pop mean     most\n", threads);
	for (f = 0; f < ARRAY_SIZE(forms); f++) {
		struct attempts push = {}, pop = {};

		announced_only = forms[f].announced_only;
		memset(tally, 0, sizeof(tally));
		round.workload = LOOP(forms[f].create, our_destroy, counted_pair);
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
