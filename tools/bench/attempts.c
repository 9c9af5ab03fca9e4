// SPDX-License-Identifier: GPL-2.0
/*
 * What only the host can do to the heaps of src/device/bench/herlihy.c, as the linker sends it
 * their pauses: leave those out, and count attempts as in the paper's figures 5 and 6.
 */
#include <waitfree/heap.h>

#include "../../src/device/bench/workload.h"
#include "bench.h"

static __thread unsigned long failures, combines;
static bool pausing = true, announced_only;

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

static void destroy(void *heap)
{
	pausing = true;
	wf_heap_destroy(heap);
}

WF_OBJECT(lock_free, 0, WORKLOAD(PUSH_POP)->create(), destroy)
WF_OBJECT(simple, 0, (pausing = false, lock_free_create()), destroy)
WF_OBJECT(wait_free, 0, wf_heap_create(WF_HEAP_ARRAY_WAIT_FREE, 16, 0, GFP_KERNEL), destroy)
WF_OBJECT(skew, 0, WORKLOAD(HOLD_SKEW)->create(), destroy)

static void pairs(void *heap, struct wf_worker *worker, unsigned int operations)
{
	WORKLOAD(PUSH_POP)->write(heap, worker, operations);
}

const struct wf_workload no_backoff_workload = { simple_create, destroy, pairs };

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
	struct wf_heap_item item = { wf_next_random(worker), worker->count };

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
	item = (struct wf_heap_item){ item.key + wf_next_delay(worker), worker->count };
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
	struct round round = { .threads = threads, .operations = HERLIHY_PAIRS };

	printf("\nAttempts, in %u threads   push mean     most   pop mean     most\n", threads);
	for (f = 0; f < ARRAY_SIZE(forms); f++) {
		struct attempts push = {}, pop = {};

		announced_only = forms[f].announced_only;
		memset(tally, 0, sizeof(tally));
		round.workload = LOOP(forms[f].create, destroy, forms[f].loop);
		run_round(round);
		for (t = 0; t < threads; t++) {
			push.all += tally[t].push.all;
			push.most = max(push.most, tally[t].push.most);
			pop.all += tally[t].pop.all;
			pop.most = max(pop.most, tally[t].pop.most);
		}
		printf("%-24s %10.3f %8lu %10.3f %8lu\n", forms[f].name,
		       (double)push.all / HERLIHY_PAIRS, push.most, (double)pop.all / HERLIHY_PAIRS,
		       pop.most);
	}
}
