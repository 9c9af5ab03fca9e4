// SPDX-License-Identifier: GPL-2.0
/* The storms can fail: each must catch an object that is broken on purpose. */
#include <linux/delay.h>
#include <waitfree/counter.h>

#include "suite.h"

WF_TEST_OWNS(counter);

static int racy_add(void *object, struct actor *actor)
{
	s64 count = atomic64_read(object);

	udelay(1);
	atomic64_set(object, count + 1);
	return 0;
}

static int exact_add(void *object, struct actor *actor)
{
	atomic64_inc(object);
	return 0;
}

static s64 exact_read(void *object)
{
	return atomic64_read(object);
}

/* Right everywhere but in an NMI. */
static s64 nmi_blind_read(void *object)
{
	return in_nmi() ? 0 : atomic64_read(object);
}

static void catches_lost_adds(struct kunit *test)
{
	static const struct tally_ops ops = { racy_add, exact_read, .control = true };
	atomic64_t count = ATOMIC64_INIT(0);

	KUNIT_EXPECT_NOT_NULL(test, tally_run(test, &ops, &count));
}

static void catches_a_fault_in_nmi(struct kunit *test)
{
	static const struct tally_ops ops = { exact_add, nmi_blind_read, .control = true };
	atomic64_t count = ATOMIC64_INIT(0);

	KUNIT_EXPECT_NOT_NULL(test, tally_run(test, &ops, &count));
}

/* A true counter, so that there is code to probe, but not told of what a probe adds. */
static int probe_deaf_add(void *object, struct actor *actor)
{
	return actor->id % STORM_CONTEXTS == STORM_PROBE ? 0 : wf_counter_add(object, 1);
}

static s64 counter_read(void *object)
{
	return wf_counter_read(object);
}

static void catches_a_fault_in_a_probe(struct kunit *test)
{
	static const struct tally_ops ops = { probe_deaf_add, counter_read, .control = true };
	struct wf_counter *counter = WF_TEST_OWN(test, counter, wf_counter_create(GFP_KERNEL));

	if (!HAVE_PROBES)
		kunit_skip(test, "needs kprobes, and waitfree as a module");
	KUNIT_EXPECT_NOT_NULL(test, tally_run(test, &ops, counter));
}

static int take_regardless(void *object, struct actor *actor)
{
	return 0;
}

static void give_nothing(void *object, struct actor *actor, unsigned int place)
{
}

static void catches_two_holders(struct kunit *test)
{
	static const struct exclusion_ops ops = {
		take_regardless, give_nothing, .no_nmi = true, .control = true
	};

	KUNIT_EXPECT_NOT_NULL(test, exclusion_run(test, &ops, NULL));
}

static struct kunit_case cases[] = {
	KUNIT_CASE_SLOW(catches_lost_adds),
	KUNIT_CASE_SLOW(catches_a_fault_in_nmi),
	KUNIT_CASE_SLOW(catches_a_fault_in_a_probe),
	KUNIT_CASE_SLOW(catches_two_holders),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_storm",
	.test_cases = cases,
};

kunit_test_suite(suite);
