// SPDX-License-Identifier: GPL-2.0
/* wf_priolock_priority(), from each kind of context. */
#include <linux/completion.h>
#include <linux/delay.h>
#include <linux/interrupt.h>
#include <linux/irq_work.h>
#include <linux/kthread.h>
#include <linux/rtmutex.h>
#include <uapi/linux/sched/types.h>
#include <waitfree/priolock.h>

#include "suite.h"

static const struct sched_attr deadline = {
	.sched_policy = SCHED_DEADLINE,
	.sched_runtime = 20 * NSEC_PER_MSEC,
	.sched_deadline = 100 * NSEC_PER_MSEC,
};

/* Each case runs in a thread of its own, so its policy need not be put back. */
static int priority_as(struct kunit *test, u32 policy, u32 priority, int nice)
{
	struct sched_attr attr = {
		.sched_policy = policy, .sched_priority = priority, .sched_nice = nice,
	};

	KUNIT_ASSERT_EQ(test, sched_setattr_nocheck(current, &attr), 0);
	return wf_priolock_priority();
}

static void tasks_rank_by_policy(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, priority_as(test, SCHED_IDLE, 0, 0), 0);
	KUNIT_EXPECT_EQ(test, priority_as(test, SCHED_BATCH, 0, MAX_NICE), 0);
	KUNIT_EXPECT_EQ(test, priority_as(test, SCHED_NORMAL, 0, MIN_NICE), 0);
	KUNIT_EXPECT_EQ(test, priority_as(test, SCHED_FIFO, 1, 0), 1);
	KUNIT_EXPECT_EQ(test, priority_as(test, SCHED_RR, 37, 0), 37);
	KUNIT_EXPECT_EQ(test, priority_as(test, SCHED_FIFO, 99, 0), 99);
	KUNIT_ASSERT_EQ(test, sched_setattr_nocheck(current, &deadline), 0);
	KUNIT_EXPECT_EQ(test, wf_priolock_priority(), WF_PRIOLOCK_DEADLINE);
	KUNIT_EXPECT_EQ(test, priority_as(test, SCHED_NORMAL, 0, 0), 0);
}

/* This is the state in which the kernel runs a handler that it has forced into a thread. */
static void masking_interrupts_raises_nobody(struct kunit *test)
{
	u8 masked;

	sched_set_fifo(current);
	local_bh_disable();
	local_irq_disable();
	masked = wf_priolock_priority();
	local_irq_enable();
	local_bh_enable();
	KUNIT_EXPECT_EQ(test, masked, MAX_RT_PRIO / 2);
}

static u8 in_hardirq_handler, in_softirq_handler, in_both;

static void note_hardirq(struct irq_work *work)
{
	in_hardirq_handler = wf_priolock_priority();
}

static void interrupt_this_cpu(void)
{
	struct irq_work work = IRQ_WORK_INIT_HARD(note_hardirq);

	irq_work_queue(&work);
	while (irq_work_is_busy(&work))
		cpu_relax();
	/* Pairs with the cmpxchg that ends the work. */
	smp_rmb();
}

static void note_softirq(struct tasklet_struct *tasklet)
{
	in_softirq_handler = wf_priolock_priority();
	interrupt_this_cpu();
	in_both = in_hardirq_handler;
}

static void interrupts_rank_above_the_task_that_they_stop(struct kunit *test)
{
	static DECLARE_TASKLET(tasklet, note_softirq);

	sched_set_fifo_low(current);
	interrupt_this_cpu();
	KUNIT_EXPECT_EQ(test, in_hardirq_handler, WF_PRIOLOCK_HARDIRQ);

	local_bh_disable();
	tasklet_schedule(&tasklet);
	local_bh_enable();
	tasklet_kill(&tasklet);
	KUNIT_EXPECT_EQ(test, in_both, WF_PRIOLOCK_HARDIRQ);
	/* On PREEMPT_RT either this thread or ksoftirqd has run the tasklet. */
	if (IS_ENABLED(CONFIG_PREEMPT_RT))
		KUNIT_EXPECT_LE(test, in_softirq_handler, 1);
	else
		KUNIT_EXPECT_EQ(test, in_softirq_handler, WF_PRIOLOCK_SOFTIRQ);
}

#ifdef CONFIG_RT_MUTEXES
static DEFINE_RT_MUTEX(mutex);

static int wait_for_mutex(void *done)
{
	sched_set_fifo(current);
	rt_mutex_lock(&mutex);
	rt_mutex_unlock(&mutex);
	kthread_complete_and_exit(done, 0);
}

static void a_task_inherits_from_its_waiter(struct kunit *test)
{
	DECLARE_COMPLETION_ONSTACK(done);
	struct task_struct *waiter;
	u8 inherited;

	rt_mutex_lock(&mutex);
	waiter = kthread_run(wait_for_mutex, &done, "wf_waiter");
	while (!IS_ERR(waiter) && READ_ONCE(current->prio) == current->normal_prio)
		msleep(20);
	inherited = wf_priolock_priority();
	rt_mutex_unlock(&mutex);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, waiter);
	wait_for_completion(&done);
	KUNIT_EXPECT_EQ(test, inherited, MAX_RT_PRIO / 2);
	KUNIT_EXPECT_EQ(test, wf_priolock_priority(), 0);
}
#else
static void a_task_inherits_from_its_waiter(struct kunit *test)
{
	kunit_skip(test, "the kernel has no priority inheritance");
}
#endif

static struct kunit_case cases[] = {
	KUNIT_CASE(tasks_rank_by_policy),
	KUNIT_CASE(masking_interrupts_raises_nobody),
	KUNIT_CASE(interrupts_rank_above_the_task_that_they_stop),
	KUNIT_CASE(a_task_inherits_from_its_waiter),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_urgency",
	.test_cases = cases,
};

kunit_test_suite(suite);
