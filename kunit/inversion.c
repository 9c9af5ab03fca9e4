// SPDX-License-Identifier: GPL-2.0
/* Takes two locks in both orders, for lockdep to report.  That turns lockdep off. */
#include <linux/module.h>
#include <waitfree/spinlock.h>

/* A class is named after the function that creates its locks. */
static struct wf_spinlock *lock_a(void)
{
	return wf_spinlock_create(WF_SPINLOCK_DEFAULT, GFP_KERNEL);
}

static struct wf_spinlock *lock_b(void)
{
	return wf_spinlock_create(WF_SPINLOCK_PRIORITY, GFP_KERNEL);
}

static void take_both(struct wf_spinlock *first, struct wf_spinlock *second)
{
	guard(wf_spinlock)(first);
	guard(wf_spinlock)(second);
}

static int __init inversion_init(void)
{
	struct wf_spinlock *a = lock_a(), *b = lock_b();

	if (!IS_ERR(a) && !IS_ERR(b)) {
		take_both(a, b);
		take_both(b, a);
	}
	if (!IS_ERR(a))
		wf_spinlock_destroy(a);
	if (!IS_ERR(b))
		wf_spinlock_destroy(b);
	return PTR_ERR_OR_ZERO(a) ?: PTR_ERR_OR_ZERO(b);
}
module_init(inversion_init);

MODULE_DESCRIPTION("A lock inversion for lockdep to find");
MODULE_LICENSE("GPL");
