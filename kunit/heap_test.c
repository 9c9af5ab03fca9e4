// SPDX-License-Identifier: GPL-2.0
#include <linux/string.h>
#include <waitfree/heap.h>

#include "suite.h"

WF_TEST_OWNS(heap);

#define CAPACITY	40

static const enum wf_heap_kind kinds[] = { WF_HEAP_ARRAY, WF_HEAP_ARRAY_WAIT_FREE, WF_HEAP_SKEW };

static void describe(const enum wf_heap_kind *kind, char *text)
{
	static const char *const names[] = { "array", "wait-free array", "skew" };

	strscpy(text, names[*kind], KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(kinds, kinds, describe);

static enum wf_heap_kind kind_of(struct kunit *test)
{
	return *(const enum wf_heap_kind *)test->param_value;
}

static struct wf_heap *new_heap(struct kunit *test, unsigned int capacity)
{
	return WF_TEST_OWN(test, heap, wf_heap_create(kind_of(test), capacity, 0, GFP_KERNEL));
}

static bool before(struct wf_heap_item a, struct wf_heap_item b)
{
	return a.key != b.key ? a.key < b.key : a.value < b.value;
}

static void follows_the_model(struct kunit *test)
{
	struct wf_heap *heap = new_heap(test, CAPACITY);
	struct wf_heap_item sorted[CAPACITY], item, peeked;	/* the least is last */
	unsigned int count = 0, step, i;
	struct rnd_state random;

	wf_test_seed(&random, 0);
	for (step = 0; step < MODEL_STEPS; step++) {
		/* It fills and empties by turns. */
		if (wf_test_below(&random, 4) < (step / 200 % 2 ? 1 : 3)) {
			item.key = wf_test_value(&random);
			item.value = wf_test_value(&random);
			KUNIT_ASSERT_EQ(test, wf_heap_push(heap, &item),
					count < CAPACITY ? 0 : -ENOSPC);
			if (count == CAPACITY)
				continue;
			for (i = count++; i && before(sorted[i - 1], item); i--)
				sorted[i] = sorted[i - 1];
			sorted[i] = item;
			continue;
		}
		KUNIT_ASSERT_EQ(test, wf_heap_peek(heap, NULL), count ? 0 : -ENOENT);
		KUNIT_ASSERT_EQ(test, wf_heap_peek(heap, &peeked), count ? 0 : -ENOENT);
		KUNIT_ASSERT_EQ(test, wf_heap_pop(heap, &item), count ? 0 : -ENOENT);
		if (count) {
			KUNIT_ASSERT_MEMEQ(test, &peeked, &sorted[--count], sizeof(item));
			KUNIT_ASSERT_MEMEQ(test, &item, &peeked, sizeof(item));
		}
	}
}

static void push_key(struct kunit *test, struct wf_heap *heap, u64 key)
{
	KUNIT_ASSERT_EQ(test, wf_heap_push(heap, &(struct wf_heap_item){ key, ~key }), 0);
}

/*
 * Sleator and Tarjan's worst case.  Keys that spread from the middle leave a skew
 * heap with half of them on one path, all of which the greatest key must pass.
 */
static void holds_its_capacity_in_the_worst_order(struct kunit *test)
{
	unsigned int i, half = kind_of(test) == WF_HEAP_SKEW ? 2000 : WF_ARRAY_HEAP_MAX / 2;
	struct wf_heap *heap = new_heap(test, 2 * half + 1);
	struct wf_heap_item item = {};

	for (i = 0; i < half; i++) {
		push_key(test, heap, half - 1 - i);
		push_key(test, heap, half + i);
	}
	push_key(test, heap, 2 * half);
	KUNIT_EXPECT_EQ(test, wf_heap_push(heap, &item), -ENOSPC);
	for (i = 0; i <= 2 * half; i++) {
		KUNIT_ASSERT_EQ(test, wf_heap_pop(heap, &item), 0);
		KUNIT_ASSERT_EQ(test, item.key, i);
		KUNIT_ASSERT_EQ(test, item.value, ~item.key);
	}
	KUNIT_EXPECT_EQ(test, wf_heap_pop(heap, NULL), -ENOENT);
}

static void refuses_bad_input(struct kunit *test)
{
	enum wf_heap_kind kind = kind_of(test);
	unsigned int most = kind == WF_HEAP_SKEW ? WF_SKEW_HEAP_MAX : WF_ARRAY_HEAP_MAX;

	WF_EXPECT_ERR(test, wf_heap_create(kind, 0, 0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_heap_create(kind, most + 1, 0, GFP_KERNEL), -E2BIG);
	WF_EXPECT_ERR(test, wf_heap_create(kind, UINT_MAX, 0, GFP_KERNEL), -E2BIG);
	WF_EXPECT_ERR(test, wf_heap_create(kind, 1, WF_CALLERS_MAX + 1, GFP_KERNEL),
		      kind == WF_HEAP_ARRAY_WAIT_FREE ? -E2BIG : -EINVAL);
	WF_EXPECT_ERR(test, wf_heap_create(kind, 1, 0, GFP_ATOMIC), -EINVAL);
	WF_EXPECT_ERR(test, wf_heap_create(WF_HEAP_SKEW + 1, 1, 0, GFP_KERNEL), -EINVAL);
	KUNIT_EXPECT_GT(test, wf_heap_footprint(kind, most, 0), 0);
	wf_heap_destroy(NULL);
	wf_heap_destroy(ERR_PTR(-ENOMEM));
}

/* The heap holds a token for each place.  One that is lost or doubled shows. */
static int take(void *heap, struct actor *actor)
{
	struct wf_heap_item item;

	return wf_heap_pop(heap, &item) ?: item.value;
}

static void give(void *heap, struct actor *actor, unsigned int place)
{
	struct wf_heap_item item = { wf_test_value(&actor->random), place };

	WARN_ON_ONCE(wf_heap_push(heap, &item));
}

static void storm(struct kunit *test)
{
	static const struct exclusion_ops ops = { take, give };
	struct wf_heap *heap = new_heap(test, STORM_ACTORS);
	unsigned long left = 0;
	struct wf_heap_item item = {};

	for (; item.value < STORM_ACTORS; item.value++)
		KUNIT_ASSERT_EQ(test, wf_heap_push(heap, &item), 0);
	WF_EXPECT_NO_FAULT(test, exclusion_run(test, &ops, heap));
	while (!wf_heap_pop(heap, &item))
		left += BIT(item.value % STORM_ACTORS);
	KUNIT_EXPECT_EQ(test, left, BIT(STORM_ACTORS) - 1);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(follows_the_model, kinds_gen_params),
	KUNIT_CASE_PARAM(holds_its_capacity_in_the_worst_order, kinds_gen_params),
	KUNIT_CASE_PARAM(refuses_bad_input, kinds_gen_params),
	KUNIT_CASE_PARAM_ATTR(storm, kinds_gen_params, { .speed = KUNIT_SPEED_SLOW }),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_heap",
	.test_cases = cases,
};

kunit_test_suite(suite);
