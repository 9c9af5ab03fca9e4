// SPDX-License-Identifier: GPL-2.0
#include <linux/cpu.h>
#include <linux/delay.h>
#include <linux/smp.h>
#include <waitfree/sharded_counter.h>

#include "suite.h"

WF_TEST_OWNS(sharded_counter);

static struct wf_sharded_counter *new_counter(struct kunit *test)
{
	return WF_TEST_OWN(test, sharded_counter, wf_sharded_counter_create(GFP_KERNEL));
}

static s64 value_of(void *counter)
{
	s64 value;

	return wf_sharded_counter_read(counter, &value) ?: value;
}

/* Some epochs have no add, and some have several. */
static void follows_model(struct kunit *test)
{
	struct wf_sharded_counter *counter = new_counter(test);
	struct rnd_state random;
	unsigned int step;
	u64 model = 0;

	wf_test_seed(&random, 0);
	for (step = 0; step < MODEL_STEPS; step++) {
		u64 delta = wf_test_value(&random);

		if (wf_test_below(&random, 2)) {
			KUNIT_ASSERT_EQ(test, value_of(counter), (s64)model);
		} else {
			KUNIT_ASSERT_EQ(test, wf_sharded_counter_add(counter, delta), 0);
			model += delta;
		}
	}
}

static void is_created_without_blocking(struct kunit *test)
{
	struct wf_sharded_counter *counter;

	/* An error path may destroy whatever it got. */
	wf_sharded_counter_destroy(NULL);
	wf_sharded_counter_destroy(ERR_PTR(-ENOMEM));

	WF_EXPECT_ATOMIC_CREATE(test, sharded_counter, 0, wf_sharded_counter_create(GFP_NOWAIT));
	counter = WF_TEST_OWN(test, sharded_counter, wf_sharded_counter_create(GFP_ATOMIC));
	KUNIT_EXPECT_EQ(test, wf_sharded_counter_add(counter, -3), 0);
	KUNIT_EXPECT_EQ(test, value_of(counter), -3);
}

static void add_seven_and_read(void *counter)
{
	WARN_ON_ONCE(wf_sharded_counter_add(counter, 7));
	value_of(counter);
}

/* The CPU that goes has both a count and the last result. */
static void keeps_an_offline_cpus_adds(struct kunit *test)
{
	struct wf_sharded_counter *counter = new_counter(test);
	unsigned int cpu = cpumask_last(cpu_online_mask);

	if (!cpu)
		kunit_skip(test, "needs two CPUs");
	smp_call_function_single(cpu, add_seven_and_read, counter, true);
	KUNIT_ASSERT_EQ(test, remove_cpu(cpu), 0);
	KUNIT_EXPECT_EQ(test, wf_sharded_counter_add(counter, -100), 0);
	KUNIT_EXPECT_EQ(test, value_of(counter), -93);
	KUNIT_ASSERT_EQ(test, add_cpu(cpu), 0);
	smp_call_function_single(cpu, add_seven_and_read, counter, true);
	KUNIT_EXPECT_EQ(test, value_of(counter), -86);
}

static int tally_add(void *object, struct actor *actor)
{
	return wf_sharded_counter_add(object, 1);
}

static void storm(struct kunit *test)
{
	static const struct tally_ops ops = { tally_add, value_of };

	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, new_counter(test)));
}

static void relay_add(void *counter, int delta)
{
	WARN_ON_ONCE(wf_sharded_counter_add(counter, delta));
}

static void storm_of_both_signs(struct kunit *test)
{
	static const struct relay_ops ops = { relay_add, value_of };

	WF_EXPECT_NO_FAULT(test, relay_run(test, &ops, new_counter(test)));
}

static void plain_add(void *object, int delta)
{
	atomic_t *counts = object;

	atomic_add(delta, &counts[raw_smp_processor_id() % STORM_CPUS]);
}

static s64 plain_sum(void *object)
{
	atomic_t *counts = object;
	unsigned int cpu;
	s64 sum = 0;

	for (cpu = 0; cpu < STORM_CPUS; cpu++) {
		sum += atomic_read(&counts[cpu]);
		udelay(1);
	}
	return sum;
}

static void that_storm_catches_a_plain_sum(struct kunit *test)
{
	static const struct relay_ops ops = { plain_add, plain_sum, .control = true };
	atomic_t counts[STORM_CPUS] = {};

	KUNIT_EXPECT_NOT_NULL(test, relay_run(test, &ops, counts));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(follows_model),
	KUNIT_CASE(is_created_without_blocking),
	KUNIT_CASE(keeps_an_offline_cpus_adds),
	KUNIT_CASE_SLOW(storm),
	KUNIT_CASE_SLOW(storm_of_both_signs),
	KUNIT_CASE_SLOW(that_storm_catches_a_plain_sum),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_sharded_counter",
	.test_cases = cases,
};

kunit_test_suite(suite);
