// SPDX-License-Identifier: GPL-2.0
/* What the per-CPU counter's calls return, in each of its forms. */
#include <linux/delay.h>
#include <linux/overflow.h>
#include <linux/smp.h>
#include <waitfree/percpu_counter_compat.h>

#include "percpu_forms.h"

static_assert(sizeof(struct wf_percpu_counter) <= 32);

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

static void plain_adds_keep_to_their_batch_in_a_wide_window(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);
	s64 model = 100000;
	unsigned int i;

	migrate_disable();
	for (i = 0; form_of(c) == WORD && i < 1000 * WF_HEAT_ADDS; i++)
		wf_percpu_counter_add_local(c, 0);
	wf_percpu_counter_add_local(c, model);
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_read(c), 0);
	for (i = 0; i < 1000 && test->status != KUNIT_FAILURE; i++) {
		wf_percpu_counter_add(c, i < 500 ? 1 : -3);
		model += i < 500 ? 1 : -3;
		KUNIT_EXPECT_LT(test, abs(wf_percpu_counter_read(c) - model),
				WF_PERCPU_COUNTER_BATCH);
	}
	migrate_enable();
}

static void sync_reaches_a_slot_that_drains(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);

	bring_to(test, c, SETTLED);
	on_each_cpu(add_seven, c, true);
	/* The slot cannot go quiet inside this section. */
	guard(preempt)();
	wf_percpu_counter_add(c, 1LL << 32);
	on_each_cpu(sync, c, true);
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_read(c), (1LL << 32) + 7 * num_online_cpus());
}

static void a_read_may_come_after_destroy(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);
	enum form form;

	for (form = WORD; form < FORMS; form++) {
		wf_percpu_counter_init(c, 5);
		bring_to(test, c, min(form, SETTLED));
		wf_percpu_counter_add(c, 1000000);
		bring_to(test, c, form);
		wf_percpu_counter_destroy(c);
		KUNIT_EXPECT_EQ(test, wf_percpu_counter_read(c), 1000005);
	}
	wf_percpu_counter_destroy_many(NULL, 2);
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
/* A compare leaves a promise, which must go as the count nears its number by any kind of add. */
static void compare_follows_a_count_past_a_distant_number(struct kunit *test)
{
	static const s64 starts[] = { 0, 1LL << 32, -(1LL << 50) };
	struct wf_percpu_counter *c = new_percpu_counter(test);
	unsigned int i;
	s64 rhs, left, by;
	int side;

	for (i = 0; i < 4 * ARRAY_SIZE(starts); i++) {
		side = i % 2 ? 1 : -1;
		rhs = starts[i / 4];
		left = 1LL << 31;
		wf_percpu_counter_set(c, rhs + side * left);
		bring_to(test, c, SETTLED);
		for (; left; left /= 2) {
			KUNIT_ASSERT_EQ(test, wf_percpu_counter_compare(c, rhs), side);
			KUNIT_ASSERT_EQ(test, wf_percpu_counter_compare(c, rhs + side * left), 0);
			by = side * (left / 2 - left);
			if (i & 2)
				wf_percpu_counter_add(c, by);
			else
				KUNIT_ASSERT_TRUE(test, wf_percpu_counter_limited_add(c, rhs, by));
		}
		KUNIT_EXPECT_EQ(test, wf_percpu_counter_compare(c, rhs), 0);
	}
}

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

	make_hot(c);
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

#define QUOTA		3000
#define CHARGE_MAX	24

