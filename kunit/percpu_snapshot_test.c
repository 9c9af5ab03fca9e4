// SPDX-License-Identifier: GPL-2.0
#include <linux/cpu.h>
#include <linux/delay.h>
#include <linux/smp.h>
#include <waitfree/percpu_snapshot.h>

#include "suite.h"

WF_TEST_OWNS(percpu_snapshot);

static struct wf_percpu_snapshot *new_snapshot(struct kunit *test, unsigned int m)
{
	return WF_TEST_OWN(test, percpu_snapshot, wf_percpu_snapshot_create(m, GFP_KERNEL));
}

/* Some epochs have no add and some have several, and an add may name a word twice. */
static void follow_model(struct kunit *test, unsigned int m, unsigned int steps)
{
	u64 *model = kunit_kcalloc(test, m, sizeof(u64), GFP_KERNEL);
	s64 *values = kunit_kcalloc(test, m, sizeof(s64), GFP_KERNEL);
	struct wf_percpu_snapshot *snap = new_snapshot(test, m);
	unsigned int j, k, index[WF_PERCPU_SNAPSHOT_ADD_MAX];
	s64 delta[WF_PERCPU_SNAPSHOT_ADD_MAX];
	struct rnd_state random;

	KUNIT_ASSERT_TRUE(test, model && values);
	wf_test_seed(&random, m);
	while (steps--) {
		if (!steps || !wf_test_below(&random, 3)) {
			KUNIT_ASSERT_EQ(test, wf_percpu_snapshot_scan(snap, values), 0);
			KUNIT_ASSERT_MEMEQ(test, values, model, m * sizeof(u64));
			continue;
		}
		k = 1 + wf_test_below(&random, WF_PERCPU_SNAPSHOT_ADD_MAX);
		for (j = 0; j < k; j++) {
			index[j] = min(wf_test_below(&random, m + m / 4), m - 1);
			delta[j] = wf_test_value(&random);
			model[index[j]] += delta[j];
		}
		KUNIT_ASSERT_EQ(test, wf_percpu_snapshot_add(snap, k, index, delta), 0);
	}
}

/* Each pair is on both sides of a change in where the totals or the rows are kept. */
static void follows_model(struct kunit *test)
{
	static const unsigned int sizes[] = { 29, 30, 133, 134, 682, 683, WF_PERCPU_SNAPSHOT_MAX };
	unsigned int i;

	for (i = 1; i <= 17; i++)
		follow_model(test, i, MODEL_STEPS / 8);
	for (i = 0; i < ARRAY_SIZE(sizes); i++)
		follow_model(test, sizes[i], 50);
}

