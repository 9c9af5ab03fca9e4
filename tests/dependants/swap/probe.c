// SPDX-License-Identifier: GPL-2.0
/*
 * A module that calls the running kernel's cpudl, whichever that is, on a queue of its own.  It
 * checks the answers against an array, with deadlines that wrap, and counts instructions.
 *
 * The calls are not exported, so their addresses are parameters.  So are the results.
 */
#include <linux/module.h>
#include <linux/percpu.h>
#include <linux/prandom.h>
#include <linux/sched.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/timex.h>

#include "cpudeadline.h"

#define CALLS		2000
/* A deadline lies up to SPREAD after a clock, which wraps half way through the calls. */
#define SPREAD		(100 * NSEC_PER_MSEC)
#define TICK		NSEC_PER_MSEC
/* This is no divisor of CALLS / 2, so that the queue is not emptied just as the clock wraps. */
#define EMPTY_EVERY	400

/* When the kernel's heap is empty, it answers with the last CPU that it held, or with CPU 0. */
#ifdef IDX_INVALID
#define IS_HEAP		true
#else
#define IS_HEAP		false
#endif

static union {
	unsigned long addresses[5];
	struct {
		typeof(cpudl_init) *init;
		typeof(cpudl_cleanup) *cleanup;
		typeof(cpudl_set) *set;
		typeof(cpudl_clear) *clear;
		typeof(cpudl_find) *find;
	};
} kernel;
module_param_array_named(addresses, kernel.addresses, ulong, NULL, 0);

static unsigned int wrong, cpudl_alone, cpudl_crowded, cpudl_update, cpudl_latest;
module_param(wrong, uint, 0444);
module_param(cpudl_alone, uint, 0444);
module_param(cpudl_crowded, uint, 0444);
module_param(cpudl_update, uint, 0444);
module_param(cpudl_latest, uint, 0444);

static struct change {
	unsigned int cpu;
	u64 deadline;
} changes[CALLS];

static struct rnd_state seed;
static struct task_struct *task;
static struct cpumask targets, busy, free;
static unsigned int last_held;
static DEFINE_PER_CPU(u64, deadline_of);

static u64 clock_at(int i)
{
	return (s64)(i - CALLS / 2) * TICK;
}

static void plan_changes(void)
{
	prandom_seed_state(&seed, 1);
	for (int i = 0; i < CALLS; i++) {
		unsigned int cpu = prandom_u32_state(&seed) % nr_cpu_ids;
		u64 deadline = clock_at(i) + prandom_u32_state(&seed) % SPREAD;

		/* No two CPUs tie, as the two kinds of queue may break a tie differently. */
		changes[i] = (struct change){ cpu, round_down(deadline, SZ_64K) + cpu };
	}
}

/* The busy CPU with the latest deadline, or nr_cpu_ids. */
static unsigned int latest_cpu(void)
{
	unsigned int cpu, latest = cpumask_first(&busy);

	if (latest >= nr_cpu_ids)
		return IS_HEAP ? last_held : nr_cpu_ids;
	for_each_cpu(cpu, &busy)
		if (time_after64(per_cpu(deadline_of, cpu), per_cpu(deadline_of, latest)))
			latest = cpu;
	return latest;
}

/* @mask may be NULL, and free CPUs are then ignored. */
static bool finds_rightly(struct cpudl *cpus, struct cpumask *mask)
{
	static struct cpumask expected;
	unsigned int latest = latest_cpu();
	bool found = kernel.find(cpus, task, mask);

	if (mask && cpumask_and(&expected, &free, &task->cpus_mask))
		return found && cpumask_equal(mask, &expected);
	if (latest >= nr_cpu_ids || !cpumask_test_cpu(latest, &task->cpus_mask) ||
	    !time_after64(per_cpu(deadline_of, latest), task->dl.deadline))
		return !found;
	return found && (!mask || cpumask_equal(mask, cpumask_of(latest)));
}

/* Ask for a task that may use some CPUs, and for one that may use all. */
static void ask(struct cpudl *cpus, u64 now)
{
	struct cpumask *allowed = &task->cpus_mask;

	task->dl.deadline = now - SPREAD + prandom_u32_state(&seed) % (2 * SPREAD);
	prandom_bytes_state(&seed, allowed, sizeof(*allowed));
	cpumask_and(allowed, allowed, cpu_possible_mask);
	wrong += !finds_rightly(cpus, &targets) + !finds_rightly(cpus, NULL);
	cpumask_copy(allowed, cpu_possible_mask);
	wrong += !finds_rightly(cpus, &targets) + !finds_rightly(cpus, NULL);
}

