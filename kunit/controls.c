// SPDX-License-Identifier: GPL-2.0
/* Faults for the kernel's own checkers to report: insmod controls.ko fault=NAME. */
#include <linux/jiffies.h>
#include <linux/module.h>
#include <linux/workqueue.h>
#include <waitfree/counter.h>
#include <waitfree/spinlock.h>

static char *fault = "";
module_param(fault, charp, 0);
MODULE_PARM_DESC(fault, "inversion, leak or race");

/* The class of this is its variable, and that of the other the function that creates it. */
static DEFINE_WF_PRIOLOCK(lock_a);

static struct wf_spinlock *lock_b(void)
{
	return wf_spinlock_create(WF_SPINLOCK_PRIORITY, GFP_KERNEL);
}

/* Lockdep reports this, and turns itself off. */
static int inversion(void)
{
	struct wf_spinlock *b = lock_b();

	if (IS_ERR(b))
		return PTR_ERR(b);
	scoped_guard(wf_priolock, &lock_a) {
		guard(wf_spinlock)(b);
	}
	scoped_guard(wf_spinlock, b) {
		guard(wf_priolock)(&lock_a);
	}
	wf_spinlock_destroy(b);
	return 0;
}

/*
 * Several, as a stale pointer somewhere can hide one from kmemleak.  Its report can
 * name this module only from a frame outside the init text, which is freed by then.
 */
static noinline int leak(void)
{
	int i, err = 0;

	for (i = 0; i < 4 && !err; i++)
		err = PTR_ERR_OR_ZERO(wf_counter_create(GFP_KERNEL));
	return err;
}

static unsigned long unguarded;

static void increment(struct work_struct *work)
{
	unsigned long end = jiffies + HZ;

	while (time_before(jiffies, end)) {
		unguarded++;
		barrier();
		cond_resched();
	}
}

static int race(void)
{
	static DECLARE_WORK(first, increment);
	static DECLARE_WORK(second, increment);

	schedule_work_on(0, &first);
	schedule_work_on(1, &second);
	flush_work(&first);
	flush_work(&second);
	return unguarded ? 0 : -EAGAIN;
}

static int __init controls_init(void)
{
	if (!strcmp(fault, "inversion"))
		return inversion();
	if (!strcmp(fault, "leak"))
		return leak();
	return strcmp(fault, "race") ? -EINVAL : race();
}
module_init(controls_init);

static void __exit controls_exit(void)
{
}
module_exit(controls_exit);

MODULE_DESCRIPTION("Faults for lockdep, kmemleak and KCSAN to find");
MODULE_LICENSE("GPL");