static void refuses_bad_input(struct kunit *test)
{
	unsigned int bad, index[WF_PERCPU_SNAPSHOT_ADD_MAX + 1] = { 0, 1, 1 };
	s64 values[2], delta[] = { 1, 2, 3, 4, 5, 6, 7, 8, 9 };
	struct wf_percpu_snapshot *snap = new_snapshot(test, 2);

	KUNIT_ASSERT_EQ(test, wf_percpu_snapshot_add(snap, 3, index, delta), 0);
	KUNIT_EXPECT_EQ(test, wf_percpu_snapshot_add(snap, 0, index, delta), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_percpu_snapshot_add(snap, ARRAY_SIZE(index), index, delta),
			-EINVAL);
	for (bad = 0; bad < WF_PERCPU_SNAPSHOT_ADD_MAX; bad++) {
		index[bad] = bad % 2 ? 2 : UINT_MAX;
		KUNIT_EXPECT_EQ(test, wf_percpu_snapshot_add(snap, bad + 1, index, delta), -EINVAL);
		index[bad] = bad % 2;
	}
	KUNIT_ASSERT_EQ(test, wf_percpu_snapshot_scan(snap, values), 0);
	KUNIT_EXPECT_EQ(test, values[0], 1);
	KUNIT_EXPECT_EQ(test, values[1], 5);

	WF_EXPECT_ERR(test, wf_percpu_snapshot_create(0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_percpu_snapshot_create(WF_PERCPU_SNAPSHOT_MAX + 1, GFP_KERNEL),
		      -E2BIG);
	WF_EXPECT_ERR(test, wf_percpu_snapshot_create(WF_PERCPU_SNAPSHOT_MAX, GFP_ATOMIC), -EINVAL);
	WF_EXPECT_ATOMIC_CREATE(test, percpu_snapshot, 0, wf_percpu_snapshot_create(4, GFP_ATOMIC));
	wf_percpu_snapshot_destroy(NULL);
	wf_percpu_snapshot_destroy(ERR_PTR(-ENOMEM));
}

/* A count is kept three times over: as it is, doubled in two halves, and negated. */
enum { ONCE, TWICE, NEGATED, WORDS };

static int add_count(void *snap, s64 n)
{
	static const unsigned int index[] = { TWICE, ONCE, NEGATED, TWICE };

	return wf_percpu_snapshot_add(snap, ARRAY_SIZE(index), index, (s64[]){ n, n, -n, n });
}

static s64 count_in(const s64 *word)
{
	return word[TWICE] == 2 * word[ONCE] && word[NEGATED] == -word[ONCE] ? word[ONCE] : S64_MIN;
}

static s64 count_of(void *snap)
{
	s64 word[WORDS];

	return wf_percpu_snapshot_scan(snap, word) ? S64_MIN : count_in(word);
}

static void add_seven_and_scan(void *snap)
{
	add_count(snap, 7);
	count_of(snap);
}

static void keeps_an_offline_cpus_adds(struct kunit *test)
{
	struct wf_percpu_snapshot *snap = new_snapshot(test, WORDS);
	unsigned int cpu = cpumask_last(cpu_online_mask);

	if (!cpu)
		kunit_skip(test, "needs two CPUs");
	smp_call_function_single(cpu, add_seven_and_scan, snap, true);
	KUNIT_ASSERT_EQ(test, remove_cpu(cpu), 0);
	add_count(snap, -100);
	KUNIT_EXPECT_EQ(test, count_of(snap), -93);
	KUNIT_ASSERT_EQ(test, add_cpu(cpu), 0);
	smp_call_function_single(cpu, add_seven_and_scan, snap, true);
	KUNIT_EXPECT_EQ(test, count_of(snap), -86);
}

/* An add that is refused half way must be as if it had never begun. */
static int tally_add(void *snap, struct actor *actor)
{
	static const unsigned int bad[] = { ONCE, TWICE, WORDS };

	if (wf_test_below(&actor->random, 4))
		return add_count(snap, 1);
	return wf_percpu_snapshot_add(snap, 3, bad, (s64[]){ 9, 9, 9 }) == -EINVAL ? -EAGAIN : -EIO;
}

static void storm(struct kunit *test)
{
	static const struct tally_ops ops = { tally_add, count_of };

	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, new_snapshot(test, WORDS)));
}

static void relay_add(void *snap, int delta)
{
	add_count(snap, delta);
}

static void storm_of_both_signs(struct kunit *test)
{
	static const struct relay_ops ops = { relay_add, count_of };

	WF_EXPECT_NO_FAULT(test, relay_run(test, &ops, new_snapshot(test, WORDS)));
}

/* As u64_stats is on a 64-bit machine: each word is right, and nothing ties them together. */
static int plain_add(void *object, struct actor *actor)
{
	atomic64_t *word = object;

	atomic64_inc(&word[ONCE]);
	udelay(1);
	atomic64_add(2, &word[TWICE]);
	atomic64_dec(&word[NEGATED]);
	return 0;
}

static s64 plain_read(void *object)
{
	atomic64_t *word = object;

	return count_in((s64[]){ atomic64_read(&word[ONCE]), atomic64_read(&word[TWICE]),
				 atomic64_read(&word[NEGATED]) });
}

static void that_storm_catches_separate_words(struct kunit *test)
{
	static const struct tally_ops ops = { plain_add, plain_read, .control = true };
	atomic64_t word[WORDS] = {};

	KUNIT_EXPECT_NOT_NULL(test, tally_run(test, &ops, word));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(follows_model),
	KUNIT_CASE(refuses_bad_input),
	KUNIT_CASE(keeps_an_offline_cpus_adds),
	KUNIT_CASE_SLOW(storm),
	KUNIT_CASE_SLOW(storm_of_both_signs),
	KUNIT_CASE_SLOW(that_storm_catches_separate_words),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_percpu_snapshot",
	.test_cases = cases,
};

kunit_test_suite(suite);
