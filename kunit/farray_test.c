// SPDX-License-Identifier: GPL-2.0
#include <linux/math64.h>
#include <waitfree/farray.h>

#include "../src/farray/nodes.h"
#include "suite.h"

WF_TEST_OWNS(farray);

#define OWN(test, call)	WF_TEST_OWN(test, farray, call)

static s64 read_word(struct kunit *test, struct wf_farray *array)
{
	s64 value;

	KUNIT_ASSERT_EQ(test, wf_farray_read(array, &value, sizeof(value)), 0);
	return value;
}

/* A user's aggregate, too wide for the stack and not a whole number of words. */
#define BINS	25

struct histogram {
	u32 bin[BINS];
};

static void lift_histogram(void *result, unsigned int i, s64 value)
{
	struct histogram *histogram = memset(result, 0, sizeof(*histogram));

	histogram->bin[i % BINS] = value;
}

static void combine_histogram(void *result, const void *next)
{
	struct histogram *left = result;
	const struct histogram *right = next;
	unsigned int i;

	for (i = 0; i < BINS; i++)
		left->bin[i] += right->bin[i];
}

static const struct wf_aggregate histogram = {
	sizeof(struct histogram), lift_histogram, combine_histogram
};

union result {
	s64 word;
	struct wf_stats stats;
	struct wf_sorted sorted;
	struct histogram histogram;
};

/* What each aggregate means, written without its own functions. */
static union result expected(const struct wf_aggregate *f, const s64 *value, unsigned int m)
{
	struct wf_sorted sorted = { 1, value[0], value[m - 1] };
	s64 least = S64_MAX, greatest = S64_MIN;
	u64 sum = 0, squares = 0, product = 1;
	union result result = { .histogram = {} };
	unsigned int i;

	for (i = 0; i < m; i++) {
		sum += value[i];
		squares += (u64)value[i] * value[i];
		product *= value[i];
		least = min(least, value[i]);
		greatest = max(greatest, value[i]);
		if (i && value[i - 1] > value[i])
			sorted.sorted = 0;
		result.histogram.bin[i % BINS] += value[i];
	}
	if (f == &wf_aggregate_sum)
		result.word = sum;
	else if (f == &wf_aggregate_product)
		result.word = product;
	else if (f == &wf_aggregate_min)
		result.word = least;
	else if (f == &wf_aggregate_max)
		result.word = greatest;
	else if (f == &wf_aggregate_stats)
		result.stats = (struct wf_stats){ m, sum, squares };
	else if (f == &wf_aggregate_sorted)
		result.sorted = sorted;
	return result;
}

/* Bring component @i from *@model to @value, by any of the operations. */
static void change(struct kunit *test, struct wf_farray *array, unsigned int i, s64 *model,
		   s64 value, struct rnd_state *random)
{
	s64 old = ~*model;

	switch (wf_test_below(random, 5)) {
	case 0:
		KUNIT_ASSERT_EQ(test, wf_farray_cas(array, i, *model ^ 1, 0, &old), -EAGAIN);
		KUNIT_ASSERT_EQ(test, wf_farray_write(array, i, value), 0);
		break;
	case 1:
		KUNIT_ASSERT_EQ(test, wf_farray_fetch_add(array, i, (u64)value - *model, &old), 0);
		break;
	case 2:
		KUNIT_ASSERT_EQ(test, wf_farray_xchg(array, i, value, &old), 0);
		break;
	case 3:
		/* At most one of the two changes the component. */
		KUNIT_ASSERT_EQ(test, wf_farray_fetch_max(array, i, value, &old), 0);
		KUNIT_ASSERT_EQ(test, old, *model);
		*model = max(*model, value);
		KUNIT_ASSERT_EQ(test, wf_farray_fetch_min(array, i, value, &old), 0);
		break;
	default:
		KUNIT_ASSERT_EQ(test, wf_farray_cas(array, i, *model, value, &old), 0);
	}
	KUNIT_ASSERT_EQ(test, old, *model);
	*model = value;
}

