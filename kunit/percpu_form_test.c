// SPDX-License-Identifier: GPL-2.0
/* When the per-CPU counter changes form, and what happens to its slots. */
#include <linux/cpu.h>
#include <linux/delay.h>
#include <linux/kprobes.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>
#include <waitfree/percpu_counter_compat.h>

#include "../src/percpu/pool.h"
#include "percpu_forms.h"

static void await_only_spares(struct kunit *test)
{
	WF_UNTIL(test, wf_test_parameter(test, "percpu_slots") == WF_SPARES, msleep(20));
}

static void is_busy_then_summed_then_busy_again(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);
	unsigned int round, sums;
	s64 model = 0;

	for (round = 0; round < 3; round++) {
		WF_UNTIL(test, form_of(c) == SETTLED, (wf_percpu_counter_inc(c), model++));

		/* The first review sees the adds so far, and the second only these. */
		for (sums = 0; sums < 2 * 256; sums++) {
			wf_percpu_counter_inc(c);
			KUNIT_ASSERT_EQ(test, wf_percpu_counter_sum(c), ++model);
		}
		KUNIT_EXPECT_NE(test, form_of(c), SETTLED);
		bring_to(test, c, WORD);
		for (sums = 0; sums < 8 * WF_HEAT_ADDS; sums++) {
			wf_percpu_counter_inc(c);
			KUNIT_ASSERT_EQ(test, wf_percpu_counter_sum(c), ++model);
		}
		KUNIT_EXPECT_EQ(test, form_of(c), WORD);
	}
}

static void gives_up_its_cells_when_idle(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);

	bring_to(test, c, SETTLED);
	wf_percpu_counter_add(c, 3);
	WF_UNTIL(test, form_of(c) == QUIET, msleep(20));
	await_only_spares(test);
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_read(c), 3);
	KUNIT_EXPECT_EQ(test, form_of(c), WORD);
}

static void slow_adds_take_no_slot(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);
	unsigned int i;

	for (i = 0; i < 4 * WF_HEAT_ADDS; i++) {
		wf_percpu_counter_inc(c);
		if (i % WF_HEAT_ADDS == 1)
			msleep(100);
	}
	KUNIT_EXPECT_EQ(test, form_of(c), WORD);
}

struct mixture {
	struct wf_percpu_counter *c;
	unsigned int adds, adds_for_a_sum;
};

/* Enough calls for a sample. */
static void mix(void *arg)
{
	struct mixture *mixture = arg;
	unsigned int i;

	for (i = 0; i < WF_SAMPLE_ADDS; i++) {
		wf_percpu_counter_inc(mixture->c);
		if (++mixture->adds % mixture->adds_for_a_sum == 0)
			wf_percpu_counter_sum(mixture->c);
	}
}

/* Interrupts between an emulator's CPUs are slow, so keep any stamp fresh. */
static void refresh_stamp(struct wf_percpu_counter *c)
{
	unsigned int heat = atomic_read(&c->heat);

	if (heat & WF_HEAT_STAMPED)
		atomic_set(&c->heat, wf_heat_stamp() + heat % WF_HEAT_ADDS);
}

/* Whether the first @cpus, taking turns, make a counter per-CPU. */
static bool mixture_takes_a_slot(struct kunit *test, unsigned int cpus, unsigned int adds_for_a_sum)
{
	struct mixture mixture = { new_percpu_counter(test), 0, adds_for_a_sum };
	unsigned int turn;

	await_only_spares(test);
	for (turn = 0; mixture.adds < 8 * WF_HEAT_ADDS && form_of(mixture.c) == WORD; turn++) {
		refresh_stamp(mixture.c);
		smp_call_function_single(turn % cpus, mix, &mixture, true);
	}
	return form_of(mixture.c) != WORD;
}

static void sums_keep_it_a_word_only_if_that_is_cheaper(struct kunit *test)
{
	KUNIT_ASSERT_GE(test, num_online_cpus(), 2);
	KUNIT_EXPECT_FALSE(test, mixture_takes_a_slot(test, 1, 500));
	KUNIT_EXPECT_FALSE(test, mixture_takes_a_slot(test, 2, 1));
	KUNIT_EXPECT_TRUE(test, mixture_takes_a_slot(test, 2, 41));
}

