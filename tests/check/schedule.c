// SPDX-License-Identifier: GPL-2.0
/*
 * Who takes the next step.
 *
 * A fair coin at every step almost never holds one CPU still while the others
 * make several calls, and most faults need just that.  So each execution draws
 * some places in the source to be hot for each CPU.  It stops there often and
 * elsewhere seldom, and then sleeps through a number of the others' calls.
 */
#include "fiber.h"
#include "lock.h"
#include "schedule.h"

/* Each CPU has four in turn: two to get past a stopped head, after two that began too soon. */
#define TIMEOUTS_MAX	(4 * RUN_CPUS)

static unsigned int draw(unsigned int limit)
{
	return random_below(&run.random, limit);
}

void schedule_begin(void)
{
	unsigned int cpu;

	run.random = mix(~run.plan.seed);
	run.hot_one_in = 2 << draw(4);
	run.cold_one_in = 2 << 2 * draw(4);
	run.burst = 1 + draw(run.plan.nap);
	run.owed = run.burst;
	run.owed_to = 1;
	run.passed = 0;
	run.froze = false;
	run.timeouts = 0;
	run.stuck = "deadlock";
	for (cpu = 0; cpu < RUN_CPUS; cpu++)
		run.cpu[cpu].weight = 1 << 2 * draw(3);
}

void schedule_call_ended(void)
{
	unsigned int cpu;

	for (cpu = 0; cpu < RUN_CPUS; cpu++)
		run.cpu[cpu].nap -= !!run.cpu[cpu].nap;
	run.timeouts = 0;
	run.owed -= run.current && run.owed && run.plan.policy != HOG;
	/* CPU 1 looks at what the call left, knowing nothing of the spoiler. */
	if (run.plan.policy == SPOIL && !run.current) {
		run.owed = draw(4);
		run.owed_to = 1;
	}
}

/* Whether @cpu is kept from running because an unlock waits, and may not wait for it. */
static bool held_up(unsigned int cpu)
{
	unsigned int other;

	if (host_irqs_off[run.cpu[cpu].id] && !lock_is_in_critical_section(cpu))
		return false;
	for (other = 0; other < run.plan.cpus; other++) {
		if (lock_is_unlocking(other) && cpu_is_stuck(other)) {
			run.stuck = "an unlock waits for a critical section, or for interrupts";
			return true;
		}
	}
	return false;
}

static bool others_done(void)
{
	unsigned int cpu;

	for (cpu = 1; cpu < RUN_CPUS; cpu++)
		if (!run.cpu[cpu].done)
			return false;
	return true;
}

static bool has_deserted(unsigned int cpu)
{
	return run.plan.policy == DESERT && !cpu && run.froze && !others_done();
}

/* Whether @cpu keeps the lock because another hog has yet to queue for it. */
static bool awaits_crowd(unsigned int cpu)
{
	unsigned int other;

	if (!run.plan.lock.crowds || !lock_is_in_critical_section(cpu))
		return false;
	for (other = 1; other < run.plan.cpus; other++)
		if (other != cpu && !cpu_is_stuck(other))
			return true;
	return false;
}

static bool can_run(unsigned int index)
{
	const struct cpu *cpu = &run.cpu[index];

	if (cpu_is_stuck(index) || has_deserted(index) || awaits_crowd(index) ||
	    (run.plan.policy == HOLD_UP && held_up(index)))
		return false;
	if (run.plan.policy != FREEZE)
		return true;
	if (!index)
		return !run.froze || others_done();
	/* Each of the others keeps a call back, to make while CPU 0 is frozen. */
	return !cpu->last_call || run.froze || run.cpu[0].done || run.cpu[0].awaited.address;
}