static void follow_model(struct kunit *test, const struct wf_aggregate *f, unsigned int m,
			 unsigned int steps)
{
	struct wf_farray *array = OWN(test, wf_farray_create(f, m, -3, GFP_KERNEL));
	s64 *model = kunit_kcalloc(test, m, sizeof(s64), GFP_KERNEL);
	struct rnd_state random;

	KUNIT_ASSERT_NOT_NULL(test, model);
	memset64((u64 *)model, -3, m);
	wf_test_seed(&random, m);
	while (steps--) {
		union result want = expected(f, model, m), got;
		unsigned int i = steps % 16 ? wf_test_below(&random, m) : m - 1;
		/* An even value would soon leave a product at 0 for good. */
		s64 value = wf_test_value(&random) | (f == &wf_aggregate_product && m > 2);

		KUNIT_ASSERT_EQ(test, wf_farray_read(array, &got, f->size), 0);
		KUNIT_ASSERT_MEMEQ(test, &got, &want, f->size);
		change(test, array, i, &model[i], value, &random);
	}
}

static void aggregates_follow_model(struct kunit *test)
{
	static const struct wf_aggregate *const aggregates[] = {
		&wf_aggregate_sum, &wf_aggregate_min, &wf_aggregate_max, &wf_aggregate_product,
		&wf_aggregate_stats, &wf_aggregate_sorted, &histogram,
	};
	static const unsigned int sizes[] = { 1, 2, 8, 9, 64, 65, 513 };
	unsigned int a, s;

	for (a = 0; a < ARRAY_SIZE(aggregates); a++)
		for (s = 0; s < ARRAY_SIZE(sizes); s++)
			follow_model(test, aggregates[a], sizes[s], MODEL_STEPS / 20);
	follow_model(test, &wf_aggregate_sum, 65536, 20);
}

/* Random values are seldom in order, so put the one fault at each place in turn. */
static void sorted_sees_every_pair(struct kunit *test)
{
	const unsigned int m = 70;
	struct wf_farray *array = OWN(test, wf_farray_create(&wf_aggregate_sorted, m, 0,
							     GFP_KERNEL));
	struct wf_sorted result;
	unsigned int i;

	for (i = m - 1; i > 0; i--) {
		KUNIT_EXPECT_EQ(test, wf_farray_write(array, i, -1), 0);
		KUNIT_ASSERT_EQ(test, wf_farray_read(array, &result, sizeof(result)), 0);
		KUNIT_EXPECT_EQ(test, result.sorted, 0);
		KUNIT_EXPECT_EQ(test, wf_farray_write(array, i, i), 0);
		KUNIT_ASSERT_EQ(test, wf_farray_read(array, &result, sizeof(result)), 0);
		KUNIT_EXPECT_EQ(test, result.sorted, 1);
	}
}

/* The example in the paper's introduction. */
static void paper_product(struct kunit *test)
{
	struct wf_farray *array = OWN(test, wf_farray_create(&wf_aggregate_product, 2, 0,
							     GFP_KERNEL));
	s64 old;

	KUNIT_EXPECT_EQ(test, wf_farray_write(array, 1, 5), 0);
	KUNIT_EXPECT_EQ(test, wf_farray_write(array, 0, 10), 0);
	KUNIT_EXPECT_EQ(test, wf_farray_fetch_add(array, 1, 15, &old), 0);
	KUNIT_EXPECT_EQ(test, old, 5);
	KUNIT_EXPECT_EQ(test, read_word(test, array), 200);
}

static void apply_sum(void *result, const void *args, unsigned int count)
{
	const u64 *arg = args;
	u64 sum = 0;

	while (count--)
		sum += arg[count];
	*(u64 *)result = sum;
}

