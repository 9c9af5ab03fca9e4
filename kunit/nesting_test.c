// SPDX-License-Identifier: GPL-2.0
/*
 * Operations inside operations, at a known step.  An aggregate that breaks the
 * rule of purity stands in for an interrupt: it runs after a refresh has linked
 * and read, and before it stores.
 */
#include <waitfree/counter.h>
#include <waitfree/farray.h>
#include <waitfree/heap.h>
#include <waitfree/llsc.h>
#include <waitfree/percpu_snapshot.h>
#include <waitfree/pq.h>
#include <waitfree/snapshot.h>
#include <waitfree/spinlock.h>

#include "percpu_forms.h"

WF_TEST_OWNS(counter);
WF_TEST_OWNS(farray);
WF_TEST_OWNS(heap);
WF_TEST_OWNS(llsc);
WF_TEST_OWNS(llsc_wide);
WF_TEST_OWNS(percpu_snapshot);
WF_TEST_OWNS(pq);
WF_TEST_OWNS(snapshot);
WF_TEST_OWNS(spinlock);

/* The calls that need a participant. */
enum {
	SC, SC_WIDE, LL_WIDE, ADD, CHANGE, QUERY, SNAP, SCAN, INSERT, UPDATE, DELETE, FINDMIN,
	SET, SWAP, APPLY, STORE, COUNT, TOTALS, RAISE, LOWER, PUSH, CALLS = PUSH + WF_HEAP_SKEW + 1
};

static struct {
	struct wf_farray *array;
	struct wf_llsc *word;
	struct wf_llsc_wide *wide;
	struct wf_counter *counter;
	struct wf_percpu_counter *percpu;
	struct wf_percpu_snapshot *stats;
	struct wf_snapshot *snap, *stored;
	DECLARE_WF_SNAPSHOT(u64, typed);
	struct wf_pq *pq;
	struct wf_heap *heap[CALLS - PUSH];
	struct wf_spinlock *lock, *fair;
	struct wf_link wide_link;

	unsigned int depth;	/* writes in progress */
	unsigned int goal;	/* how deep to go; 0 once that was reached */
	int status[CALLS];
	s64 count, percpu_sum;
	u64 value, got;
	bool locked, fitted, overflowed;
} nest;

static void add_to(u64 *value, const u64 *delta)
{
	*value += *delta;
}

WF_SNAPSHOT_UPDATER(add_to, value, arg)

static void call_everything(void)
{
	struct wf_link link;
	u64 value = 1;
	unsigned int i;
	s64 sum;

	/* These need no participant. */
	nest.value = wf_ll(nest.word, &link);
	wf_snapshot_get(&nest.typed, &nest.got);
	nest.count = wf_counter_read(nest.counter);
	wf_percpu_counter_add(nest.percpu, 20);
	nest.fitted = wf_percpu_counter_limited_add(nest.percpu, 22, 2);
	nest.overflowed = wf_percpu_counter_limited_add(nest.percpu, 22, 1);
	nest.percpu_sum = wf_percpu_counter_sum(nest.percpu);
	scoped_guard(wf_spinlock_irqsave, nest.lock)
		scoped_guard(wf_spinlock, nest.fair)
			nest.locked = wf_vl(nest.word, &link);

	nest.status[SC] = wf_sc(nest.word, &link, 1);
	nest.status[SC_WIDE] = wf_sc_wide(nest.wide, &nest.wide_link, &value);
	nest.status[LL_WIDE] = wf_ll_wide(nest.wide, &link, &value);
	nest.status[ADD] = wf_counter_add(nest.counter, 1);
	nest.status[CHANGE] = wf_farray_write(nest.array, WF_NESTING_MAX, 1);
	nest.status[RAISE] = wf_farray_fetch_max(nest.array, WF_NESTING_MAX, 5, NULL);
	nest.status[LOWER] = wf_farray_fetch_min(nest.array, WF_NESTING_MAX, 1, NULL);
	nest.status[QUERY] = wf_farray_read(nest.array, &value, sizeof(value));
	nest.status[SNAP] = wf_snapshot_write(nest.snap, 0, 1);
	nest.status[SCAN] = wf_snapshot_scan(nest.snap, &value);
	nest.status[SET] = wf_snapshot_set(&nest.typed, &(u64){ 1 });
	nest.status[SWAP] = wf_snapshot_cmpxchg(&nest.typed, &(u64){ 1 }, &(u64){ 2 });
	nest.status[APPLY] = wf_snapshot_update(&nest.typed, add_to, &(u64){ 3 });
	nest.status[INSERT] = wf_pq_insert(nest.pq, 0, 1);
	nest.status[UPDATE] = wf_pq_update(nest.pq, 1, 2);
	nest.status[DELETE] = wf_pq_delete(nest.pq, 1);
	nest.status[FINDMIN] = wf_pq_findmin(nest.pq, NULL);
	nest.status[STORE] = wf_snapshot_store(nest.stored, &(u64){ 1 });
	nest.status[COUNT] = wf_percpu_snapshot_add(nest.stats, 1, &(u32){ 0 }, &(s64){ 1 });
	nest.status[TOTALS] = wf_percpu_snapshot_scan(nest.stats, &sum);
	for (i = 0; i < ARRAY_SIZE(nest.heap); i++)
		nest.status[PUSH + i] = wf_heap_push(nest.heap[i], &(struct wf_heap_item){});
}

static void write_one_deeper(void)
{
	nest.depth++;
	WARN_ON_ONCE(wf_farray_write(nest.array, nest.depth - 1, 1));
}