static void add_up_to_a_sample(void *arg)
{
	struct wf_percpu_counter *c = arg;
	unsigned int adds = WF_SAMPLE_ADDS - (u32)atomic_read(&c->heat) % WF_SAMPLE_ADDS;

	while (adds--)
		wf_percpu_counter_inc(c);
}

static void sum_once(void *c)
{
	wf_percpu_counter_sum(c);
}

/* CPUs 0 and 1 take turns to add, and a sum by @summer follows each sample. */
static bool takes_a_slot_beside(struct kunit *test, unsigned int summer)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);
	unsigned int turn;

	await_only_spares(test);
	/* So that no CPU still counts as an adder. */
	msleep(250);
	for (turn = 0; turn < 8 * WF_HEAT_ADDS / WF_SAMPLE_ADDS && form_of(c) == WORD; turn++) {
		refresh_stamp(c);
		smp_call_function_single(turn % 2, add_up_to_a_sample, c, true);
		smp_call_function_single(summer, sum_once, c, true);
	}
	return form_of(c) != WORD;
}

static void a_watchers_sums_weigh_less_than_an_adders(struct kunit *test)
{
	if (num_online_cpus() < 3)
		kunit_skip(test, "needs three CPUs");
	KUNIT_EXPECT_FALSE(test, takes_a_slot_beside(test, 0));
	KUNIT_EXPECT_TRUE(test, takes_a_slot_beside(test, 2));
}

static void sums_alone_do_not_write_to_it(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test), before;
	unsigned int adds;

	for (adds = 0; adds < 4 * WF_SAMPLE_ADDS; adds++) {
		wf_percpu_counter_inc(c);
		wf_percpu_counter_sum(c);
		memcpy(&before, c, sizeof(before));
		wf_percpu_counter_sum(c);
		KUNIT_ASSERT_MEMEQ(test, c, &before, sizeof(before));
	}
}

static void adds_that_no_window_holds_go_to_a_word(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);
	unsigned int i;

	bring_to(test, c, SETTLED);
	WF_UNTIL(test, form_of(c) == WORD, wf_percpu_counter_add(c, 1 << 20));
	for (i = 0; i < 8 * WF_HEAT_ADDS; i++)
		wf_percpu_counter_add(c, 1 << 20);
	KUNIT_EXPECT_EQ(test, form_of(c), WORD);

	/* Nor is a slot of use to charges that take nearly all the room. */
	wf_percpu_counter_set(c, 0);
	for (i = 0; i < 8 * WF_HEAT_ADDS; i++) {
		KUNIT_ASSERT_TRUE(test, wf_percpu_counter_limited_add(c, 1010, 1000));
		wf_percpu_counter_sub(c, 999);
		wf_percpu_counter_dec(c);
	}
	KUNIT_EXPECT_EQ(test, form_of(c), WORD);
}

/* An add that kept to its cell cost what it would have without the monitor. */
static void a_monitor_leaves_the_adds_local(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);
	unsigned long last = 0, next_sum = 0;
	unsigned int i, sums = 0;
	s64 word = 0, model = 0;

	while (sums < 3) {
		/* A host that stops this CPU for so long has made the counter idle. */
		if (!last || jiffies - last > HZ / 2) {
			bring_to(test, c, SETTLED);
			word = atomic64_read(&c->word);
			next_sum = jiffies;
			sums = 0;
		} else if (time_after_eq(jiffies, next_sum)) {
			KUNIT_ASSERT_EQ(test, wf_percpu_counter_sum(c), model);
			KUNIT_ASSERT_EQ(test, atomic64_read(&c->word), word);
			next_sum += HZ;
			sums++;
		}
		last = jiffies;
		for (i = 0; i < WF_HEAT_ADDS; i++, model++)
			wf_percpu_counter_inc(c);
		cond_resched();
	}
}