#define DEFINE_BINARY(name, expression)						\
static void apply_##name(void *result, const void *args, unsigned int count)	\
{										\
	const s64 *x = args;							\
										\
	*(s64 *)result = (expression);						\
}										\
static const struct wf_function name = { sizeof(s64), apply_##name }

DEFINE_BINARY(minus, x[0] - x[1]);
DEFINE_BINARY(times, x[0] * x[1]);
DEFINE_BINARY(over, x[1] ? div64_s64(x[0], x[1]) : 0);
static const struct wf_function plus = { sizeof(s64), apply_sum };

/* Figure 3: x1 * (x2 + x3) - x4 / x5. */
static void paper_function_tree(struct kunit *test)
{
	static const struct wf_term terms[] = {
		WF_COMPONENT, WF_COMPONENT, WF_COMPONENT, { &plus, 2 }, { &times, 2 },
		WF_COMPONENT, WF_COMPONENT, { &over, 2 }, { &minus, 2 },
	};
	struct wf_farray *array = OWN(test, wf_farray_create_tree(terms, ARRAY_SIZE(terms), 2,
								  GFP_KERNEL));
	s64 x[] = { 2, 2, 2, 2, 2 };
	struct rnd_state random;
	unsigned int step;

	wf_test_seed(&random, 0);
	for (step = 0; step < MODEL_STEPS; step++) {
		unsigned int i = wf_test_below(&random, ARRAY_SIZE(x));

		KUNIT_ASSERT_EQ(test, read_word(test, array),
				x[0] * (x[1] + x[2]) - (x[4] ? div64_s64(x[3], x[4]) : 0));
		change(test, array, i, &x[i], (s64)wf_test_below(&random, 41) - 20, &random);
	}
	KUNIT_EXPECT_EQ(test, wf_farray_write(array, ARRAY_SIZE(x), 0), -EINVAL);
}

static void apply_first_six(void *result, const void *args, unsigned int count)
{
	memcpy(result, args, 6 * sizeof(s64));
}

static void apply_first_three(void *result, const void *args, unsigned int count)
{
	memcpy(result, args, 3 * sizeof(s64));
}

/* Results of several words arrive end to end, between the components. */
static void arguments_are_packed_in_order(struct kunit *test)
{
	static const struct wf_function six = { 6 * sizeof(s64), apply_first_six };
	static const struct wf_function three = { 3 * sizeof(s64), apply_first_three };
	static const struct wf_term terms[] = {
		WF_COMPONENT, WF_COMPONENT, WF_COMPONENT, WF_COMPONENT, { &three, 3 },
		WF_COMPONENT, { &plus, 1 }, WF_COMPONENT, { &six, 4 },
	};
	static const s64 want[] = { 10, 11, 12, 13, 14, 15 };
	struct wf_farray *array = OWN(test, wf_farray_create_tree(terms, ARRAY_SIZE(terms), 0,
								  GFP_KERNEL));
	char unaligned[sizeof(want) + 1];
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(want); i++)
		KUNIT_EXPECT_EQ(test, wf_farray_write(array, i, want[i]), 0);
	KUNIT_EXPECT_EQ(test, wf_farray_read(array, &unaligned[1], sizeof(want)), 0);
	KUNIT_EXPECT_MEMEQ(test, &unaligned[1], want, sizeof(want));
}

/* No tree of small results computes this one. */
static void apply_distinct(void *result, const void *args, unsigned int count)
{
	const s64 *x = args;
	unsigned int i, j;

	*(s64 *)result = 0;
	for (i = 0; i < count; i++) {
		for (j = 0; x[j] != x[i]; j++)
			;
		*(s64 *)result += j == i;
	}
}

static void flat_array(struct kunit *test)
{
	static const struct wf_function distinct = { sizeof(s64), apply_distinct };
	struct wf_farray *array = OWN(test, wf_farray_create_flat(&distinct, 20, -1, GFP_KERNEL));
	unsigned int i;

	for (i = 0; i < 20; i++) {
		KUNIT_EXPECT_EQ(test, read_word(test, array), 1 + min(i, 7U));
		KUNIT_EXPECT_EQ(test, wf_farray_write(array, i, i % 7), 0);
	}
	KUNIT_EXPECT_EQ(test, read_word(test, array), 7);
}

