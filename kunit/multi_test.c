// SPDX-License-Identifier: GPL-2.0
#include <linux/string.h>
#include <waitfree/multi.h>

#include "../src/multi/state.h"
#include "suite.h"

WF_TEST_OWNS(multi);

#define WORDS		12
#define DEPOSIT		100

static struct wf_multi *new_multi(struct kunit *test, unsigned int m)
{
	return WF_TEST_OWN(test, multi, wf_multi_create(m, GFP_KERNEL));
}

/* @k different indices below @m, in any order. */
static void draw_indices(struct rnd_state *random, unsigned int m, unsigned int k,
			 unsigned int *index)
{
	unsigned int all[WORDS], i;

	for (i = 0; i < m; i++)
		all[i] = i;
	for (i = 0; i < k; i++) {
		unsigned int chosen = wf_test_below(random, m - i);

		index[i] = all[chosen];
		all[chosen] = all[m - i - 1];
	}
}

static void follows_the_model(struct kunit *test)
{
	u64 model[WORDS] = {}, seen[WF_MULTI_MAX], desired[WF_MULTI_MAX];
	struct wf_multi *multi = new_multi(test, WORDS);
	unsigned int step, i, index[WF_MULTI_MAX];
	struct rnd_state random;

	wf_test_seed(&random, 0);
	for (step = 0; step < MODEL_STEPS; step++) {
		unsigned int k = 1 + wf_test_below(&random, WF_MULTI_MAX);
		unsigned int wrong = wf_test_below(&random, 2 * k);

		draw_indices(&random, WORDS, k, index);
		KUNIT_ASSERT_EQ(test, wf_multi_read(multi, k, index, seen), 0);
		for (i = 0; i < k; i++) {
			KUNIT_ASSERT_EQ(test, seen[i], model[index[i]]);
			desired[i] = wf_test_value(&random);
			if (wrong >= k)
				model[index[i]] = desired[i];
		}
		if (wrong < k)
			seen[wrong] ^= BIT_ULL(wf_test_below(&random, 64));
		KUNIT_ASSERT_EQ(test, wf_multi_cas(multi, k, index, seen, desired),
				wrong < k ? -EAGAIN : 0);
	}
}

/* The first account pays an amount to each of the others. */
static int pay(u64 *balances, unsigned int k, const void *arg)
{
	u64 amount = *(const u64 *)arg;

	while (--k) {
		if (balances[0] < amount)
			return -EDQUOT;
		balances[0] -= amount;
		balances[k] += amount;
	}
	return 0;
}

static void drops_what_a_failed_function_wrote(struct kunit *test)
{
	static const unsigned int index[] = { 2, 0, 1 };
	u64 old[3] = {}, start[3] = { 5 }, amount = 3;
	struct wf_multi *multi = new_multi(test, 3);

	KUNIT_ASSERT_EQ(test, wf_multi_cas(multi, 3, index, old, start), 0);
	KUNIT_EXPECT_EQ(test, wf_multi_apply(multi, 3, index, pay, &amount, sizeof(amount), old),
			-EDQUOT);
	KUNIT_EXPECT_MEMEQ(test, old, start, sizeof(old));
	KUNIT_EXPECT_EQ(test, wf_multi_apply(multi, 2, index, pay, &amount, sizeof(amount), old),
			0);
	KUNIT_EXPECT_MEMEQ(test, old, start, sizeof(old));
	KUNIT_ASSERT_EQ(test, wf_multi_read(multi, 3, index, old), 0);
	KUNIT_EXPECT_MEMEQ(test, old, ((u64[]){ 2, 3, 0 }), sizeof(old));
}

static void takes_all_resources_or_none(struct kunit *test)
{
	static const unsigned int index[] = { 0, 1, 2 };
	struct wf_multi *multi = new_multi(test, 3);

	KUNIT_EXPECT_EQ(test, wf_multi_take(multi, 2, index, 7), 0);
	KUNIT_EXPECT_EQ(test, wf_multi_take(multi, 2, index + 1, 8), -EAGAIN);
	KUNIT_EXPECT_EQ(test, wf_multi_take(multi, 1, index + 2, 8), 0);
	KUNIT_EXPECT_EQ(test, wf_multi_give(multi, 2, index + 1, 8), -EAGAIN);
	KUNIT_EXPECT_EQ(test, wf_multi_give(multi, 1, index + 1, 7), 0);
	KUNIT_EXPECT_EQ(test, wf_multi_take(multi, 1, index + 1, 8), 0);
	KUNIT_EXPECT_EQ(test, wf_multi_give(multi, 2, index + 1, 8), 0);
}

