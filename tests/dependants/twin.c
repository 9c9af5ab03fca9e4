// SPDX-License-Identifier: GPL-2.0
/*
 * The same seeded calls on the drop-in and on the running kernel's percpu_counter, from each CPU
 * in turn.  Both must give the same exact answers, and keep the same bound on a rough read.
 *
 * The kernel's compare and limited add are exact only while no CPU keeps back more than their
 * batch.  At other times ours are held to the true count, and the kernel's counter follows.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/cpu.h>
#include <linux/module.h>
#include <linux/percpu_counter.h>
#include <linux/prandom.h>
#include <waitfree/percpu_counter_compat.h>

#include "../../src/percpu/form.h"

#define COUNTERS	2
#define CALLS_A_TURN	24

static unsigned int seed = 1;
module_param(seed, uint, 0);

static unsigned int turns = 4000;
module_param(turns, uint, 0);

static bool busy;
module_param(busy, bool, 0);
MODULE_PARM_DESC(busy, "Have the drop-in take a slot whenever it can, and not stay one word");

static unsigned long limited_add_at;
module_param(limited_add_at, ulong, 0);
MODULE_PARM_DESC(limited_add_at, "The address of __percpu_counter_limited_add(), which is private");

enum broken { SOUND, LOSES_ADDS, NO_SYNC, WIDE_PLAIN_ADDS, REFUSES_THE_LAST };
static unsigned int broken;
module_param(broken, uint, 0);
MODULE_PARM_DESC(broken, "A fault to put into the calls of the drop-in, as a control");

static char verdict[128] = "agree";
module_param_string(verdict, verdict, sizeof(verdict), 0444);

/* Calls that found one word, a slot in use, and a slot that drains or has. */
static unsigned int calls_in_form[3];
module_param_array(calls_in_form, uint, NULL, 0444);

static struct wf_percpu_counter ours[COUNTERS];
static struct percpu_counter theirs[COUNTERS];
static s64 truth[COUNTERS];
/* The most that this CPU may keep from a rough read. */
static DEFINE_PER_CPU(s64[COUNTERS], kept);
static struct rnd_state random;
static unsigned int turn;
static bool failed;
/* A limit near the count drains a slot, so for half of their lives the counters meet none. */
static bool far_marks;

static u32 below(u32 limit)
{
	return prandom_u32_state(&random) % limit;
}

static void expect(const char *what, bool holds, s64 got, s64 wanted)
{
	if (holds || failed)
		return;
	failed = true;
	snprintf(verdict, sizeof(verdict), "%s gave %lld for %lld, in turn %u of seed %u", what,
		 got, wanted, turn, seed);
}

static void expect_near(const char *what, s64 got, s64 wanted, s64 error)
{
	expect(what, abs(got - wanted) <= error, got, wanted);
}

/* Large amounts and odd batches would soon end a slot, so they are rare. */
static s64 draw_amount(void)
{
	unsigned int bits = below(400) ? (below(8) ? 4 : 8) : 1 + below(50);
	s64 size = ((u64)prandom_u32_state(&random) << 32 | below(U32_MAX)) & (BIT_ULL(bits) - 1);

	return below(3) ? size : -size;
}

static s32 draw_batch(void)
{
	static const s32 batches[] = { INT_MIN, -1, 0, 1, 2, 5, 31, 33, 1000, 1 << 22, INT_MAX };

	return batches[below(ARRAY_SIZE(batches))];
}

static s64 draw_mark(unsigned int i, s64 amount)
{
	if (far_marks)
		return truth[i] + (below(4) ? 1LL << 52 : -(1LL << 52)) * (amount < 0 ? -1 : 1);
	return truth[i] + (below(40) ? 1000 * draw_amount() : draw_amount());
}

/* Return the most that all CPUs may keep back, and set *@most to the most that one may. */
static s64 all_kept(unsigned int i, s64 *most)
{
	unsigned int cpu;
	s64 total = 0;

	*most = 0;
	for_each_online_cpu(cpu) {
		total += per_cpu(kept, cpu)[i];
		*most = max(*most, per_cpu(kept, cpu)[i]);
	}
	return total;
}