static void refuses_bad_input(struct kunit *test)
{
	struct wf_farray *array = OWN(test, wf_farray_create(&wf_aggregate_sum, 2, 1, GFP_KERNEL));
	struct wf_aggregate f = wf_aggregate_sum;
	s64 out[2] = { 5, 5 };

	KUNIT_EXPECT_EQ(test, wf_farray_write(array, 2, 9), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_farray_fetch_add(array, UINT_MAX, 9, out), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_farray_fetch_max(array, 2, 9, out), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_farray_fetch_min(array, 2, -9, out), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_farray_xchg(array, 2, 9, out), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_farray_cas(array, 2, 1, 9, out), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_farray_read(array, out, sizeof(out)), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_farray_read(array, out, sizeof(u32)), -EINVAL);
	KUNIT_EXPECT_EQ(test, out[0], 5);
	KUNIT_EXPECT_EQ(test, read_word(test, array), 2);

	WF_EXPECT_ERR(test, wf_farray_create(NULL, 1, 0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_farray_create(&f, 0, 0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ATOMIC_CREATE(test, farray, wf_farray_footprint(&f, 64),
				wf_farray_create(&f, 64, 0, GFP_ATOMIC));
	WF_EXPECT_ERR(test, wf_farray_create(&f, 65536, 0, GFP_ATOMIC), -EINVAL);
	WF_EXPECT_ERR(test, wf_farray_create(&f, WF_FARRAY_MAX + 1, 0, GFP_KERNEL), -E2BIG);
	f.size = WF_FARRAY_RESULT_MAX;	/* each is allowed, but together they are too much */
	WF_EXPECT_ERR(test, wf_farray_create(&f, WF_FARRAY_MAX, 0, GFP_KERNEL), -E2BIG);
	f.size++;
	WF_EXPECT_ERR(test, wf_farray_create(&f, 1, 0, GFP_KERNEL), -E2BIG);
	f.size = 0;
	WF_EXPECT_ERR(test, wf_farray_create(&f, 1, 0, GFP_KERNEL), -EINVAL);
	f = (struct wf_aggregate){ .size = 8, .lift = f.lift };
	WF_EXPECT_ERR(test, wf_farray_create(&f, 1, 0, GFP_KERNEL), -EINVAL);
	wf_farray_destroy(NULL);
	wf_farray_destroy(ERR_PTR(-ENOMEM));
}

/* A maximum is larger than a sum, but the changelog promises one of 2,500 where a sum fits. */
static void large_in_atomic_context(struct kunit *test)
{
	WF_EXPECT_ATOMIC_CREATE(test, farray, wf_farray_footprint(&wf_aggregate_sum, 2500),
				wf_farray_create(&wf_aggregate_max, 2500, 0, GFP_ATOMIC));
}

static void refuses_bad_trees(struct kunit *test)
{
	static const struct wf_function hollow = { sizeof(s64) };
	static const struct wf_term bad[][3] = {
		{ WF_COMPONENT, WF_COMPONENT, WF_COMPONENT },
		{ WF_COMPONENT, WF_COMPONENT, { &plus, 1 } },
		{ WF_COMPONENT, WF_COMPONENT, { &plus, 3 } },
		{ WF_COMPONENT, WF_COMPONENT, { &plus, UINT_MAX } },
		{ WF_COMPONENT, WF_COMPONENT, { NULL, 2 } },
		{ WF_COMPONENT, WF_COMPONENT, { &hollow, 2 } },
		{ WF_COMPONENT, { &plus, 0 }, { &plus, 2 } },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(bad); i++)
		WF_EXPECT_ERR(test, wf_farray_create_tree(bad[i], 3, 0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_farray_create_tree(bad[0], 1, 0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_farray_create_tree(bad[0], 0, 0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_farray_create_tree(NULL, 3, 0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_farray_create_tree(bad[0], UINT_MAX, 0, GFP_KERNEL), -E2BIG);
	WF_EXPECT_ERR(test, wf_farray_create_flat(NULL, 3, 0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_farray_create_flat(&plus, 0, 0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_farray_create_flat(&plus, UINT_MAX, 0, GFP_KERNEL), -E2BIG);
}

/* Of the first three components, one that actors share, by any operation that can add. */
static int add_shared(void *object, struct actor *actor)
{
	unsigned int i = wf_test_below(&actor->random, 3);

	if (i)
		return wf_farray_fetch_add(object, i, 1, NULL);
	return wf_farray_cas(object, 0, actor->seen, actor->seen + 1, (s64 *)&actor->seen);
}

/* Add 1 to the one component that all actors share, by a fetch_add or by a fetch_max. */
static int add_by_maximum(void *object, struct actor *actor)
{
	s64 old, next;
	int err;

	if (wf_test_below(&actor->random, 2))
		return wf_farray_fetch_add(object, 0, 1, NULL);
	/* The component only grows, so it is at least next - 1 from here on. */
	err = wf_farray_fetch_max(object, 0, S64_MIN, &next);
	if (err)
		return err;
	next++;
	return wf_farray_fetch_max(object, 0, next, &old) ?: old < next ? 0 : -EAGAIN;
}

#define STORM_COMPONENTS	100

static int add_anywhere(void *object, struct actor *actor)
{
	return wf_farray_fetch_add(object, wf_test_below(&actor->random, STORM_COMPONENTS), 1,
				   NULL);
}

static s64 read_sum(void *object)
{
	s64 sum;

	return wf_farray_read(object, &sum, sizeof(sum)) ?: sum;
}

static s64 read_histogram(void *object)
{
	struct histogram result;
	unsigned int i;
	s64 sum = 0;

	if (wf_farray_read(object, &result, sizeof(result)))
		return -1;
	for (i = 0; i < BINS; i++)
		sum += result.bin[i];
	return sum;
}

static void sum_storm(struct kunit *test)
{
	static const struct tally_ops ops = { add_anywhere, read_sum };
	void *array = OWN(test, wf_farray_create(&wf_aggregate_sum, STORM_COMPONENTS, 0,
						 GFP_KERNEL));

	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, array));
}

static void own_aggregate_storm(struct kunit *test)
{
	static const struct tally_ops ops = { add_anywhere, read_histogram };
	void *array = OWN(test, wf_farray_create(&histogram, STORM_COMPONENTS, 0, GFP_KERNEL));

	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, array));
}

static void fetch_max_storm(struct kunit *test)
{
	static const struct tally_ops ops = { add_by_maximum, read_sum };
	void *array = OWN(test, wf_farray_create(&wf_aggregate_max, STORM_COMPONENTS, 0,
						 GFP_KERNEL));

	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, array));
}

/* The same, but each fetch_max that would change its component asks for help. */
static void helped_storm(struct kunit *test)
{
	static const struct tally_ops ops = { add_by_maximum, read_sum };
	struct wf_farray *array = OWN(test, wf_farray_create(&wf_aggregate_sum, 9, 0, GFP_KERNEL));

	array->fetch_tries = 0;
	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, array));
}

static void flat_storm(struct kunit *test)
{
	static const struct tally_ops ops = { add_shared, read_sum };
	void *array = OWN(test, wf_farray_create_flat(&plus, 3, 0, GFP_KERNEL));

	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, array));
}

