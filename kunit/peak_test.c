// SPDX-License-Identifier: GPL-2.0
#include <linux/minmax.h>
#include <waitfree/farray.h>
#include <waitfree/peak.h>

#include "suite.h"

WF_TEST_OWNS(farray);

static_assert(sizeof(struct wf_peak) == 8 && sizeof(struct wf_trough) == 8);

/* Set the flag, as a caller that needs help does, so that the next change makes a round. */
static void want_help(struct wf_peak *peak)
{
	atomic64_or(S64_MIN, &peak->word);
}

static void first_values(struct kunit *test)
{
	static struct wf_peak preset = WF_PEAK_INIT(7);
	static DEFINE_WF_TROUGH(low);
	static DEFINE_WF_PEAK(high);
	struct wf_trough trough;
	struct wf_peak peak;

	KUNIT_EXPECT_EQ(test, wf_peak_read(&preset), 7);
	KUNIT_EXPECT_EQ(test, wf_peak_read(&high), 0);
	KUNIT_EXPECT_EQ(test, wf_trough_read(&low), WF_PEAK_MAX);
	memset(&peak, 0xff, sizeof(peak));
	memset(&trough, 0xff, sizeof(trough));
	wf_peak_init(&peak);
	wf_trough_init(&trough);
	KUNIT_EXPECT_EQ(test, wf_peak_reset(&peak), 0);
	KUNIT_EXPECT_EQ(test, wf_trough_reset(&trough), WF_PEAK_MAX);
}

/* Returns whether a zeroed mark of each kind kept to its model.  It does not sleep. */
static bool keeps_to_the_model(unsigned int steps)
{
	s64 value, high = 0, low = WF_PEAK_MAX;
	struct wf_trough trough = {};
	struct wf_peak peak = {};
	struct rnd_state random;

	wf_test_seed(&random, 0);
	while (steps--) {
		if (wf_test_below(&random, 2)) {
			want_help(&peak);
			want_help(&trough.depth);
		}
		if (wf_test_below(&random, 4)) {
			value = wf_test_value(&random);
			wf_peak_raise(&peak, value);
			wf_trough_lower(&trough, value);
			high = max(high, clamp(value, 0LL, WF_PEAK_MAX));
			low = min(low, clamp(value, 0LL, WF_PEAK_MAX));
		} else {
			if (wf_peak_reset(&peak) != high || wf_trough_reset(&trough) != low)
				return false;
			high = 0;
			low = WF_PEAK_MAX;
		}
		if (wf_peak_read(&peak) != high || wf_trough_read(&trough) != low)
			return false;
	}
	return true;
}

static void model(struct kunit *test)
{
	KUNIT_EXPECT_TRUE(test, keeps_to_the_model(MODEL_STEPS));
}

static struct {
	struct wf_farray *array;
	unsigned int depth, exact;
} nest;

/* It runs inside a write to the array, and makes one more until the calls are refused. */
static void combine_and_nest(void *result, const void *next)
{
	if (!nest.array || nest.depth == WF_NESTING_MAX)
		return;
	nest.exact += keeps_to_the_model(100);
	if (++nest.depth < WF_NESTING_MAX)
		WARN_ON_ONCE(wf_farray_write(nest.array, 0, 1));
	else
		WARN_ON_ONCE(wf_farray_write(nest.array, 0, 1) != -EBUSY);
}

static void exact_at_every_depth(struct kunit *test)
{
	struct wf_aggregate f = { sizeof(s64), wf_aggregate_sum.lift, combine_and_nest };

	memset(&nest, 0, sizeof(nest));
	nest.array = WF_TEST_OWN(test, farray, wf_farray_create(&f, 2, 0, GFP_KERNEL));
	KUNIT_EXPECT_EQ(test, wf_farray_write(nest.array, 0, 1), 0);
	KUNIT_EXPECT_EQ(test, nest.exact, WF_NESTING_MAX);
}

/* Every value is drawn once, and is greater than all that were drawn before it. */
static struct {
	struct wf_peak peak;
	atomic64_t drawn, resets_begun, resets_ended;
	atomic64_t reported[64];	/* by resets, each at its remainder */
} stormed;

static const char *operate(struct storm *storm, struct actor *actor)
{
	s64 value, found, resets;

	if (!wf_test_below(&actor->random, 4))
		want_help(&stormed.peak);
	if (!wf_test_below(&actor->random, 8)) {
		atomic64_inc_return(&stormed.resets_begun);
		found = wf_peak_reset(&stormed.peak);
		atomic64_inc_return(&stormed.resets_ended);
		if (found && atomic64_xchg(&stormed.reported[found & 63], found) == found)
			return "two resets reported the same raise";
		return NULL;
	}
	resets = atomic64_read_acquire(&stormed.resets_ended);
	value = atomic64_inc_return(&stormed.drawn);
	wf_peak_raise(&stormed.peak, value);
	found = wf_peak_read(&stormed.peak);
	if (found < 0 || found > atomic64_read(&stormed.drawn))
		return "a read gave a value that nobody had raised the mark to";
	if (found < value && atomic64_read(&stormed.resets_begun) == resets)
		return "a raise was lost";
	return NULL;
}

static void storm(struct kunit *test)
{
	struct storm storm = { .operate = operate };

	memset(&stormed, 0, sizeof(stormed));
	WF_EXPECT_NO_FAULT(test, storm_run(test, &storm));
	KUNIT_EXPECT_GT(test, atomic64_read(&stormed.resets_ended), 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(first_values),
	KUNIT_CASE(model),
	KUNIT_CASE(exact_at_every_depth),
	KUNIT_CASE_SLOW(storm),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_peak",
	.test_cases = cases,
};

kunit_test_suite(suite);
