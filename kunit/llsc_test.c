// SPDX-License-Identifier: GPL-2.0
#include <linux/smp.h>
#include <waitfree/llsc.h>

#include "suite.h"

WF_TEST_OWNS(llsc);
WF_TEST_OWNS(llsc_wide);

#define LINKS	3
#define WORDS	5

static struct wf_llsc *new_word(struct kunit *test, u64 initial)
{
	return WF_TEST_OWN(test, llsc, wf_llsc_create(initial, GFP_KERNEL));
}

static struct wf_llsc_wide *new_wide(struct kunit *test, unsigned int words, const u64 *initial)
{
	return WF_TEST_OWN(test, llsc_wide, wf_llsc_wide_create(words, initial, GFP_KERNEL));
}

/*
 * Both forms get the same operations, and the word is the wide value's first.
 * A link is dropped once it is seen to be stale, so this holds for tiny tags too.
 */
static void follows_model(struct kunit *test)
{
	u64 model[WORDS] = { U64_MAX, 1, 2, 3, 4 }, value[WORDS];
	struct wf_llsc_wide *wide = new_wide(test, WORDS, model);
	struct wf_llsc *word = new_word(test, model[0]);
	struct wf_link word_link[LINKS], wide_link[LINKS];
	unsigned int step, i, l, stores_since[LINKS];
	struct rnd_state random;

	wf_test_seed(&random, 0);
	memset32(stores_since, UINT_MAX / 2, LINKS);
	for (step = 0; step < MODEL_STEPS; step++) {
		int expected;

		l = wf_test_below(&random, LINKS);
		if (stores_since[l] > 2 || !wf_test_below(&random, 3)) {
			KUNIT_ASSERT_EQ(test, wf_ll(word, &word_link[l]), model[0]);
			KUNIT_ASSERT_EQ(test, wf_ll_wide(wide, &wide_link[l], value), 0);
			KUNIT_ASSERT_MEMEQ(test, value, model, sizeof(model));
			stores_since[l] = 0;
			continue;
		}
		KUNIT_ASSERT_EQ(test, wf_vl(word, &word_link[l]), !stores_since[l]);
		KUNIT_ASSERT_EQ(test, wf_vl_wide(wide, &wide_link[l]), !stores_since[l]);

		for (i = 0; i < WORDS; i++)
			value[i] = wf_test_value(&random);
		expected = stores_since[l] ? -EAGAIN : 0;
		KUNIT_ASSERT_EQ(test, wf_sc(word, &word_link[l], value[0]), expected);
		KUNIT_ASSERT_EQ(test, wf_sc_wide(wide, &wide_link[l], value), expected);
		if (!expected) {
			memcpy(model, value, sizeof(model));
			for (i = 0; i < LINKS; i++)
				stores_since[i]++;
		}
		KUNIT_ASSERT_EQ(test, wf_llsc_read(word), model[0]);
		KUNIT_ASSERT_EQ(test, wf_llsc_wide_read(wide, value), 0);
		KUNIT_ASSERT_MEMEQ(test, value, model, sizeof(model));
	}
}

/* @count stores that end on the first value must break a link to it. */
static void expect_broken_link(struct kunit *test, const u64 *stores, unsigned int count)
{
	u64 first = stores[count - 1], value;
	struct wf_llsc_wide *wide = new_wide(test, 1, &first);
	struct wf_llsc *word = new_word(test, first);
	struct wf_link word_link, wide_link, other;

	wf_ll(word, &word_link);
	KUNIT_ASSERT_EQ(test, wf_ll_wide(wide, &wide_link, &value), 0);
	for (; count--; stores++) {
		wf_ll(word, &other);
		KUNIT_ASSERT_EQ(test, wf_sc(word, &other, *stores), 0);
		KUNIT_ASSERT_EQ(test, wf_ll_wide(wide, &other, &value), 0);
		KUNIT_ASSERT_EQ(test, wf_sc_wide(wide, &other, stores), 0);
	}
	value = 99;
	KUNIT_EXPECT_FALSE(test, wf_vl(word, &word_link));
	KUNIT_EXPECT_EQ(test, wf_sc(word, &word_link, value), -EAGAIN);
	KUNIT_EXPECT_EQ(test, wf_llsc_read(word), first);
	KUNIT_EXPECT_FALSE(test, wf_vl_wide(wide, &wide_link));
	KUNIT_EXPECT_EQ(test, wf_sc_wide(wide, &wide_link, &value), -EAGAIN);
	KUNIT_ASSERT_EQ(test, wf_llsc_wide_read(wide, &value), 0);
	KUNIT_EXPECT_EQ(test, value, first);
}

static void a_b_a_breaks_a_link(struct kunit *test)
{
	expect_broken_link(test, (u64[]){ 0xb, 0xa }, 2);
}

static void an_equal_store_breaks_a_link(struct kunit *test)
{
	expect_broken_link(test, (u64[]){ 0xa }, 1);
}

struct remote_store {
	struct wf_llsc *var;
	struct wf_link link;
	int status;
};

static void store_there(void *arg)
{
	struct remote_store *store = arg;

	store->status = wf_sc(store->var, &store->link, smp_processor_id() + 1);
}

