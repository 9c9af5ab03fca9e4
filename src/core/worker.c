// SPDX-License-Identifier: GPL-2.0
/*
 * A caller may be an NMI, or hold a lock of the scheduler's, so it wakes no thread.
 * It raises an irq_work, and that queues the pass.  Calls run with preemption off, and
 * so a grace period waits for them.
 */
#include <linux/atomic.h>
#include <linux/irq_work.h>
#include <linux/rcupdate.h>
#include <linux/workqueue.h>

#include "worker.h"

/* A kernel that lacks it has no PREEMPT_RT, and so no other kind. */
#ifndef IRQ_WORK_INIT_HARD
#define IRQ_WORK_INIT_HARD(function)	((struct irq_work){ .func = (function) })
#endif

static const struct wf_chore *chore;
static struct delayed_work work;
static struct irq_work bell;
/* A pass is sure to begin.  The first is, once there are workqueues. */
static atomic_t woken = ATOMIC_INIT(true);

static void pass(struct work_struct *unused)
{
	long delay;

	/* Pairs with wf_worker_wake(): see the work of those who found this set. */
	atomic_xchg(&woken, false);
	if (chore->begin())
		synchronize_rcu();
	delay = chore->end();
	if (delay != WF_UNTIL_WOKEN)
		queue_delayed_work(system_unbound_wq, &work, delay);
}

static void ring(struct irq_work *unused)
{
	mod_delayed_work(system_unbound_wq, &work, 0);
}

/*
 * Have a pass begin after this call.  One caller for each pass gets to irq_work_queue(),
 * which can be held up only by interrupts of its own CPU that queue other work.
 */
void wf_worker_wake(void)
{
	/* Pairs with the xchg in pass(). */
	if (!atomic_xchg(&woken, true))
		irq_work_queue(&bell);
}

void wf_worker_start(const struct wf_chore *what)
{
	chore = what;
	INIT_DELAYED_WORK(&work, pass);
	/* On PREEMPT_RT any other kind waits for a thread, which parks as its CPU goes offline. */
	bell = IRQ_WORK_INIT_HARD(ring);
	ring(&bell);
}

/* There must be no more callers. */
void wf_worker_stop(void)
{
	irq_work_sync(&bell);
	cancel_delayed_work_sync(&work);
}