static void combine_and_interrupt(void *result, const void *next)
{
	wf_aggregate_sum.combine(result, next);
	if (!nest.goal)
		return;
	if (nest.depth < nest.goal) {
		write_one_deeper();
	} else {
		nest.goal = 0;
		call_everything();
	}
}

/* Make every call from inside @depth writes to one array. */
static void call_inside(struct kunit *test, unsigned int depth, int status)
{
	struct wf_aggregate f = { sizeof(s64), wf_aggregate_sum.lift, combine_and_interrupt };
	unsigned int i, done = !status;
	u64 value;
	s64 sum;

	memset(&nest, 0, sizeof(nest));
	nest.array = WF_TEST_OWN(test, farray, wf_farray_create(&f, 8, 0, GFP_KERNEL));
	nest.word = WF_TEST_OWN(test, llsc, wf_llsc_create(40, GFP_KERNEL));
	nest.wide = WF_TEST_OWN(test, llsc_wide, wf_llsc_wide_create(1, NULL, GFP_KERNEL));
	nest.counter = WF_TEST_OWN(test, counter, wf_counter_create(GFP_KERNEL));
	nest.snap = WF_TEST_OWN(test, snapshot, wf_snapshot_create(1, GFP_KERNEL));
	nest.stored = WF_TEST_OWN(test, snapshot, wf_snapshot_create(1, GFP_KERNEL));
	nest.stats = WF_TEST_OWN(test, percpu_snapshot, wf_percpu_snapshot_create(1, GFP_KERNEL));
	nest.pq = WF_TEST_OWN(test, pq, wf_pq_create(2, GFP_KERNEL));
	nest.lock = WF_TEST_OWN(test, spinlock,
				wf_spinlock_create(WF_SPINLOCK_DEFAULT, GFP_KERNEL));
	nest.fair = WF_TEST_OWN(test, spinlock, wf_spinlock_create(WF_SPINLOCK_FCFS, GFP_KERNEL));
	for (i = 0; i < ARRAY_SIZE(nest.heap); i++)
		nest.heap[i] = WF_TEST_OWN(test, heap, wf_heap_create(i, 1, 0, GFP_KERNEL));
	nest.percpu = new_percpu_counter(test);
	bring_to(test, nest.percpu, FRESH);
	KUNIT_EXPECT_EQ(test, wf_counter_add(nest.counter, 30), 0);
	KUNIT_EXPECT_EQ(test, wf_pq_insert(nest.pq, 1, 50), 0);
	KUNIT_ASSERT_EQ(test, wf_ll_wide(nest.wide, &nest.wide_link, &value), 0);

	KUNIT_ASSERT_EQ(test, wf_snapshot_init(&nest.typed, GFP_KERNEL), 0);
	wf_snapshot_set(&nest.typed, &(u64){ 60 });

	nest.goal = depth;
	write_one_deeper();

	wf_snapshot_get(&nest.typed, &value);
	wf_snapshot_exit(&nest.typed);
	KUNIT_EXPECT_EQ(test, nest.got, 60);
	KUNIT_EXPECT_EQ(test, value, done ? 5 : 60);

	for (i = 0; i < CALLS; i++)
		KUNIT_EXPECT_EQ_MSG(test, nest.status[i], status, "call %u", i);
	KUNIT_EXPECT_EQ(test, nest.value, 40);
	KUNIT_EXPECT_EQ(test, nest.count, 30);
	KUNIT_EXPECT_EQ(test, nest.percpu_sum, 22);
	KUNIT_EXPECT_TRUE(test, nest.fitted);
	KUNIT_EXPECT_FALSE(test, nest.overflowed);
	KUNIT_EXPECT_TRUE(test, nest.locked);

	KUNIT_ASSERT_EQ(test, wf_farray_read(nest.array, &value, sizeof(value)), 0);
	KUNIT_EXPECT_EQ(test, value, depth + done);
	KUNIT_EXPECT_EQ(test, wf_llsc_read(nest.word), done ? 1 : 40);
	KUNIT_ASSERT_EQ(test, wf_llsc_wide_read(nest.wide, &value), 0);
	KUNIT_EXPECT_EQ(test, value, done);
	KUNIT_EXPECT_EQ(test, wf_counter_read(nest.counter), 30 + done);
	KUNIT_ASSERT_EQ(test, wf_snapshot_scan(nest.snap, &value), 0);
	KUNIT_EXPECT_EQ(test, value, done);
	KUNIT_ASSERT_EQ(test, wf_snapshot_scan(nest.stored, &value), 0);
	KUNIT_EXPECT_EQ(test, value, done);
	KUNIT_ASSERT_EQ(test, wf_percpu_snapshot_scan(nest.stats, &sum), 0);
	KUNIT_EXPECT_EQ(test, sum, done);
	KUNIT_EXPECT_EQ(test, wf_pq_findmin(nest.pq, &value), done ? 0 : 1);
	KUNIT_EXPECT_EQ(test, value, done ? 1 : 50);
	for (i = 0; i < ARRAY_SIZE(nest.heap); i++)
		KUNIT_EXPECT_EQ(test, wf_heap_pop(nest.heap[i], NULL), done ? 0 : -ENOENT);
}

static void a_fourth_operation_works(struct kunit *test)
{
	call_inside(test, WF_NESTING_MAX - 1, 0);
}

static void a_fifth_is_refused_and_changes_nothing(struct kunit *test)
{
	call_inside(test, WF_NESTING_MAX, -EBUSY);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_fourth_operation_works),
	KUNIT_CASE(a_fifth_is_refused_and_changes_nothing),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_nesting",
	.test_cases = cases,
};

kunit_test_suite(suite);