static void a_link_moves_between_cpus(struct kunit *test)
{
	struct remote_store store = { .var = new_word(test, 0) };
	unsigned int cpu;

	for_each_online_cpu(cpu) {
		wf_ll(store.var, &store.link);
		smp_call_function_single(cpu, store_there, &store, true);
		KUNIT_EXPECT_EQ(test, store.status, 0);
		KUNIT_EXPECT_EQ(test, wf_llsc_read(store.var), cpu + 1);
	}
}

static void widest(struct kunit *test)
{
	u64 *in = kunit_kcalloc(test, 2 * WF_LLSC_WORDS_MAX, sizeof(u64), GFP_KERNEL);
	struct wf_llsc_wide *wide = new_wide(test, WF_LLSC_WORDS_MAX, NULL);
	u64 *out = in + WF_LLSC_WORDS_MAX;
	struct wf_link link;
	unsigned int i;

	KUNIT_ASSERT_NOT_NULL(test, in);
	KUNIT_ASSERT_EQ(test, wf_ll_wide(wide, &link, out), 0);
	KUNIT_EXPECT_MEMEQ(test, out, in, WF_LLSC_WORDS_MAX * sizeof(u64));
	for (i = 0; i < WF_LLSC_WORDS_MAX; i++)
		in[i] = ~(u64)i;
	KUNIT_EXPECT_EQ(test, wf_sc_wide(wide, &link, in), 0);
	KUNIT_ASSERT_EQ(test, wf_llsc_wide_read(wide, out), 0);
	KUNIT_EXPECT_MEMEQ(test, out, in, WF_LLSC_WORDS_MAX * sizeof(u64));
}

static void refuses_bad_input(struct kunit *test)
{
	struct wf_llsc *var = new_word(test, 1), *other = new_word(test, 1);
	struct wf_llsc_wide *wide = new_wide(test, 1, NULL);
	struct wf_link link = {};
	u64 value = 2;

	KUNIT_EXPECT_EQ(test, wf_sc(var, &link, 2), -EINVAL);
	wf_ll(other, &link);
	KUNIT_EXPECT_EQ(test, wf_sc(var, &link, 2), -EINVAL);
	KUNIT_EXPECT_FALSE(test, wf_vl(var, &link));
	KUNIT_EXPECT_EQ(test, wf_llsc_read(var), 1);
	KUNIT_EXPECT_EQ(test, wf_sc_wide(wide, &link, &value), -EINVAL);
	KUNIT_EXPECT_FALSE(test, wf_vl_wide(wide, &link));

	WF_EXPECT_ATOMIC_CREATE(test, llsc, wf_llsc_footprint(),
				wf_llsc_create(0, GFP_NOWAIT));
	WF_EXPECT_ATOMIC_CREATE(test, llsc_wide, wf_llsc_wide_footprint(1),
				wf_llsc_wide_create(1, NULL, GFP_ATOMIC));
	WF_EXPECT_ERR(test, wf_llsc_wide_create(4096, NULL, GFP_ATOMIC), -EINVAL);
	WF_EXPECT_ERR(test, wf_llsc_wide_create(0, NULL, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_llsc_wide_create(WF_LLSC_WORDS_MAX + 1, NULL, GFP_KERNEL), -E2BIG);
	wf_llsc_destroy(NULL);
	wf_llsc_destroy(ERR_PTR(-ENOMEM));
	wf_llsc_wide_destroy(NULL);
	wf_llsc_wide_destroy(ERR_PTR(-ENOMEM));
}

/* The count is in both halves of a word, and in every word. */
#define ONE	0x100000001ULL

static s64 count_in(const u64 *value, unsigned int words)
{
	while (words--)
		if (value[words] != (u32)value[0] * ONE)
			return -1;
	return (u32)value[0];
}

static int word_add(void *object, struct actor *actor)
{
	struct wf_link link;
	u64 value = wf_ll(object, &link);

	return wf_sc(object, &link, value + ONE);
}

static s64 word_read(void *object)
{
	u64 value = wf_llsc_read(object);

	return count_in(&value, 1);
}

static void word_storm(struct kunit *test)
{
	static const struct tally_ops ops = { word_add, word_read };

	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, new_word(test, 0)));
}

#define STORM_WORDS	32

static int wide_add(void *object, struct actor *actor)
{
	u64 value[STORM_WORDS];
	struct wf_link link;
	unsigned int i;

	if (wf_ll_wide(object, &link, value) || count_in(value, STORM_WORDS) < 0)
		return -EIO;
	for (i = 0; i < STORM_WORDS; i++)
		value[i] += ONE;
	return wf_sc_wide(object, &link, value);
}

static s64 wide_read(void *object)
{
	u64 value[STORM_WORDS];

	return wf_llsc_wide_read(object, value) ?: count_in(value, STORM_WORDS);
}

static void wide_storm(struct kunit *test)
{
	static const struct tally_ops ops = { wide_add, wide_read };

	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, new_wide(test, STORM_WORDS, NULL)));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(follows_model),
	KUNIT_CASE(a_b_a_breaks_a_link),
	KUNIT_CASE(an_equal_store_breaks_a_link),
	KUNIT_CASE(a_link_moves_between_cpus),
	KUNIT_CASE(widest),
	KUNIT_CASE(refuses_bad_input),
	KUNIT_CASE_SLOW(word_storm),
	KUNIT_CASE_SLOW(wide_storm),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_llsc",
	.test_cases = cases,
};

kunit_test_suite(suite);
