/* SPDX-License-Identifier: GPL-2.0 */
/* Our locks as types of the kernel's locktorture.c, into which scripts/locktorture.sh puts this. */
#include <waitfree/priolock.h>
#include <waitfree/spinlock.h>

static DEFINE_WF_PRIOLOCK(priolock);
static unsigned long priolock_flags;
static struct wf_spinlock *spinlock;

/* Each thread has a priority of its own, so the least urgent lives on fair turns. */
static int take_priolock(int tid)
{
	wf_priolock_lock(&priolock, tid);
	return 0;
}

static int take_priolock_evenly(int tid)
{
	return take_priolock(0);
}

static void give_priolock(int tid)
{
	wf_priolock_unlock(&priolock);
}

static int take_priolock_irq(int tid)
{
	wf_priolock_lock_irqsave(&priolock, tid, priolock_flags);
	return 0;
}

static void give_priolock_irq(int tid)
{
	wf_priolock_unlock_irqrestore(&priolock, priolock_flags);
}

static void create(enum wf_spinlock_kind kind)
{
	spinlock = wf_spinlock_create(kind, GFP_KERNEL | __GFP_NOFAIL);
}

static void create_default(void)
{
	create(WF_SPINLOCK_DEFAULT);
}

static void create_queue_cc(void)
{
	create(WF_SPINLOCK_QUEUE_CC);
}

static void create_priority(void)
{
	create(WF_SPINLOCK_PRIORITY);
}

static void destroy(void)
{
	wf_spinlock_destroy(spinlock);
}

static int take_spinlock(int tid)
{
	wf_spin_lock(spinlock);
	return 0;
}

static void give_spinlock(int tid)
{
	wf_spin_unlock(spinlock);
}

/* With the delays and boosts of raw_spin_lock. */
#define OPS(type, take, give, ...) (&(struct lock_torture_ops){			\
	.name = type, .writelock = take, .writeunlock = give,			\
	.write_delay = torture_spin_lock_write_delay, .task_boost = torture_rt_boost, __VA_ARGS__ \
})
#define KIND(type, create) OPS(type, take_spinlock, give_spinlock, .init = create, .exit = destroy)

static struct lock_torture_ops *const ours[] = {
	OPS("wf_priolock", take_priolock, give_priolock),
	OPS("wf_priolock_even", take_priolock_evenly, give_priolock),
	OPS("wf_priolock_irq", take_priolock_irq, give_priolock_irq),
	KIND("wf_default", create_default),
	KIND("wf_queue_cc", create_queue_cc),
	KIND("wf_priority", create_priority),
};

/* The type that was asked for, if it is ours.  Otherwise one that the list has anyway. */
static struct lock_torture_ops *our_ops(void)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(ours); i++)
		if (!strcmp(ours[i]->name, torture_type))
			return ours[i];
	return &raw_spin_lock_ops;
}

/* A kernel exports this only if it has torture tests of its own. */
long torture_sched_setaffinity(pid_t pid, const struct cpumask *in_mask)
{
	return -EOPNOTSUPP;
}