static void a_million_idle_counters_take_no_slot(struct kunit *test)
{
	unsigned int i, count = 1000000, attached, slots = 0;
	struct wf_percpu_counter *c;

	await_only_spares(test);
	attached = wf_test_parameter(test, "percpu_attached");
	c = vcalloc(count, sizeof(*c));
	KUNIT_ASSERT_NOT_NULL(test, c);
	for (i = 0; i < count; i++) {
		wf_percpu_counter_inc(&c[i]);
		slots += wf_has_slot(wf_form(&c[i]));
		if (i % 4096 == 0)
			cond_resched();
	}
	vfree(c);
	KUNIT_EXPECT_EQ(test, slots, 0);
	KUNIT_EXPECT_EQ(test, wf_test_parameter(test, "percpu_attached"), attached);
	KUNIT_EXPECT_EQ(test, wf_test_parameter(test, "percpu_slots"), WF_SPARES);
}

#define SLOTS	(WF_SPARES + 4)
#define CROWD	(SLOTS + 6)

/* Keep them all busy for a while, add 1 to each, and return how many are per-CPU. */
static unsigned int exercise_all(struct wf_percpu_counter **c, unsigned int count)
{
	unsigned int local = 0;

	for (; count--; c++) {
		exercise(*c);
		wf_percpu_counter_inc(*c);
		local += form_of(*c) == FRESH || form_of(*c) == SETTLED;
	}
	return local;
}

static void more_are_busy_than_there_are_slots(struct kunit *test)
{
	struct wf_percpu_counter *c[CROWD];
	unsigned int i, rounds = 1;

	await_only_spares(test);
	wf_test_set_parameter(test, "percpu_slots_max", SLOTS);
	for (i = 0; i < CROWD; i++)
		c[i] = new_percpu_counter(test);

	/* The pool grows past its spares, and no further than it may. */
	WF_UNTIL(test, exercise_all(c, CROWD) >= SLOTS, rounds++);
	for (i = 0; i < 3; i++, rounds++)
		KUNIT_EXPECT_LE(test, exercise_all(c, CROWD), SLOTS);
	KUNIT_EXPECT_LE(test, wf_test_parameter(test, "percpu_slots"), SLOTS);
	for (i = 0; i < CROWD; i++)
		KUNIT_EXPECT_EQ(test, wf_percpu_counter_sum(c[i]), rounds);

	/* Those that went without get the slots of those that fall idle. */
	WF_UNTIL(test, exercise_all(c + SLOTS, CROWD - SLOTS) == CROWD - SLOTS, cpu_relax());
}

/* KASAN sees a use of the memory that is freed, and the pattern one of the rest. */
static void its_memory_is_free_once_it_is_destroyed(struct kunit *test)
{
	struct wf_percpu_counter *reused = kunit_kcalloc(test, FORMS, sizeof(*reused), GFP_KERNEL);
	enum form form;

	KUNIT_ASSERT_NOT_NULL(test, reused);
	for (form = WORD; form < FORMS; form++) {
		struct wf_percpu_counter *freed = kunit_kzalloc(test, sizeof(*freed), GFP_KERNEL);

		KUNIT_ASSERT_NOT_NULL(test, freed);
		bring_to(test, freed, form);
		wf_percpu_counter_destroy(freed);
		kunit_kfree(test, freed);

		bring_to(test, &reused[form], form);
		wf_percpu_counter_destroy(&reused[form]);
		wf_percpu_counter_init(&reused[form], 5);
		bring_to(test, &reused[form], form);
		KUNIT_EXPECT_EQ(test, wf_percpu_counter_sum(&reused[form]), 5);
		wf_percpu_counter_destroy(&reused[form]);
		memset(&reused[form], 0xa5, sizeof(*reused));
	}
	await_only_spares(test);
	KUNIT_EXPECT_NULL(test, memchr_inv(reused, 0xa5, FORMS * sizeof(*reused)));
}

static struct wf_percpu_counter *switched;
static bool had_slot;

/* This runs under the run queue's lock, where lockdep would report waking a thread. */
static int on_switch(struct kprobe *probe, struct pt_regs *regs)
{
	struct wf_percpu_counter *c = xchg(&switched, NULL);

	if (c) {
		make_hot(c);
		wf_percpu_counter_inc(c);
		had_slot = form_of(c) != WORD;
		wf_percpu_counter_destroy(c);
	}
	return 0;
}

