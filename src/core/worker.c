// SPDX-License-Identifier: GPL-2.0
/*
 * A caller may be an NMI, or hold a lock of the scheduler's, so it wakes no thread.  It raises
 * an irq_work, the bell, and that queues the pass.
 *
 * An irq_work that is queued where its interrupt can be lost holds up all later ones of that
 * CPU, whoever owns them.  So two kinds of caller do not ring.  One runs while the machine's
 * interrupt controllers are suspended, and a pass follows when they resume.  The other is
 * pinned (see grace.h), as on a CPU that is coming or going.  No pass follows for a pinned
 * caller, so the chore must let it ask only for what can wait.
 */
#include <linux/atomic.h>
#include <linux/cpuhotplug.h>
#include <linux/irq_work.h>
#include <linux/mutex.h>
#include <linux/syscore_ops.h>
#include <linux/workqueue.h>
#include <waitfree/private/grace.h>

#include "worker.h"

/* A kernel that lacks it has no PREEMPT_RT, and so no other kind. */
#ifndef IRQ_WORK_INIT_HARD
#define IRQ_WORK_INIT_HARD(function)	((struct irq_work){ .func = (function) })
#endif

/* Linux 6.19, and the stable kernels after it, gave these callbacks an argument. */
#ifdef WF_HAS_STRUCT_SYSCORE
#define WF_SYSCORE_ARGUMENT	void *unused
static struct syscore syscore;

static void register_syscore_ops(const struct syscore_ops *ops)
{
	syscore.ops = ops;
	register_syscore(&syscore);
}

static void unregister_syscore_ops(const struct syscore_ops *ops)
{
	unregister_syscore(&syscore);
}
#else
#define WF_SYSCORE_ARGUMENT	void
#endif

static const struct wf_chore *chore;
static DEFINE_MUTEX(chore_mutex);
static enum cpuhp_state dead_state;
static struct workqueue_struct *queue;
static struct delayed_work work;
static struct irq_work bell;
/* Set while a pass is sure to begin.  wf_worker_start() queues the first. */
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
	if (waits) {
		synchronize_rcu();
		wf_grace_wait_for_pins();
	}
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

/* These two run with interrupts off, while the other CPUs are offline or stopped. */
static int on_suspend(WF_SYSCORE_ARGUMENT)
{
	WRITE_ONCE(suspending, true);
	/* The bell may have been rung since interrupts went off. */
	irq_work_run();
	return 0;
}

static void on_resume(WF_SYSCORE_ARGUMENT)
{
	WRITE_ONCE(suspending, false);
	ring(&bell);
}

static struct syscore_ops sleep_ops = { .suspend = on_suspend, .resume = on_resume };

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
	if (err < 0) {
		destroy_workqueue(queue);
		return err;
	}
	dead_state = err;
	register_syscore_ops(&sleep_ops);
	ring(&bell);
	return 0;
}

/* There must be no more callers. */
void wf_worker_stop(void)
{
	unregister_syscore_ops(&sleep_ops);
	cpuhp_remove_state_nocalls(dead_state);
	irq_work_sync(&bell);
	cancel_delayed_work_sync(&work);
	destroy_workqueue(queue);
}