static bool theirs_is_exact(unsigned int i, s32 batch)
{
	s64 most;

	all_kept(i, &most);
	return most <= batch && batch <= INT_MAX / num_online_cpus();
}

static void check_reads(unsigned int i)
{
	s64 most, error = all_kept(i, &most), positive = max(truth[i], 0LL);

	expect_near("the kernel's read", percpu_counter_read(&theirs[i]), truth[i], error);
	expect_near("read", wf_percpu_counter_read(&ours[i]), truth[i], error);
	expect_near("read_positive", wf_percpu_counter_read_positive(&ours[i]), positive, error);
}

static void added(unsigned int i, s64 amount, s64 may_keep)
{
	truth[i] += amount;
	(*this_cpu_ptr(&kept))[i] = max(may_keep, 0LL);
}

static void keep_nothing(unsigned int i)
{
	unsigned int cpu;

	for_each_possible_cpu(cpu)
		per_cpu(kept, cpu)[i] = 0;
}

/* These make a call on both counters number "i". */
#define BOTH(call, ...) \
	(wf_percpu_counter_##call(&ours[i], ##__VA_ARGS__), \
	 percpu_counter_##call(&theirs[i], ##__VA_ARGS__))
#define SAME(call, ...) \
	expect_near(#call, wf_percpu_counter_##call(&ours[i], ##__VA_ARGS__), \
		    percpu_counter_##call(&theirs[i], ##__VA_ARGS__), 0)

static void plain_add(unsigned int i, s64 amount)
{
	if (broken == WIDE_PLAIN_ADDS || (broken == LOSES_ADDS && !below(1000))) {
		wf_percpu_counter_add_local(&ours[i], broken == LOSES_ADDS ? 0 : amount);
		percpu_counter_add(&theirs[i], amount);
	} else if (amount == 1) {
		BOTH(inc);
	} else if (amount == -1) {
		BOTH(dec);
	} else if (amount < 0) {
		BOTH(sub, -amount);
	} else {
		BOTH(add, amount);
	}
	added(i, amount, percpu_counter_batch - 1);
}

static void batched_add(unsigned int i, s64 amount, s32 batch)
{
	if (batch != PERCPU_COUNTER_LOCAL_BATCH)
		BOTH(add_batch, amount, batch);
	else if (amount < 0)
		BOTH(sub_local, -amount);
	else
		BOTH(add_local, amount);
	added(i, amount, batch - 1LL);
}

static void add_with_limit(unsigned int i, s64 limit, s64 amount, s32 batch)
{
	typeof(__percpu_counter_limited_add) *their_add = (void *)limited_add_at;
	bool fits = amount < 0 ? truth[i] + amount >= limit : !amount || truth[i] + amount <= limit;
	s64 our_limit = limit - (broken == REFUSES_THE_LAST);

	expect_near("limited_add",
		    __wf_percpu_counter_limited_add(&ours[i], our_limit, amount, batch), fits, 0);
	if (theirs_is_exact(i, batch))
		expect_near("the kernel's limited_add", their_add(&theirs[i], limit, amount, batch),
			    fits, 0);
	else if (fits && amount)
		percpu_counter_add_batch(&theirs[i], amount, batch);
	/* The kernel's lets a CPU keep a whole batch here. */
	if (fits && amount)
		added(i, amount, batch);
}

static void compare(unsigned int i, s64 mark)
{
	expect_near("compare", wf_percpu_counter_compare(&ours[i], mark),
		    (truth[i] > mark) - (truth[i] < mark), 0);
	if (theirs_is_exact(i, percpu_counter_batch))
		SAME(compare, mark);
}

static void call(unsigned int i)
{
	unsigned int choice = below(1000);
	s64 amount = draw_amount();

	if (choice < 500) {
		plain_add(i, amount);
	} else if (choice < 650) {
		batched_add(i, amount, below(2) ? PERCPU_COUNTER_LOCAL_BATCH : draw_batch());
	} else if (choice < 850) {
		add_with_limit(i, draw_mark(i, amount) + amount, amount,
			       below(8) ? percpu_counter_batch : draw_batch());
	} else if (choice < 900) {
		compare(i, draw_mark(i, amount));
	} else if (choice < 990) {
		if (broken != NO_SYNC)
			wf_percpu_counter_sync(&ours[i]);
		percpu_counter_sync(&theirs[i]);
		added(i, 0, 0);
	} else if (choice < 999) {
		SAME(sum);
		SAME(sum_positive);
	} else {
		BOTH(set, amount);
		truth[i] = amount;
		keep_nothing(i);
	}
}

/* This runs with interrupts off, and so may look at a slot. */
static void take_turn(void *unused)
{
	unsigned int calls, i = below(COUNTERS);
	s64 form;

	for (calls = 0; calls < CALLS_A_TURN; calls++) {
		form = wf_form(&ours[i]);
		calls_in_form[wf_has_slot(form) ? 1 + !!wf_slot_state(wf_slot_of(form)) : 0]++;
		/* With that heat the next add takes a slot, with whatever batch it has. */
		atomic_set(&ours[i].samples, 0);
		atomic_set(&ours[i].heat,
			   busy && !below(8) ? wf_heat_stamp() + WF_HEAT_ADDS - 1 : 0);
		call(i);
		check_reads(i);
	}
}

static int make_counters(void)
{
	s64 value = draw_amount();
	unsigned int i;

	far_marks = below(2);
	if (percpu_counter_init_many(theirs, value, GFP_KERNEL, COUNTERS))
		return -ENOMEM;
	expect_near("init_many", wf_percpu_counter_init_many(ours, value, GFP_KERNEL, COUNTERS),
		    0, 0);
	for (i = 0; i < COUNTERS; i++) {
		SAME(initialized);
		truth[i] = value;
		keep_nothing(i);
	}
	return 0;
}

/* A second destroy and a late read are both allowed. */
static void destroy_counters(void)
{
	unsigned int i;

	for (i = 0; i < COUNTERS; i++)
		SAME(sum);
	for (i = 0; i < 2; i++) {
		percpu_counter_destroy_many(theirs, COUNTERS);
		wf_percpu_counter_destroy_many(ours, COUNTERS);
	}
	for (i = 0; i < COUNTERS; i++) {
		SAME(initialized);
		check_reads(i);
	}
}

static int replug(unsigned int cpu)
{
	int err = cpu_online(cpu) ? remove_cpu(cpu) : add_cpu(cpu);
	unsigned int i;

	expect_near("the batch", wf_percpu_counter_batch, percpu_counter_batch, 0);
	for (i = 0; i < COUNTERS; i++) {
		per_cpu(kept, cpu)[i] = 0;
		check_reads(i);
	}
	return err;
}

static int __init twin_init(void)
{
	unsigned int cpu, cpus = num_online_cpus();
	int err;

	if (!limited_add_at || cpus < 2)
		return -EINVAL;
	prandom_seed_state(&random, seed);
	err = make_counters();
	for (; !err && !failed && turn < turns; turn++) {
		/* An offline CPU misses its turn. */
		smp_call_function_single(below(cpus), take_turn, NULL, true);
		if (!below(60)) {
			destroy_counters();
			err = make_counters();
		} else if (busy && !below(20)) {
			/* The worker needs time to make slots, and to let them go quiet. */
			synchronize_rcu();
		} else if (!below(turns / 16 + 1)) {
			err = replug(1 + below(cpus - 1));
		}
		cond_resched();
	}
	destroy_counters();
	for (cpu = 1; cpu < cpus; cpu++)
		if (!cpu_online(cpu))
			err = add_cpu(cpu) ?: err;
	return err;
}
module_init(twin_init);

static void __exit twin_exit(void)
{
}
module_exit(twin_exit);

MODULE_DESCRIPTION("The drop-in counter beside the kernel's");
MODULE_LICENSE("GPL");
