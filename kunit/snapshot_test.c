// SPDX-License-Identifier: GPL-2.0
#include <waitfree/snapshot.h>

#include "suite.h"

WF_TEST_OWNS(snapshot);

static struct wf_snapshot *new_snapshot(struct kunit *test, unsigned int m)
{
	return WF_TEST_OWN(test, snapshot, wf_snapshot_create(m, GFP_KERNEL));
}

static void change_at_random(struct kunit *test, struct wf_snapshot *snap, unsigned int i,
			     u64 *model, struct rnd_state *random)
{
	u64 value = wf_test_value(random), before = *model, old = ~before;

	switch (wf_test_below(random, 5)) {
	case 0:
		KUNIT_ASSERT_EQ(test, wf_snapshot_write(snap, i, value), 0);
		old = before;
		break;
	case 1:
		KUNIT_ASSERT_EQ(test, wf_snapshot_fetch_add(snap, i, value, &old), 0);
		value += before;
		break;
	case 2:
		KUNIT_ASSERT_EQ(test, wf_snapshot_xchg(snap, i, value, &old), 0);
		break;
	case 3:
		KUNIT_ASSERT_EQ(test, wf_snapshot_cas(snap, i, before, value, &old), 0);
		break;
	default:
		KUNIT_ASSERT_EQ(test, wf_snapshot_cas(snap, i, before + 1, value, &old), -EAGAIN);
		value = before;
	}
	KUNIT_ASSERT_EQ(test, old, before);
	*model = value;
}

static void follow_model(struct kunit *test, unsigned int m, unsigned int steps)
{
	u64 *model = kunit_kcalloc(test, m, sizeof(u64), GFP_KERNEL);
	u64 *values = kunit_kcalloc(test, m, sizeof(u64), GFP_KERNEL);
	struct wf_snapshot *snap = new_snapshot(test, m);
	struct rnd_state random;

	KUNIT_ASSERT_TRUE(test, model && values);
	wf_test_seed(&random, m);
	while (steps--) {
		unsigned int i = steps ? wf_test_below(&random, m) : m - 1;

		change_at_random(test, snap, i, &model[i], &random);
		KUNIT_ASSERT_EQ(test, wf_snapshot_scan(snap, values), 0);
		KUNIT_ASSERT_MEMEQ(test, values, model, m * sizeof(u64));
	}
}

static void follows_model(struct kunit *test)
{
	unsigned int m;

	for (m = 1; m <= 13; m++)
		follow_model(test, m, MODEL_STEPS / 8);
	follow_model(test, WF_SNAPSHOT_MAX, 50);
}

static void refuses_bad_input(struct kunit *test)
{
	struct wf_snapshot *snap = new_snapshot(test, 2);
	u64 values[2], old = 5;

	KUNIT_EXPECT_EQ(test, wf_snapshot_write(snap, 2, 1), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_snapshot_fetch_add(snap, UINT_MAX, 1, &old), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_snapshot_xchg(snap, 2, 1, &old), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_snapshot_cas(snap, 2, 0, 1, &old), -EINVAL);
	KUNIT_ASSERT_EQ(test, wf_snapshot_scan(snap, values), 0);
	KUNIT_EXPECT_EQ(test, values[0] | values[1], 0);
	KUNIT_EXPECT_EQ(test, old, 5);

	WF_EXPECT_ERR(test, wf_snapshot_create(0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ATOMIC_CREATE(test, snapshot, wf_snapshot_footprint(7),
				wf_snapshot_create(7, GFP_ATOMIC));
	WF_EXPECT_ERR(test, wf_snapshot_create(4096, GFP_ATOMIC), -EINVAL);
	WF_EXPECT_ERR(test, wf_snapshot_create(WF_SNAPSHOT_MAX + 1, GFP_KERNEL), -E2BIG);
	wf_snapshot_destroy(NULL);
	wf_snapshot_destroy(ERR_PTR(-ENOMEM));
}

/* An actor raises its first word and then its second, so they differ by 0 or 1. */
static int tally_add(void *object, struct actor *actor)
{
	return wf_snapshot_fetch_add(object, actor->id, 1, &actor->seen) ?:
	       wf_snapshot_write(object, STORM_ACTORS + actor->id, actor->seen + 1);
}

static s64 tally_read(void *object)
{
	u64 word[2 * STORM_ACTORS];
	s64 count = 0;
	unsigned int i;

	if (wf_snapshot_scan(object, word))
		return -1;
	for (i = 0; i < STORM_ACTORS; i++) {
		if (word[i] - word[STORM_ACTORS + i] > 1)
			return -1;
		count += word[STORM_ACTORS + i];
	}
	return count;
}

static void storm(struct kunit *test)
{
	static const struct tally_ops ops = { tally_add, tally_read };

	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, new_snapshot(test, 2 * STORM_ACTORS)));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(follows_model),
	KUNIT_CASE(refuses_bad_input),
	KUNIT_CASE_SLOW(storm),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_snapshot",
	.test_cases = cases,
};

kunit_test_suite(suite);