static void is_destroyed_in_a_context_switch(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);
	enum form form;

	for (form = WORD; form < QUIET; form++) {
		struct kprobe probe = { .symbol_name = "enter_lazy_tlb", .pre_handler = on_switch };

		/* So that there is a spare, and the worker is asleep. */
		await_only_spares(test);
		wf_percpu_counter_init(c, 0);
		bring_to(test, c, form);
		KUNIT_ASSERT_EQ(test, register_kprobe(&probe), 0);
		WRITE_ONCE(switched, c);
		while (READ_ONCE(switched))
			msleep(20);
		unregister_kprobe(&probe);
		KUNIT_EXPECT_FALSE(test, wf_percpu_counter_initialized(c));
		KUNIT_EXPECT_TRUE(test, had_slot || form == DRAINING);
	}
	await_only_spares(test);
}

static void add_seven_and_sum(void *c)
{
	wf_percpu_counter_add(c, 7);
	wf_percpu_counter_sum(c);
}

/* The CPU that goes has both a count and the last result. */
static void keeps_an_offline_cpus_adds(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);
	unsigned int cpu = cpumask_last(cpu_online_mask);

	if (!cpu)
		kunit_skip(test, "needs two CPUs");
	bring_to(test, c, SETTLED);
	smp_call_function_single(cpu, add_seven_and_sum, c, true);
	KUNIT_ASSERT_EQ(test, remove_cpu(cpu), 0);
	/* As with the kernel's counter, a rough read has them at once. */
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_read(c), 7);
	wf_percpu_counter_sub(c, 100);
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_sum(c), -93);
	bring_to(test, c, SETTLED);
	KUNIT_ASSERT_EQ(test, add_cpu(cpu), 0);
	smp_call_function_single(cpu, add_seven_and_sum, c, true);
	KUNIT_EXPECT_EQ(test, wf_percpu_counter_sum(c), -86);
}

static s32 allowance_of(struct wf_percpu_counter *c)
{
	s64 form;

	guard(preempt)();
	form = wf_form(c);
	return wf_has_slot(form) ? wf_slot_of(form)->head.allowance : 0;
}

static void charge_and_release(struct wf_percpu_counter *c, s64 limit, unsigned int most)
{
	unsigned int held = 0;

	while (held < most && wf_percpu_counter_limited_add(c, limit, 1))
		held++;
	while (held--)
		wf_percpu_counter_dec(c);
}

/* With whole batches, the windows of all CPUs would not fit under this limit. */
static void counts_locally_under_a_small_limit(struct kunit *test)
{
	struct wf_percpu_counter *c = new_percpu_counter(test);
	s64 limit = 32 * num_online_cpus();

	WF_UNTIL(test, form_of(c) == SETTLED, charge_and_release(c, limit, 16));
	KUNIT_EXPECT_LE(test, 2 * allowance_of(c) * num_online_cpus(), limit);
	/* Only a window that has to move is widened, so these runs must not fit into any. */
	WF_UNTIL(test, allowance_of(c) == WF_PERCPU_COUNTER_BATCH - 1,
		 charge_and_release(c, S32_MAX, 2 * WF_PERCPU_COUNTER_BATCH));
}

static struct kunit_case cases[] = {
	KUNIT_CASE_SLOW(is_busy_then_summed_then_busy_again),
	KUNIT_CASE_SLOW(gives_up_its_cells_when_idle),
	KUNIT_CASE_SLOW(slow_adds_take_no_slot),
	KUNIT_CASE_SLOW(sums_keep_it_a_word_only_if_that_is_cheaper),
	KUNIT_CASE_SLOW(a_watchers_sums_weigh_less_than_an_adders),
	KUNIT_CASE(sums_alone_do_not_write_to_it),
	KUNIT_CASE_SLOW(adds_that_no_window_holds_go_to_a_word),
	KUNIT_CASE_SLOW(a_monitor_leaves_the_adds_local),
	KUNIT_CASE_SLOW(a_million_idle_counters_take_no_slot),
	KUNIT_CASE_SLOW(more_are_busy_than_there_are_slots),
	KUNIT_CASE_SLOW(its_memory_is_free_once_it_is_destroyed),
	KUNIT_CASE_SLOW(is_destroyed_in_a_context_switch),
	KUNIT_CASE_SLOW(keeps_an_offline_cpus_adds),
	KUNIT_CASE_SLOW(counts_locally_under_a_small_limit),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_percpu_form",
	.test_cases = cases,
};

kunit_test_suite(suite);
