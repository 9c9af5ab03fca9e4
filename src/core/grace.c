// SPDX-License-Identifier: GPL-2.0
/* Pinned sections, and grace periods that wait for them.  grace.h explains. */
#include <linux/cpuhotplug.h>
#include <linux/cpumask.h>
#include <linux/export.h>
#include <linux/sched.h>
#include <waitfree/private/grace.h>

/* Until wf_grace_start() it is 0 on every CPU, so that early in the boot all calls are pinned. */
DEFINE_PER_CPU(int, wf_online_mask);
EXPORT_PER_CPU_SYMBOL_GPL(wf_online_mask);

static DEFINE_PER_CPU(unsigned int, pins);
static int online_state;	/* or an errno */

/* Only this CPU writes its count, and an interrupt leaves the count as it found it. */
void wf_grace_pin(void)
{
	unsigned int *count = raw_cpu_ptr(&pins);

	WRITE_ONCE(*count, *count + 1);
	/* Pairs with synchronize_rcu(): the waiter sees the pin, or we see what the waiter saw. */
	smp_mb();
}

void wf_grace_unpin(void)
{
	unsigned int *count = raw_cpu_ptr(&pins);

	/* Pairs with the barrier in wf_grace_wait_for_pins(): the section is over by then. */
	smp_mb();
	WRITE_ONCE(*count, *count - 1);
}

/* Call this after a grace period of RCU's.  Every section that began before that is then over. */
void wf_grace_wait_for_pins(void)
{
	unsigned int cpu;

	for_each_possible_cpu(cpu)
		while (READ_ONCE(per_cpu(pins, cpu)))
			schedule_timeout_idle(1);
	/* Pairs with the barrier in wf_grace_unpin(). */
	smp_mb();
}

/* Wait for every section that has begun, light ones too.  That can take a second or more. */
void wf_grace_wait(void)
{
	if (IS_ENABLED(CONFIG_TASKS_RCU))
		synchronize_rcu_tasks();
	/* Tasks RCU makes no promise about the idle tasks, or the interrupts that land on those. */
	synchronize_rcu();
	wf_grace_wait_for_pins();
}

/* These two run in a thread on the CPU itself, and so between its sections. */
static int cpu_has_come(unsigned int cpu)
{
	this_cpu_write(wf_online_mask, WF_RCU_WATCHING);
	return 0;
}

static int cpu_is_going(unsigned int cpu)
{
	this_cpu_write(wf_online_mask, 0);
	return 0;
}

int wf_grace_start(void)
{
	online_state = cpuhp_setup_state(CPUHP_AP_ONLINE_DYN, "waitfree:online", cpu_has_come,
					 cpu_is_going);
	return min(online_state, 0);
}

/* This may also follow a failure of that. */
void wf_grace_stop(void)
{
	if (online_state > 0)
		cpuhp_remove_state(online_state);
}