static void refuses_bad_input(struct kunit *test)
{
	static const unsigned int index[] = { 0, 1, 2, 3, 4, 5, 6, 7, 8 }, twice[] = { 1, 0, 1 };
	static const unsigned int past[] = { 0, WORDS };
	u64 zeroes[WF_MULTI_MAX + 1] = {}, values[WF_MULTI_MAX + 1] = { 1, 1, 1 };
	struct wf_multi *multi = new_multi(test, WORDS);

	WF_EXPECT_ERR(test, wf_multi_create(0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_multi_create(1, GFP_ATOMIC), -EINVAL);
	WF_EXPECT_ERR(test, wf_multi_create(WF_MULTI_WORDS_MAX + 1, GFP_KERNEL), -E2BIG);
	WF_EXPECT_ERR(test, wf_multi_create_limited(1, 0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_multi_create_limited(1, WF_MULTI_CALLERS_MAX + 1, GFP_KERNEL),
		      -E2BIG);
	KUNIT_EXPECT_GT(test, wf_multi_footprint(WF_MULTI_WORDS_MAX, WF_MULTI_CALLERS_DEFAULT), 0);

	KUNIT_EXPECT_EQ(test, wf_multi_cas(multi, 0, index, zeroes, values), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_multi_cas(multi, 3, twice, zeroes, values), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_multi_cas(multi, 2, past, zeroes, values), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_multi_cas(multi, WF_MULTI_MAX + 1, index, zeroes, values), -E2BIG);
	KUNIT_EXPECT_EQ(test, wf_multi_read(multi, WF_MULTI_MAX + 1, index, values), -E2BIG);
	KUNIT_EXPECT_EQ(test, wf_multi_apply(multi, 1, index, NULL, NULL, 0, NULL), -EINVAL);
	KUNIT_EXPECT_EQ(test, -E2BIG,
			wf_multi_apply(multi, 1, index, pay, values, WF_MULTI_ARG_MAX + 1, NULL));
	KUNIT_EXPECT_EQ(test, wf_multi_take(multi, 1, index, 0), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_multi_give(multi, 1, index, 0), -EINVAL);

	KUNIT_ASSERT_EQ(test, wf_multi_read(multi, WF_MULTI_MAX, index, values), 0);
	KUNIT_EXPECT_MEMEQ(test, values, zeroes, sizeof(values));
}

static const unsigned int accounts[WF_MULTI_MAX] = { 0, 1, 2, 3, 4, 5, 6, 7 };

struct bank {
	struct storm storm;
	struct wf_multi *multi;
};

static const char *audit(struct wf_multi *multi)
{
	u64 balances[WF_MULTI_MAX], sum = 0;
	unsigned int i;

	if (wf_multi_read(multi, WF_MULTI_MAX, accounts, balances))
		return "a read failed";
	for (i = 0; i < WF_MULTI_MAX; i++)
		sum += balances[i];
	return sum == WF_MULTI_MAX * DEPOSIT ? NULL : "money was made or lost";
}

static const char *transfer(struct storm *storm, struct actor *actor)
{
	struct wf_multi *multi = container_of(storm, struct bank, storm)->multi;
	unsigned int k = 2 + wf_test_below(&actor->random, 2), index[WF_MULTI_MAX];
	u64 amount = wf_test_below(&actor->random, DEPOSIT / 4);
	int err;

	if (!wf_test_below(&actor->random, 16))
		return audit(multi);
	draw_indices(&actor->random, WF_MULTI_MAX, k, index);
	err = wf_multi_apply(multi, k, index, pay, &amount, sizeof(amount), NULL);
	return err && err != -EDQUOT ? "a payment failed" : NULL;
}

static void storm_the_bank(struct kunit *test, struct wf_multi *multi)
{
	struct bank bank = { .storm.operate = transfer, .multi = multi };

	KUNIT_ASSERT_EQ(test, wf_multi_take(multi, WF_MULTI_MAX, accounts, DEPOSIT), 0);
	WF_EXPECT_NO_FAULT(test, storm_run(test, &bank.storm));
	WF_EXPECT_NO_FAULT(test, audit(multi));
}

static void transfers_keep_the_sum(struct kunit *test)
{
	storm_the_bank(test, new_multi(test, WF_MULTI_MAX));
}

/* With all of its retries, a call on a few CPUs would hardly ever take the paper's path. */
static void long_transfers_keep_the_sum(struct kunit *test)
{
	struct wf_multi *multi = new_multi(test, WF_MULTI_MAX);
	unsigned int i;
	u64 value;

	multi->polite_tries = 1;
	multi->forceful_tries = 0;
	storm_the_bank(test, multi);

	/* That path leaves words in cells.  A read is enough to bring one home. */
	for (i = 0; i < WF_MULTI_MAX; i++) {
		KUNIT_ASSERT_EQ(test, wf_multi_read(multi, 1, &i, &value), 0);
		KUNIT_EXPECT_EQ(test, atomic64_read(&multi->word[i].settled),
				atomic64_read(&multi->word[i].tag));
	}
}

/* Each philosopher needs the first fork, so at most one eats. */
static int take_forks(void *multi, struct actor *actor)
{
	unsigned int forks[] = { 1 + actor->id % 3, 0 };

	return wf_multi_take(multi, 2, forks, 1 + actor->id);
}

static void give_forks(void *multi, struct actor *actor, unsigned int place)
{
	unsigned int forks[] = { 0, 1 + actor->id % 3 };

	WARN_ON_ONCE(wf_multi_give(multi, 2, forks, 1 + actor->id));
}

static void resources_have_one_holder(struct kunit *test)
{
	static const struct exclusion_ops ops = { take_forks, give_forks };
	struct wf_multi *multi = new_multi(test, 4);

	WF_EXPECT_NO_FAULT(test, exclusion_run(test, &ops, multi));
	KUNIT_EXPECT_EQ(test, wf_multi_take(multi, 4, accounts, 1), 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(follows_the_model),
	KUNIT_CASE(drops_what_a_failed_function_wrote),
	KUNIT_CASE(takes_all_resources_or_none),
	KUNIT_CASE(refuses_bad_input),
	KUNIT_CASE_SLOW(transfers_keep_the_sum),
	KUNIT_CASE_SLOW(long_transfers_keep_the_sum),
	KUNIT_CASE_SLOW(resources_have_one_holder),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_multi",
	.test_cases = cases,
};

kunit_test_suite(suite);
