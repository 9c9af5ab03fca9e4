// SPDX-License-Identifier: GPL-2.0
/* From the caller's context to a priority for the priority lock. */
#include <linux/export.h>
#include <linux/preempt.h>
#include <linux/sched.h>
#include <waitfree/priolock.h>

/* The scheduler counts down: -1 for a deadline task, then the real-time tasks from 0 to 98. */
static_assert(WF_PRIOLOCK_DEADLINE == MAX_RT_PRIO);

/**
 * wf_priolock_priority() - the priority of the caller's own context
 *
 * From the most urgent down, it is %WF_PRIOLOCK_HARDIRQ, %WF_PRIOLOCK_SOFTIRQ,
 * %WF_PRIOLOCK_DEADLINE, a real-time task's priority from 99 to 1, and 0 for any other task.
 * A task has the priority that it has inherited, if that is higher than its own.  Disabling
 * interrupts or softirqs does not raise it.
 *
 * A threaded interrupt handler has the priority of its thread.  On PREEMPT_RT so has a softirq,
 * which there runs in a task that a more urgent task can preempt.
 *
 * Context: Any.  An NMI counts as a hard interrupt.
 * Return: A priority for wf_priolock_lock() and its other forms.
 */
u8 wf_priolock_priority(void)
{
	int prio;

	if (hardirq_count())
		return WF_PRIOLOCK_HARDIRQ;
	if (!IS_ENABLED(CONFIG_PREEMPT_RT) && in_serving_softirq())
		return WF_PRIOLOCK_SOFTIRQ;
	/* Unlike rt_priority and normal_prio, this follows priority inheritance. */
	prio = READ_ONCE(current->prio);
	return max(MAX_RT_PRIO - 1 - prio, 0);
}
EXPORT_SYMBOL_GPL(wf_priolock_priority);
