// SPDX-License-Identifier: GPL-2.0
#include <linux/jiffies.h>
#include <waitfree/llsc.h>
#include <waitfree/pq.h>

#include "suite.h"

WF_TEST_OWNS(pq);

/* More ids than this, inserted first, use up the short cuts to the root. */
#define NAMES	7

static struct wf_pq *new_pq(struct kunit *test, unsigned int n)
{
	return WF_TEST_OWN(test, pq, wf_pq_create(n, GFP_KERNEL));
}

static void expect_min(struct kunit *test, struct wf_pq *pq, int id, u64 key)
{
	u64 found = ~key;

	KUNIT_ASSERT_EQ(test, wf_pq_first(pq, NULL), id);
	KUNIT_ASSERT_EQ(test, wf_pq_findmin(pq, &found), id);
	KUNIT_ASSERT_EQ(test, found, id < 0 ? ~key : key);
}

#define MODEL_IDS	80

static bool comes_after(u64 a, u64 b, unsigned int order)
{
	if (order & WF_PQ_GREATEST)
		swap(a, b);
	return order & WF_PQ_WRAPPING ? time_after64(a, b) : a > b;
}

/* Up to MODEL_IDS ids, spread over all @n. */
static void follow_model(struct kunit *test, unsigned int n, unsigned int order)
{
	unsigned int ids = min(n, MODEL_IDS), stride = n / ids, step, i;
	struct wf_pq *pq = WF_TEST_OWN(test, pq, wf_pq_create_ordered(n, order, GFP_KERNEL));
	bool present[MODEL_IDS] = {};
	struct rnd_state random;
	u64 key[MODEL_IDS];

	wf_test_seed(&random, n);
	for (step = 0; step < MODEL_STEPS; step++) {
		/* The queue fills and drains by turns. */
		bool draining = step / 500 % 2 && wf_test_below(&random, 8);
		unsigned int choice = draining ? 0 : wf_test_below(&random, 4), id;
		u64 value = wf_test_value(&random);
		int least = -ENOENT;

		/* Times stay within 2^63, on both sides of 0. */
		if (order & WF_PQ_WRAPPING)
			value = (s64)value >> 2;
		i = wf_test_below(&random, ids);
		id = n - 1 - i * stride;
		if (choice == 0) {
			KUNIT_ASSERT_EQ(test, wf_pq_delete(pq, id), present[i] ? 0 : -ENOENT);
			present[i] = false;
		} else if (choice == 1) {
			KUNIT_ASSERT_EQ(test, wf_pq_update(pq, id, value),
					present[i] ? 0 : -ENOENT);
			key[i] = value;
		} else {
			KUNIT_ASSERT_EQ(test, wf_pq_insert(pq, id, value),
					present[i] ? -EEXIST : 0);
			key[i] = present[i] ? key[i] : value;
			present[i] = true;
		}

		for (i = 0; i < ids; i++)
			if (present[i] && (least < 0 || !comes_after(key[i], key[least], order)))
				least = i;
		if (least < 0)
			expect_min(test, pq, -ENOENT, 0);
		else
			expect_min(test, pq, n - 1 - least * stride, key[least]);
	}
}

static void follows_model(struct kunit *test)
{
	static const unsigned int sizes[] = { 1, 7, 8, 9, 64, 65, 513, 65536 };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(sizes); i++)
		follow_model(test, sizes[i], 0);
}

static void follows_model_in_other_orders(struct kunit *test)
{
	unsigned int order;

	for (order = 1; order <= (WF_PQ_GREATEST | WF_PQ_WRAPPING); order++) {
		follow_model(test, 8, order);
		follow_model(test, 513, order);
	}
	WF_EXPECT_ERR(test, wf_pq_create_ordered(1, order, GFP_KERNEL), -EINVAL);
}

/* The greatest key is a key, and ties go to the lower id wherever it sits. */
static void extreme_keys(struct kunit *test)
{
	const unsigned int n = 3 * NAMES;
	struct wf_pq *pq = new_pq(test, n);
	unsigned int id;

	for (id = n; id--;) {
		KUNIT_ASSERT_EQ(test, wf_pq_insert(pq, id, U64_MAX), 0);
		expect_min(test, pq, id, U64_MAX);
	}
	KUNIT_ASSERT_EQ(test, wf_pq_update(pq, n - 1, 0), 0);
	expect_min(test, pq, n - 1, 0);
	KUNIT_ASSERT_EQ(test, wf_pq_update(pq, n - 1, U64_MAX), 0);
	for (id = 0; id < n; id++) {
		expect_min(test, pq, id, U64_MAX);
		KUNIT_ASSERT_EQ(test, wf_pq_delete(pq, id), 0);
	}
	expect_min(test, pq, -ENOENT, 0);
}

