// SPDX-License-Identifier: GPL-2.0
#include <linux/cpu.h>
#include <linux/smp.h>
#include <waitfree/counter.h>

#include "suite.h"

WF_TEST_OWNS(counter);

static struct wf_counter *new_counter(struct kunit *test)
{
	return WF_TEST_OWN(test, counter, wf_counter_create(GFP_KERNEL));
}

static void follows_model(struct kunit *test)
{
	struct wf_counter *counter = new_counter(test);
	struct rnd_state random;
	unsigned int step;
	u64 model = 0;

	wf_test_seed(&random, 0);
	for (step = 0; step < MODEL_STEPS; step++) {
		u64 delta = wf_test_value(&random);

		KUNIT_ASSERT_EQ(test, wf_counter_read(counter), (s64)model);
		KUNIT_ASSERT_EQ(test, wf_counter_add(counter, delta), 0);
		model += delta;
	}
}

static void wraps(struct kunit *test)
{
	struct wf_counter *counter = new_counter(test);

	KUNIT_EXPECT_EQ(test, wf_counter_add(counter, S64_MAX), 0);
	KUNIT_EXPECT_EQ(test, wf_counter_add(counter, 1), 0);
	KUNIT_EXPECT_EQ(test, wf_counter_read(counter), S64_MIN);
	KUNIT_EXPECT_EQ(test, wf_counter_add(counter, S64_MIN), 0);
	KUNIT_EXPECT_EQ(test, wf_counter_read(counter), 0);
}

/* With a 16-byte swap, small adds go to a field of the root's tag until it is full. */
static void small_adds_carry_over(struct kunit *test)
{
	struct wf_counter *counter = new_counter(test);
	s64 delta, model = 0;
	unsigned int step;

	for (delta = -130; delta <= 130; delta++) {
		for (step = 0; step < 130; step++) {
			KUNIT_ASSERT_EQ(test, wf_counter_add(counter, delta), 0);
			model += delta;
			KUNIT_ASSERT_EQ(test, wf_counter_read(counter), model);
		}
	}
}

static void is_created_without_blocking(struct kunit *test)
{
	struct wf_counter *counter;

	/* An error path may destroy whatever it got. */
	wf_counter_destroy(NULL);
	wf_counter_destroy(ERR_PTR(-ENOMEM));

	WF_EXPECT_ATOMIC_CREATE(test, counter, 0, wf_counter_create(GFP_NOWAIT));
	counter = WF_TEST_OWN(test, counter, wf_counter_create(GFP_ATOMIC));
	KUNIT_EXPECT_EQ(test, wf_counter_add(counter, -3), 0);
	KUNIT_EXPECT_EQ(test, wf_counter_read(counter), -3);
}

static void add_seven(void *counter)
{
	WARN_ON_ONCE(wf_counter_add(counter, 7));
}

/* The CPU that goes is the last to have stored, so a tagged root has the value in its slot. */
static void keeps_an_offline_cpus_adds(struct kunit *test)
{
	struct wf_counter *counter = new_counter(test);
	unsigned int cpu = cpumask_last(cpu_online_mask);

	if (!cpu)
		kunit_skip(test, "needs two CPUs");
	smp_call_function_single(cpu, add_seven, counter, true);
	KUNIT_ASSERT_EQ(test, remove_cpu(cpu), 0);
	KUNIT_EXPECT_EQ(test, wf_counter_read(counter), 7);
	KUNIT_EXPECT_EQ(test, wf_counter_add(counter, 100), 0);
	KUNIT_EXPECT_EQ(test, wf_counter_read(counter), 107);
	KUNIT_ASSERT_EQ(test, add_cpu(cpu), 0);
	smp_call_function_single(cpu, add_seven, counter, true);
	KUNIT_EXPECT_EQ(test, wf_counter_read(counter), 114);
}

static int tally_add(void *object, struct actor *actor)
{
	return wf_counter_add(object, 1);
}

static s64 tally_read(void *object)
{
	return wf_counter_read(object);
}

static void storm(struct kunit *test)
{
	static const struct tally_ops ops = { tally_add, tally_read };

	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, new_counter(test)));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(follows_model),
	KUNIT_CASE(wraps),
	KUNIT_CASE(small_adds_carry_over),
	KUNIT_CASE(is_created_without_blocking),
	KUNIT_CASE(keeps_an_offline_cpus_adds),
	KUNIT_CASE_SLOW(storm),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_counter",
	.test_cases = cases,
};

kunit_test_suite(suite);
