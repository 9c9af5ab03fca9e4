// SPDX-License-Identifier: GPL-2.0
/*
 * A caller may be an NMI, or hold a lock of the scheduler's, so it wakes no thread.  It raises
 * an irq_work, the bell, and that queues the pass.
 *
 * An irq_work that is queued where its interrupt can be lost holds up all later ones of that
 * CPU, whoever owns them.  So no caller rings from a CPU that is coming or going, or while the
 * machine suspends.  The machine's resuming makes a pass.  The other callers are pinned, and
 * the chore must see to it that they ask for nothing which cannot wait for its next pass.
 */
#include <linux/atomic.h>
#include <linux/cpuhotplug.h>
#include <linux/irq_work.h>
#include <linux/mutex.h>
#include <linux/suspend.h>
#include <linux/workqueue.h>

#include "grace.h"
#include "worker.h"

/* A kernel that lacks it has no PREEMPT_RT, and so no other kind. */
#ifndef IRQ_WORK_INIT_HARD
#define IRQ_WORK_INIT_HARD(function)	((struct irq_work){ .func = (function) })
#endif

static const struct wf_chore *chore;
static DEFINE_MUTEX(chore_mutex);
static enum cpuhp_state dead_state;
static struct workqueue_struct *queue;
static struct delayed_work work;
static struct irq_work bell;
/* A pass is sure to begin.  The first is, once there are workqueues. */
static atomic_t woken = ATOMIC_INIT(true);
static bool suspending;

static void pass(struct work_struct *unused)
{
	long delay;
	bool waits;

	/* Pairs with wf_worker_wake(): see the work of those who found this set. */
	atomic_xchg(&woken, false);
	mutex_lock(&chore_mutex);
	waits = chore->begin();
	mutex_unlock(&chore_mutex);
	if (waits)
		wf_grace_wait();
	mutex_lock(&chore_mutex);
	delay = chore->end();
	mutex_unlock(&chore_mutex);
	if (delay != WF_UNTIL_WOKEN)
		queue_delayed_work(queue, &work, delay);
}

static void ring(struct irq_work *unused)
{
	mod_delayed_work(queue, &work, 0);
}

/*
 * Have a pass begin after this call, which is inside a section.  One caller for each pass gets
 * to irq_work_queue(), which can be held up only by interrupts of its own CPU that queue other
 * work.
 */
void wf_worker_wake(void)
{
	if (!wf_rcu_sees_caller() || READ_ONCE(suspending))
		return;
	/* Pairs with the xchg in pass(). */
	if (!atomic_xchg(&woken, true))
		irq_work_queue(&bell);
}

static int on_cpu_dead(unsigned int cpu)
{
	mutex_lock(&chore_mutex);
	chore->cpu_died();
	mutex_unlock(&chore_mutex);
	ring(&bell);
	return 0;
}

static int on_sleep(struct notifier_block *block, unsigned long event, void *unused)
{
	bool begins = event == PM_SUSPEND_PREPARE || event == PM_HIBERNATION_PREPARE ||
		      event == PM_RESTORE_PREPARE;

	WRITE_ONCE(suspending, begins);
	if (!begins) {
		/* The pass must come after every call that found the flag set. */
		synchronize_rcu();
		ring(&bell);
	}
	return NOTIFY_DONE;
}

static struct notifier_block sleep_notifier = { .notifier_call = on_sleep };

int wf_worker_start(const struct wf_chore *what)
{
	int err;

	chore = what;
	queue = alloc_workqueue("waitfree", WQ_UNBOUND, 1);
	if (!queue)
		return -ENOMEM;
	INIT_DELAYED_WORK(&work, pass);
	/* On PREEMPT_RT any other kind waits for a thread, which parks as its CPU goes offline. */
	bell = IRQ_WORK_INIT_HARD(ring);
	err = cpuhp_setup_state_nocalls(CPUHP_BP_PREPARE_DYN, "waitfree:dead", NULL, on_cpu_dead);
	if (err < 0)
		goto free_queue;
	dead_state = err;
	err = wf_grace_start();
	if (err)
		goto remove_state;
	register_pm_notifier(&sleep_notifier);
	ring(&bell);
	return 0;

remove_state:
	cpuhp_remove_state_nocalls(dead_state);
	cancel_delayed_work_sync(&work);
free_queue:
	destroy_workqueue(queue);
	return err;
}

/* There must be no more callers. */
void wf_worker_stop(void)
{
	unregister_pm_notifier(&sleep_notifier);
	wf_grace_stop();
	cpuhp_remove_state_nocalls(dead_state);
	irq_work_sync(&bell);
	cancel_delayed_work_sync(&work);
	destroy_workqueue(queue);
}