struct quota {
	struct storm storm;
	struct wf_percpu_counter *c;
	bool (*charge)(struct wf_percpu_counter *c, s64 limit, s64 amount);
	atomic_t held, refusals;
	s64 share;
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

/* The first CPU asks for too much.  All other charges fit. */
static const char *hog(struct storm *storm, struct actor *actor)
{
	struct quota *quota = container_of(storm, struct quota, storm);
	int amount = 1 + wf_test_below(&actor->random, CHARGE_MAX);

	BUILD_BUG_ON(STORM_ACTORS * CHARGE_MAX > QUOTA);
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

/* Each actor takes its share and gives it back.  All the shares together just fit. */
static const char *share(struct storm *storm, struct actor *actor)
{
	struct quota *quota = container_of(storm, struct quota, storm);

	if (!actor->seen && !quota->charge(quota->c, QUOTA, quota->share))
		return "a charge that fits was refused";
	if (actor->seen)
		hot_add(quota->c, -quota->share);
	actor->seen = !actor->seen;
	return NULL;
}

/* One share fills the counter, and four together would overflow an s64. */
static const char *take_all(struct storm *storm, struct actor *actor)
{
	struct quota *quota = container_of(storm, struct quota, storm);
	bool alone;

	if (!quota->charge(quota->c, BIT_ULL(62), BIT_ULL(62)))
		return NULL;
	alone = atomic_inc_return(&quota->held) == 1;
	atomic_dec_return(&quota->held);
	wf_percpu_counter_sub(quota->c, BIT_ULL(62));
	return alone ? NULL : "two hold all of it";
}

static unsigned int all_actors(void)
{
	return storm_cpus() * STORM_CONTEXTS;
}

static const char *quota_run(struct kunit *test, struct quota *quota)
{
	quota->c = new_percpu_counter(test);
	wf_percpu_counter_set(quota->c, quota->share ? QUOTA - quota->share * all_actors() : 0);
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

static void charges_that_just_fit_are_never_refused(struct kunit *test)
{
	struct quota quota = { .storm.operate = share, .charge = wf_percpu_counter_limited_add };

	/* With the first the counter is per-CPU for some of the time, and with the second never. */
	quota.share = 8;
	WF_EXPECT_NO_FAULT(test, quota_run(test, &quota));
	quota.share = QUOTA / all_actors();
	WF_EXPECT_NO_FAULT(test, quota_run(test, &quota));
}

static void huge_charges_have_one_holder(struct kunit *test)
{
	struct quota quota = { .storm.operate = take_all, .charge = wf_percpu_counter_limited_add };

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

static bool wants_more_room(struct wf_percpu_counter *c, s64 limit, s64 amount)
{
	return wf_percpu_counter_limited_add(c, limit - amount * all_actors() / 2, amount);
}

static void those_storms_catch_two_steps(struct kunit *test)
{
	struct quota passes = { .storm.operate = fill, .charge = look_then_add };
	struct quota refuses = { .storm.operate = hog, .charge = add_then_look };
	struct quota wary = { .storm.operate = share, .charge = wants_more_room, .share = 8 };

	KUNIT_EXPECT_NOT_NULL(test, quota_run(test, &passes));
	KUNIT_EXPECT_NOT_NULL(test, quota_run(test, &refuses));
	KUNIT_EXPECT_NOT_NULL(test, quota_run(test, &wary));
}

#define LARGE	100000

/* Each CPU has a counter, so all that overlaps a task's calls is its own interrupts. */
struct own {
	struct storm storm;
	struct wf_percpu_counter *c[STORM_CPUS];
	atomic_t interrupts[STORM_CPUS];
};

/* Interrupts set the counter, or add with the widest batch, inside the task's add. */
static const char *interrupt_an_add(struct storm *storm, struct actor *actor)
{
	struct own *own = container_of(storm, struct own, storm);
	unsigned int interrupts, cpu = actor->id / STORM_CONTEXTS;
	struct wf_percpu_counter *c = own->c[cpu];
	s64 error;

	guard(preempt)();
	/* A CPU that goes offline leaves its thread and its timers to another. */
	if (cpu != smp_processor_id())
		return NULL;
	if (actor->id % STORM_CONTEXTS != STORM_TASK) {
		atomic_inc(&own->interrupts[cpu]);
		if (wf_test_below(&actor->random, 8))
			wf_percpu_counter_add_local(c, 1);
		else
			wf_percpu_counter_set(c, 0);
		return NULL;
	}

	make_hot(c);
	wf_percpu_counter_add_local(c, LARGE);
	wf_percpu_counter_add(c, 10 * LARGE);
	interrupts = atomic_read(&own->interrupts[cpu]);
	error = wf_percpu_counter_read(c) - wf_percpu_counter_sum(c);
	/* The interrupts that came after our add keep back 1 each. */
	if (interrupts != atomic_read(&own->interrupts[cpu]) || abs(error) < LARGE / 2)
		return NULL;
	return "an interrupt left the rough read far out";
}

static void interrupts_inside_an_add_leave_the_read_near(struct kunit *test)
{
	struct own own = { .storm.operate = interrupt_an_add };
	unsigned int cpu;

	for (cpu = 0; cpu < STORM_CPUS; cpu++)
		own.c[cpu] = new_percpu_counter(test);
	WF_EXPECT_NO_FAULT(test, storm_run(test, &own.storm));
}

static struct kunit_case cases[] = {
	KUNIT_CASE_SLOW(follows_model_in_every_form),
	KUNIT_CASE(zeroes_are_a_counter_that_has_had_no_init),
	KUNIT_CASE(init_ignores_a_copy_of_a_busy_counter),
	KUNIT_CASE(sync_and_set_make_a_read_exact),
	KUNIT_CASE(a_read_is_within_the_batch_of_the_last_add),
	KUNIT_CASE(plain_adds_keep_to_their_batch_in_a_wide_window),
	KUNIT_CASE(sync_reaches_a_slot_that_drains),
	KUNIT_CASE(a_read_may_come_after_destroy),
	KUNIT_CASE(reads_of_a_growing_count_never_go_back),
	KUNIT_CASE_SLOW(compare_follows_a_count_past_a_distant_number),
	KUNIT_CASE(counts_past_what_a_cell_holds),
	KUNIT_CASE(fills_to_the_very_limit),
	KUNIT_CASE_SLOW(storm),
	KUNIT_CASE_SLOW(storm_of_both_signs),
	KUNIT_CASE_SLOW(that_storm_catches_a_plain_sum),
	KUNIT_CASE_SLOW(limited_adds_never_pass_the_limit),
	KUNIT_CASE_SLOW(asking_too_much_has_nobody_else_refused),
	KUNIT_CASE_SLOW(charges_that_just_fit_are_never_refused),
	KUNIT_CASE_SLOW(huge_charges_have_one_holder),
	KUNIT_CASE_SLOW(those_storms_catch_two_steps),
	KUNIT_CASE_SLOW(interrupts_inside_an_add_leave_the_read_near),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_percpu_counter",
	.test_cases = cases,
};

kunit_test_suite(suite);