/* A CPU from @first on that can run, by weight, and one that is awake if possible. */
static unsigned int draw_cpu(unsigned int first)
{
	unsigned int cpu, chosen = NO_FIBER, total = 0, least_nap = UINT_MAX;

	for (cpu = first; cpu < RUN_CPUS; cpu++) {
		if (!can_run(cpu) || run.cpu[cpu].nap > least_nap)
			continue;
		if (run.cpu[cpu].nap < least_nap)
			total = 0;
		least_nap = run.cpu[cpu].nap;
		total += run.cpu[cpu].weight;
		if (draw(total) < run.cpu[cpu].weight)
			chosen = cpu;
	}
	if (chosen != NO_FIBER)
		run.cpu[chosen].nap = 0;
	return chosen;
}

static bool stops_at(const struct site *site)
{
	u64 place = mix(run.plan.seed + ((u64)site->line << 32) + ((u64)run.current << 48));
	/* A store-conditional is where a rival does the most harm. */
	unsigned int one_in = site->access == CMPXCHG ? 2 : run.hot_one_in;

	return place % one_in ? !draw(run.cold_one_in) : draw(4);
}

static unsigned int next_to_starve(const struct site *site)
{
	unsigned int rival;

	if (!run.current && site)
		run.owed = run.burst;
	if (run.current && site && run.cpu[run.current].running->steps)
		return run.current;
	if (!run.owed && can_run(0))
		return 0;
	rival = draw_cpu(1);
	return rival != NO_FIBER ? rival : draw_cpu(0);
}

static unsigned int next_to_spoil(const struct site *site)
{
	if (!run.current && site && site->access == CMPXCHG) {
		run.owed = 1 + draw(2);
		run.owed_to = run.plan.cpus - 1;
	}
	if (run.owed && can_run(run.owed_to))
		return run.owed_to;
	return can_run(0) ? 0 : draw_cpu(0);
}

/* Go on with the present CPU, or stop it and draw one from @first on. */
static unsigned int next_at_random(const struct site *site, unsigned int first)
{
	if (site && run.current >= first && can_run(run.current)) {
		if (!stops_at(site))
			return run.current;
		run.cpu[run.current].nap = draw(2) ? draw(2) : draw(run.plan.nap + 1);
	}
	return draw_cpu(first);
}

static unsigned int next_to_hog(const struct site *site)
{
	const struct step *next = run.cpu[0].next;
	bool due = run.owed && !--run.owed;
	unsigned int rival;

	/* A cmpxchg waits a few passages for a moment at which it fails. */
	if (next && next->site->access == CMPXCHG && run.passed && run.passed < 8)
		due = host_peek(next->address, next->size) != next->expected;
	if (due && can_run(0)) {
		run.passed = 0;
		return 0;
	}
	rival = next_at_random(site, 1);
	return rival != NO_FIBER ? rival : draw_cpu(0);
}

static unsigned int next_by_policy(const struct site *site)
{
	struct cpu *cpu = &run.cpu[run.current];

	if (run.plan.policy == HOLD_UP)
		run.stuck = "deadlock";
	if (run.plan.policy == HOG)
		return next_to_hog(site);
	if (run.plan.policy == SPOIL)
		return next_to_spoil(site);
	if (run.plan.policy == STARVE)
		return next_to_starve(site);
	if (run.plan.policy == FREEZE && !run.current && site && cpu->steps == run.plan.freeze_at) {
		run.froze = true;
		run.stuck = "a call waits for a CPU that has stopped";
	}
	return next_at_random(site, 0);
}

/* When nobody can run, time passes until a wait times out. */
unsigned int schedule_next(const struct site *site)
{
	unsigned int i, next = next_by_policy(site);

	if (next != NO_FIBER || ++run.timeouts > TIMEOUTS_MAX)
		return next;
	for (i = 0; i < RUN_CPUS; i++) {
		next = (run.timeouts + i) % RUN_CPUS;
		if (run.cpu[next].may_time_out && !run.cpu[next].done && !has_deserted(next))
			return next;
	}
	return NO_FIBER;
}
