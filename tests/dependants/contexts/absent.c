// SPDX-License-Identifier: GPL-2.0
/*
 * A lock must pass over a waiter that is not running, even where the kernel's clocks stand still.
 *
 * One CPU holds the lock.  A second waits for it, and is then kept in an interrupt.  A third waits
 * with interrupts off, which stops its local_clock() if the kernel does not trust the TSC.  The
 * holder lets go, and the third CPU must get the lock before the interrupt on the second ends.
 * The results go to the kernel's log.
 */
#include <linux/completion.h>
#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/sched/clock.h>
#include <linux/smp.h>
#include <waitfree/priolock.h>
#include <waitfree/spinlock.h>

/* Many ticks, and time enough for a CPU to join a queue. */
#define SETTLE_MS	100

static unsigned int absence_ms = 2000;
module_param(absence_ms, uint, 0);
MODULE_PARM_DESC(absence_ms, "The longest that the interrupt lasts");

enum { BYSTANDER, HOLDER, ABSENTEE, WATCHER, PARTS };
enum step { BEGUN, HELD, AWAITED, INTERRUPTED, WATCHED, OVER };

static DEFINE_WF_PRIOLOCK(priolock);
/* The lock under test, or NULL for the priority lock. */
static struct wf_spinlock *spinlock;
static enum step step;
static bool passed_over, clock_stood;
static DECLARE_COMPLETION(finished);

static void lock(void)
{
	if (spinlock)
		wf_spin_lock(spinlock);
	else
		wf_priolock_lock(&priolock, 0);
}

static void unlock(void)
{
	if (spinlock)
		wf_spin_unlock(spinlock);
	else
		wf_priolock_unlock(&priolock);
}

static void await(enum step wanted)
{
	while (READ_ONCE(step) < wanted)
		cpu_relax();
}

static void stay_away(void *unused)
{
	unsigned int ms;

	WRITE_ONCE(step, INTERRUPTED);
	await(WATCHED);
	for (ms = 0; ms < absence_ms && READ_ONCE(step) != OVER; ms++)
		mdelay(1);
	passed_over = READ_ONCE(step) == OVER;
	WRITE_ONCE(step, OVER);
}

/* The scheduler on any CPU that takes a tick may move the watcher's clock on. */
static void stand_by(void)
{
	await(WATCHED);
	local_irq_disable();
	await(OVER);
	local_irq_enable();
}

static void hold(void)
{
	lock();
	WRITE_ONCE(step, HELD);
	await(AWAITED);
	mdelay(SETTLE_MS);
	smp_call_function_single(ABSENTEE, stay_away, NULL, false);
	await(WATCHED);
	local_irq_disable();
	mdelay(SETTLE_MS);
	unlock();
	await(OVER);
	local_irq_enable();
}

static void wait_first(void)
{
	await(HELD);
	WRITE_ONCE(step, AWAITED);
	lock();
	unlock();
}

static bool clock_stops(void)
{
	unsigned int ms;
	u64 before;

	for (ms = 0; ms < SETTLE_MS / 2; ms++) {
		before = local_clock();
		mdelay(1);
		if (local_clock() == before)
			return true;
	}
	return false;
}

static void watch(void)
{
	await(INTERRUPTED);
	local_irq_disable();
	WRITE_ONCE(step, WATCHED);
	clock_stood = clock_stops();
	lock();
	WRITE_ONCE(step, OVER);
	unlock();
	local_irq_enable();
}

static int play(void *unused)
{
	static void (*const parts[])(void) = {
		[BYSTANDER] = stand_by, [HOLDER] = hold, [ABSENTEE] = wait_first, [WATCHER] = watch,
	};

	parts[raw_smp_processor_id()]();
	kthread_complete_and_exit(&finished, 0);
}

static int run(const char *name)
{
	struct task_struct *threads[PARTS];
	unsigned int cpu;
	int err;

	step = BEGUN;
	for (cpu = 0; cpu < PARTS; cpu++) {
		threads[cpu] = kthread_create(play, NULL, "absent/%u", cpu);
		err = PTR_ERR_OR_ZERO(threads[cpu]);
		if (err) {
			while (cpu--)
				kthread_stop(threads[cpu]);
			return err;
		}
		kthread_bind(threads[cpu], cpu);
	}
	/* Or the thread of this CPU could spin for one that we have yet to wake. */
	preempt_disable();
	for (cpu = 0; cpu < PARTS; cpu++)
		wake_up_process(threads[cpu]);
	preempt_enable();
	for (cpu = 0; cpu < PARTS; cpu++)
		wait_for_completion(&finished);
	pr_info("absent: %s: the clock %s, and the waiter was %s\n", name,
		clock_stood ? "stood" : "ran", passed_over ? "passed over" : "waited for");
	return 0;
}

static int __init absent_init(void)
{
	int err = num_online_cpus() == PARTS ? run("priolock") : -ENODEV;

	if (err)
		return err;
	spinlock = wf_spinlock_create(WF_SPINLOCK_DEFAULT, GFP_KERNEL);
	err = PTR_ERR_OR_ZERO(spinlock) ?: run("spinlock");
	wf_spinlock_destroy(spinlock);
	return err;
}
module_init(absent_init);

static void __exit absent_exit(void)
{
}
module_exit(absent_exit);

MODULE_DESCRIPTION("Keeps the first waiter for a lock of waitfree's from running");
MODULE_LICENSE("GPL");