static void tree_storm(struct kunit *test)
{
	static const struct wf_term terms[] = {
		WF_COMPONENT, WF_COMPONENT, { &plus, 1 }, { &plus, 2 }, WF_COMPONENT, { &plus, 2 },
	};
	static const struct tally_ops ops = { add_shared, read_sum };
	void *array = OWN(test, wf_farray_create_tree(terms, ARRAY_SIZE(terms), 0, GFP_KERNEL));

	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, array));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(aggregates_follow_model),
	KUNIT_CASE(sorted_sees_every_pair),
	KUNIT_CASE(paper_product),
	KUNIT_CASE(paper_function_tree),
	KUNIT_CASE(arguments_are_packed_in_order),
	KUNIT_CASE(flat_array),
	KUNIT_CASE(refuses_bad_input),
	KUNIT_CASE(large_in_atomic_context),
	KUNIT_CASE(refuses_bad_trees),
	KUNIT_CASE_SLOW(sum_storm),
	KUNIT_CASE_SLOW(own_aggregate_storm),
	KUNIT_CASE_SLOW(fetch_max_storm),
	KUNIT_CASE_SLOW(helped_storm),
	KUNIT_CASE_SLOW(flat_storm),
	KUNIT_CASE_SLOW(tree_storm),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_farray",
	.test_cases = cases,
};

kunit_test_suite(suite);
