// SPDX-License-Identifier: GPL-2.0
#include <waitfree/renaming.h>

#include "suite.h"

WF_TEST_OWNS(renaming);

#define NAMES	9

static struct wf_renaming *new_renaming(struct kunit *test, unsigned int names)
{
	return WF_TEST_OWN(test, renaming, wf_renaming_create(names, GFP_KERNEL));
}

static void follows_model(struct kunit *test)
{
	struct wf_renaming *renaming = new_renaming(test, NAMES);
	struct rnd_state random;
	unsigned long taken = 0;
	unsigned int step;

	wf_test_seed(&random, 0);
	for (step = 0; step < MODEL_STEPS; step++) {
		int name = ffz(taken);

		if (wf_test_below(&random, 5) < 2) {
			KUNIT_ASSERT_EQ(test, wf_renaming_acquire(renaming),
					name < NAMES ? name : -ENOSPC);
			taken |= BIT(name) & (BIT(NAMES) - 1);
		} else {
			name = wf_test_below(&random, NAMES);
			KUNIT_ASSERT_EQ(test, wf_renaming_release(renaming, name),
					taken & BIT(name) ? 0 : -ENOENT);
			taken &= ~BIT(name);
		}
	}
}

static void refuses_bad_input(struct kunit *test)
{
	struct wf_renaming *renaming = new_renaming(test, WF_RENAMING_MAX);

	KUNIT_EXPECT_EQ(test, wf_renaming_release(renaming, WF_RENAMING_MAX), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_renaming_release(renaming, WF_RENAMING_MAX - 1), -ENOENT);
	WF_EXPECT_ERR(test, wf_renaming_create(0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ATOMIC_CREATE(test, renaming, wf_renaming_footprint(1),
				wf_renaming_create(1, GFP_ATOMIC));
	WF_EXPECT_ERR(test, wf_renaming_create(WF_RENAMING_MAX + 1, GFP_KERNEL), -E2BIG);
	wf_renaming_destroy(NULL);
	wf_renaming_destroy(ERR_PTR(-ENOMEM));
}

static int take(void *object, struct actor *actor)
{
	int name = wf_renaming_acquire(object);

	/* There are names to spare, so a refusal is a fault: make it look like one. */
	return name < 0 ? INT_MAX : name;
}

static void give(void *object, struct actor *actor, unsigned int name)
{
	WARN_ON_ONCE(wf_renaming_release(object, name));
}

static void storm(struct kunit *test)
{
	static const struct exclusion_ops ops = { take, give };

	WF_EXPECT_NO_FAULT(test, exclusion_run(test, &ops, new_renaming(test, 4 * STORM_ACTORS)));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(follows_model),
	KUNIT_CASE(refuses_bad_input),
	KUNIT_CASE_SLOW(storm),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_renaming",
	.test_cases = cases,
};

kunit_test_suite(suite);
