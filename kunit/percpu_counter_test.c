// SPDX-License-Identifier: GPL-2.0
/* What the per-CPU counter's calls return, in each of its forms. */
#include <linux/delay.h>
#include <linux/overflow.h>
#include <linux/smp.h>
#include <waitfree/percpu_counter_compat.h>

#include "percpu_forms.h"

static_assert(sizeof(struct wf_percpu_counter) <= 40);

static bool model_limited_add(s64 *count, s64 limit, s64 amount)
{
	s64 sum;

	if (check_add_overflow(*count, amount, &sum) || (amount > 0 && sum > limit) ||
	    (amount < 0 && sum < limit))
		return false;
	*count = sum;
	return true;
}

/* Large values would soon drain a slot, so they are rare. */
static s64 pick(struct rnd_state *random)
{
	if (!wf_test_below(random, 200))
		return wf_test_value(random);
	return (s64)wf_test_below(random, 121) - 60;
}

static void take_step(struct kunit *test, struct wf_percpu_counter *c, struct rnd_state *random,
		      s64 *model)
{
	s64 delta = pick(random), near = (u64)*model + 4 * (u64)pick(random);

	switch (wf_test_below(random, 8)) {
	case 0:
		KUNIT_ASSERT_EQ(test, wf_percpu_counter_sum(c), *model);
		break;
	case 1:
		KUNIT_ASSERT_EQ(test, wf_percpu_counter_compare(c, near),
				(*model > near) - (*model < near));
		break;
	case 2:
	case 3:
		KUNIT_ASSERT_EQ(test, wf_percpu_counter_limited_add(c, near, delta),
				model_limited_add(model, near, delta));
		break;
	case 4:
		KUNIT_ASSERT_LT(test, abs((s64)((u64)wf_percpu_counter_read(c) - *model)),
				WF_PERCPU_COUNTER_BATCH * num_online_cpus());
		break;
	case 5:
		wf_percpu_counter_sub(c, delta);
		*model = (u64)*model - delta;
		break;
	default:
		wf_percpu_counter_add(c, delta);
		*model = (u64)*model + delta;
	}
}

static void follows_model_in_every_form(struct kunit *test)
{
	static const s64 starts[] = { 0, S64_MAX - 100, S64_MIN + 100, -(1LL << 62) };
	struct wf_percpu_counter *c = new_percpu_counter(test);
	unsigned int start, step;
	struct rnd_state random;
	enum form form;

	wf_test_seed(&random, 0);
	for (start = 0; start < ARRAY_SIZE(starts); start++) {
		s64 model = starts[start];

		wf_percpu_counter_set(c, model);
		for (form = WORD; form < FORMS; form++) {
			bring_to(test, c, form);
			for (step = 0; step < MODEL_STEPS / FORMS; step++)
				take_step(test, c, &random, &model);
		}
	}
}

static void zeroes_are_a_counter_that_has_had_no_init(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);
	static DEFINE_WF_PERCPU_COUNTER(defined);

	KUNIT_EXPECT_TRUE(test, wf_percpu_counter_initialized(&defined));
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_sum(&defined), 0);
	wf_percpu_counter_dec(c);
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_sum(c), -1);
	KUNIT_EXPECT_FALSE(test, wf_percpu_counter_initialized(c));
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_init(c, 0, GFP_ATOMIC), 0);
	KUNIT_EXPECT_TRUE(test, wf_percpu_counter_initialized(c));
	wf_percpu_counter_destroy(c);
	KUNIT_EXPECT_FALSE(test, wf_percpu_counter_initialized(c));
}

static void init_ignores_a_copy_of_a_busy_counter(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test), copy;

	bring_to(test, c, SETTLED);
	wf_percpu_counter_add(c, 5);
	copy = *c;
	wf_percpu_counter_init(&copy, 100);
	wf_percpu_counter_inc(&copy);
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_sum(&copy), 101);
	wf_percpu_counter_destroy(&copy);
	synchronize_rcu();
	wf_percpu_counter_inc(c);
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_sum(c), 6);
}

static void add_seven(void *c)
{
	wf_percpu_counter_add(c, 7);
}

static void sync(void *c)
{
	wf_percpu_counter_sync(c);
}

static void sync_and_set_make_a_read_exact(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);

	bring_to(test, c, SETTLED);
	on_each_cpu(add_seven, c, true);
	on_each_cpu(sync, c, true);
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_read(c), 7 * num_online_cpus());
	on_each_cpu(add_seven, c, true);
	wf_percpu_counter_set(c, -9);
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_read(c), -9);
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_read_positive(c), 0);
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_sum(c), -9);
}