static void clear_and_ask(struct cpudl *cpus, unsigned int cpu, bool online, u64 now)
{
	kernel.clear(cpus, cpu, online);
	if (cpumask_test_and_clear_cpu(cpu, &busy))
		last_held = cpu;
	cpumask_assign_cpu(cpu, &free, online);
	ask(cpus, now);
}

/* A CPU that is cleared goes offline, or is free until the next call. */
static void check(struct cpudl *cpus)
{
	for (int i = 0; i < CALLS; i++) {
		unsigned int cpu = changes[i].cpu, choice = prandom_u32_state(&seed) % 8;

		/* Chance alone would never empty a queue of many CPUs. */
		if (i % EMPTY_EVERY == 0)
			for (int each = 0; each < nr_cpu_ids; each++)
				clear_and_ask(cpus, each, false, clock_at(i));
		if (choice < 2)
			clear_and_ask(cpus, cpu, choice, clock_at(i));
		if (choice) {
			kernel.set(cpus, cpu, changes[i].deadline);
			per_cpu(deadline_of, cpu) = changes[i].deadline;
			cpumask_set_cpu(cpu, &busy);
			cpumask_clear_cpu(cpu, &free);
			ask(cpus, clock_at(i));
		}
	}
}

static __always_inline void update(struct cpudl *cpus, const struct change *change)
{
	kernel.set(cpus, change->cpu, change->deadline);
}

static __always_inline void set_and_clear(struct cpudl *cpus, const struct change *change)
{
	update(cpus, change);
	kernel.clear(cpus, change->cpu, true);
}

static __always_inline void clear_and_set(struct cpudl *cpus, const struct change *change)
{
	kernel.clear(cpus, change->cpu, true);
	update(cpus, change);
}

static __always_inline void find(struct cpudl *cpus, const struct change *change)
{
	wrong += !kernel.find(cpus, task, &targets);
}

/* The mean, with the loop's own instructions.  The scheduler too calls with interrupts off. */
static __always_inline unsigned int count(struct cpudl *cpus,
					  void (*step)(struct cpudl *, const struct change *))
{
	cycles_t start;

	guard(irqsave)();
	start = get_cycles();
	for (int i = 0; i < CALLS; i++)
		step(cpus, &changes[i]);
	return DIV_ROUND_CLOSEST(get_cycles() - start, CALLS);
}

static void fill(struct cpudl *cpus)
{
	for (int cpu = 0; cpu < nr_cpu_ids; cpu++)
		kernel.set(cpus, cpu, clock_at(0) + cpu);
}

static void measure(struct cpudl *cpus)
{
	cpudl_alone = count(cpus, set_and_clear);
	fill(cpus);
	cpudl_crowded = count(cpus, clear_and_set);
	fill(cpus);
	cpudl_update = count(cpus, update);
	task->dl.deadline = clock_at(0);
	cpumask_copy(&task->cpus_mask, cpu_possible_mask);
	cpudl_latest = count(cpus, find);
}

static int with_queue(void (*use)(struct cpudl *cpus))
{
	struct cpudl cpus = {};
	int err = kernel.init(&cpus);

	if (err)
		return err;
	use(&cpus);
	kernel.cleanup(&cpus);
	return 0;
}

static int __init probe_init(void)
{
	int err;

	for (int i = 0; i < ARRAY_SIZE(kernel.addresses); i++)
		if (!kernel.addresses[i])
			return -EINVAL;
	/* A find reads only a task's deadline and affinity. */
	task = kzalloc(sizeof(*task), GFP_KERNEL);
	if (!task)
		return -ENOMEM;
	plan_changes();
	err = with_queue(check) ?: with_queue(measure);
	kfree(task);
	return err;
}
module_init(probe_init);

static void __exit probe_exit(void)
{
}
module_exit(probe_exit);

MODULE_DESCRIPTION("Check and measure the deadline scheduler's cpudl");
MODULE_LICENSE("GPL");