static void largest(struct kunit *test)
{
	struct wf_pq *pq = new_pq(test, WF_PQ_MAX);
	unsigned int id;

	for (id = 0; id < NAMES; id++)
		KUNIT_EXPECT_EQ(test, wf_pq_insert(pq, id, 2), 0);
	KUNIT_EXPECT_EQ(test, wf_pq_insert(pq, WF_PQ_MAX - 1, 1), 0);
	expect_min(test, pq, WF_PQ_MAX - 1, 1);
}

static void refuses_bad_input(struct kunit *test)
{
	struct wf_pq *pq = new_pq(test, 2);

	KUNIT_EXPECT_EQ(test, wf_pq_insert(pq, 2, 0), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_pq_update(pq, 2, 0), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_pq_delete(pq, UINT_MAX), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_pq_findmin(pq, NULL), -ENOENT);
	WF_EXPECT_ERR(test, wf_pq_create(0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ATOMIC_CREATE(test, pq, wf_pq_footprint(64),
				wf_pq_create(64, GFP_ATOMIC));
	WF_EXPECT_ERR(test, wf_pq_create(65536, GFP_ATOMIC), -EINVAL);
	WF_EXPECT_ERR(test, wf_pq_create(WF_PQ_MAX + 1, GFP_KERNEL), -E2BIG);
	wf_pq_destroy(NULL);
	wf_pq_destroy(ERR_PTR(-ENOMEM));
}

/* With pairs, which make an LL/SC word one cache line, release 1.1 allowed almost so many ids. */
static void large_in_atomic_context(struct kunit *test)
{
	long footprint = wf_llsc_footprint() > SMP_CACHE_BYTES ? wf_pq_footprint(1700) : 0;

	WF_EXPECT_ATOMIC_CREATE(test, pq, footprint, wf_pq_create(1700, GFP_ATOMIC));
}

/*
 * Each actor has an id, and keys that end in that id.  One more id stays in the
 * queue with a key above them all, so that it is never empty.
 */
#define ID_STRIDE	5
#define STORM_IDS	(STORM_ACTORS * ID_STRIDE + 1)
#define KEY(rank, id)	((u64)(rank) << 32 | (id))
#define RESIDENT	(STORM_IDS - 1)

struct pq_storm {
	struct storm storm;
	struct wf_pq *pq;
	int (*update)(struct wf_pq *pq, unsigned int id, u64 key);
};

static const char *operate(struct storm *storm, struct actor *actor)
{
	struct pq_storm *s = container_of(storm, struct pq_storm, storm);
	unsigned int id = actor->id * ID_STRIDE;
	u64 key = KEY(1 + wf_test_below(&actor->random, 8), id), least;
	int err, first;

	if (!actor->seen) {
		err = wf_pq_insert(s->pq, id, key);
	} else if (wf_test_below(&actor->random, 2)) {
		err = s->update(s->pq, id, key);
	} else {
		err = wf_pq_delete(s->pq, id);
		key = 0;
	}
	actor->seen = key;

	first = wf_pq_findmin(s->pq, &least);
	if (err || first < 0)
		return "a call failed";
	if (lower_32_bits(least) != first)
		return "the least key came with another's id";
	if (first == id && least != key)
		return "findmin returned a key that had been replaced";
	if (key && least > key)
		return "findmin missed a key";
	return NULL;
}

static const char *run_storm(struct kunit *test, struct pq_storm *s, unsigned int residents)
{
	unsigned int id;

	s->storm.operate = operate;
	s->pq = new_pq(test, STORM_IDS + NAMES);
	for (id = RESIDENT; id < RESIDENT + residents; id++)
		KUNIT_EXPECT_EQ(test, wf_pq_insert(s->pq, id, KEY(100, id)), 0);
	return storm_run(test, &s->storm);
}

static void storm_near_the_root(struct kunit *test)
{
	struct pq_storm s = { .update = wf_pq_update };

	WF_EXPECT_NO_FAULT(test, run_storm(test, &s, 1));
}

static void storm_in_the_tree(struct kunit *test)
{
	struct pq_storm s = { .update = wf_pq_update };

	WF_EXPECT_NO_FAULT(test, run_storm(test, &s, NAMES));
}

static int lost_update(struct wf_pq *pq, unsigned int id, u64 key)
{
	return 0;
}

static void storm_catches_lost_updates(struct kunit *test)
{
	struct pq_storm s = { .storm.control = true, .update = lost_update };

	KUNIT_EXPECT_NOT_NULL(test, run_storm(test, &s, 1));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(follows_model),
	KUNIT_CASE(follows_model_in_other_orders),
	KUNIT_CASE(extreme_keys),
	KUNIT_CASE(largest),
	KUNIT_CASE(refuses_bad_input),
	KUNIT_CASE(large_in_atomic_context),
	KUNIT_CASE_SLOW(storm_near_the_root),
	KUNIT_CASE_SLOW(storm_in_the_tree),
	KUNIT_CASE_SLOW(storm_catches_lost_updates),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_pq",
	.test_cases = cases,
};

kunit_test_suite(suite);