/* The slot is taken with the widest window there is. */
static void a_read_is_within_the_batch_of_the_last_add(struct kunit *test)
{
	static const s32 batches[] = { INT_MAX, 100000, 1000, 5, 2, 1 };
	struct wf_percpu_counter *c = new_percpu_counter(test);
	struct rnd_state random;
	unsigned int i, step;
	s64 model = 0;

	wf_test_seed(&random, 0);
	migrate_disable();
	for (i = 0; form_of(c) == WORD && i < 1000 * WF_HEAT_ADDS; i++)
		wf_percpu_counter_add_local(c, 0);
	KUNIT_EXPECT_NE(test, form_of(c), WORD);
	for (i = 0; i < ARRAY_SIZE(batches); i++) {
		for (step = 0; step < 500 && test->status != KUNIT_FAILURE; step++) {
			s64 delta = (s64)wf_test_below(&random, 400) - 150;

			wf_percpu_counter_add_batch(c, delta, batches[i]);
			model += delta;
			KUNIT_EXPECT_LT(test, abs(wf_percpu_counter_read(c) - model), batches[i]);
		}
	}
	migrate_enable();
}

static void reads_of_a_growing_count_never_go_back(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);
	s64 model = 0, last = 0;
	enum form form;
	unsigned int i;

	for (form = WORD; form < FORMS; form++) {
		bring_to(test, c, form);
		for (i = 0; i < 20; i++) {
			s64 rough;

			on_each_cpu(add_seven, c, true);
			model += 7 * num_online_cpus();
			rough = wf_percpu_counter_read(c);
			KUNIT_ASSERT_GE(test, rough, last);
			KUNIT_ASSERT_LE(test, rough, model);
			last = rough;
		}
	}
}

/* Each add is the most that a cell takes, and together they are many times its field. */
static void counts_past_what_a_cell_holds(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);
	s64 delta, model = 0;
	unsigned int i;

	for (delta = U32_MAX; delta; delta = delta > 0 ? -delta : 0) {
		bring_to(test, c, FRESH);
		for (i = 0; i < 2000; i++) {
			wf_percpu_counter_add(c, delta);
			model += delta;
			KUNIT_ASSERT_EQ(test, wf_percpu_counter_sum(c), model);
		}
	}
}

static void fills_to_the_very_limit(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);
	s64 sign, limit = 20000;

	for (sign = 1; sign >= -1; sign -= 2) {
		bring_to(test, c, SETTLED);
		on_each_cpu(add_seven, c, true);
		while (wf_percpu_counter_limited_add(c, sign * limit, sign))
			KUNIT_ASSERT_LE(test, sign * wf_percpu_counter_read(c), 2 * limit);
		KUNIT_EXPECT_EQ(test, wf_percpu_counter_sum(c), sign * limit);
		KUNIT_EXPECT_TRUE(test, wf_percpu_counter_limited_add(c, 0, 0));
	}
}

/* Storms */

static atomic_t attaches;

/* Sums so frequent keep a counter a word.  So have every add find it busy. */
static void hot_add(void *object, int delta)
{
	struct wf_percpu_counter *c = object;
	bool word = form_of(c) == WORD;

	atomic_set(&c->heat, wf_heat_stamp() + WF_HEAT_ADDS - 1);
	wf_percpu_counter_add(c, delta);
	if (word && form_of(c) != WORD)
		atomic_inc(&attaches);
}

static int tally_add(void *c, struct actor *actor)
{
	hot_add(c, 1);
	return 0;
}

static s64 sum(void *c)
{
	return wf_percpu_counter_sum(c);
}

static void storm(struct kunit *test)
{
	static const struct tally_ops ops = { tally_add, sum };

	atomic_set(&attaches, 0);
	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, new_percpu_counter(test)));
	kunit_info(test, "it took a slot %d times\n", atomic_read(&attaches));
	KUNIT_EXPECT_GT(test, atomic_read(&attaches), 0);
}

static void storm_of_both_signs(struct kunit *test)
{
	static const struct relay_ops ops = { hot_add, sum };

	WF_EXPECT_NO_FAULT(test, relay_run(test, &ops, new_percpu_counter(test)));
}

#define QUOTA		3000
#define CHARGE_MAX	24

struct quota {
	struct storm storm;
	struct wf_percpu_counter *c;
	bool (*charge)(struct wf_percpu_counter *c, s64 limit, s64 amount);
	atomic_t held, refusals;
};

/* Each actor charges until it is refused, and then gives everything back. */
static const char *fill(struct storm *storm, struct actor *actor)
{
	struct quota *quota = container_of(storm, struct quota, storm);
	int amount = 1 + wf_test_below(&actor->random, CHARGE_MAX);

	if (quota->charge(quota->c, QUOTA, amount)) {
		actor->seen += amount;
		return atomic_add_return(amount, &quota->held) > QUOTA ? "past the limit" : NULL;
	}
	atomic_inc(&quota->refusals);
	atomic_sub_return(actor->seen, &quota->held);
	hot_add(quota->c, -actor->seen);
	actor->seen = 0;
	return wf_percpu_counter_sum(quota->c) > QUOTA ? "a sum passed the limit" : NULL;
}

/* The first CPU asks for too much.  All other charges fit, even if each is counted twice. */
static const char *hog(struct storm *storm, struct actor *actor)
{
	struct quota *quota = container_of(storm, struct quota, storm);
	int amount = 1 + wf_test_below(&actor->random, CHARGE_MAX);

	BUILD_BUG_ON(2 * STORM_ACTORS * CHARGE_MAX > QUOTA);
	if (actor->id < STORM_CONTEXTS)
		return quota->charge(quota->c, QUOTA, amount * QUOTA + 1) ? "it was let in" : NULL;
	if (!quota->charge(quota->c, QUOTA, amount))
		return "a valid charge was refused";
	hot_add(quota->c, -amount);
	/* So that it is a word for some of the time. */
	if (!wf_test_below(&actor->random, 8))
		wf_percpu_counter_sum(quota->c);
	return NULL;
}

static const char *quota_run(struct kunit *test, struct quota *quota)
{
	quota->c = new_percpu_counter(test);
	quota->storm.control = quota->charge != wf_percpu_counter_limited_add;
	return storm_run(test, &quota->storm);
}

static void limited_adds_never_pass_the_limit(struct kunit *test)
{
	struct quota quota = { .storm.operate = fill, .charge = wf_percpu_counter_limited_add };

	WF_EXPECT_NO_FAULT(test, quota_run(test, &quota));
	KUNIT_EXPECT_GT(test, atomic_read(&quota.refusals), 0);
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_sum(quota.c), atomic_read(&quota.held));
}

static void asking_too_much_has_nobody_else_refused(struct kunit *test)
{
	struct quota quota = { .storm.operate = hog, .charge = wf_percpu_counter_limited_add };

	WF_EXPECT_NO_FAULT(test, quota_run(test, &quota));
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_sum(quota.c), 0);
}

static bool look_then_add(struct wf_percpu_counter *c, s64 limit, s64 amount)
{
	if (wf_percpu_counter_compare(c, limit - amount) > 0)
		return false;
	udelay(9);
	wf_percpu_counter_add(c, amount);
	return true;
}

static bool add_then_look(struct wf_percpu_counter *c, s64 limit, s64 amount)
{
	wf_percpu_counter_add(c, amount);
	if (wf_percpu_counter_compare(c, limit) <= 0)
		return true;
	wf_percpu_counter_sub(c, amount);
	return false;
}

static void those_storms_catch_two_steps(struct kunit *test)
{
	struct quota passes = { .storm.operate = fill, .charge = look_then_add };
	struct quota refuses = { .storm.operate = hog, .charge = add_then_look };

	KUNIT_EXPECT_NOT_NULL(test, quota_run(test, &passes));
	KUNIT_EXPECT_NOT_NULL(test, quota_run(test, &refuses));
}

static struct kunit_case cases[] = {
	KUNIT_CASE_SLOW(follows_model_in_every_form),
	KUNIT_CASE(zeroes_are_a_counter_that_has_had_no_init),
	KUNIT_CASE(init_ignores_a_copy_of_a_busy_counter),
	KUNIT_CASE(sync_and_set_make_a_read_exact),
	KUNIT_CASE(a_read_is_within_the_batch_of_the_last_add),
	KUNIT_CASE(reads_of_a_growing_count_never_go_back),
	KUNIT_CASE(counts_past_what_a_cell_holds),
	KUNIT_CASE(fills_to_the_very_limit),
	KUNIT_CASE_SLOW(storm),
	KUNIT_CASE_SLOW(storm_of_both_signs),
	KUNIT_CASE_SLOW(limited_adds_never_pass_the_limit),
	KUNIT_CASE_SLOW(asking_too_much_has_nobody_else_refused),
	KUNIT_CASE_SLOW(those_storms_catch_two_steps),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_percpu_counter",
	.test_cases = cases,
};

kunit_test_suite(suite);
