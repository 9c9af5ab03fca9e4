// SPDX-License-Identifier: GPL-2.0
/* Uses of the locks, for sparse to judge. */
#include <waitfree/priolock.h>
#include <waitfree/spinlock.h>

static void __used balanced(struct wf_priolock *a, struct wf_spinlock *b)
{
	unsigned long flags;

	wf_priolock_lock_irqsave(a, 1, flags);
	wf_priolock_unlock_irqrestore(a, flags);
	if (wf_priolock_trylock_bh(a))
		wf_priolock_unlock_bh(a);
	if (wf_priolock_trylock_irqsave(a, flags))
		wf_priolock_unlock_irqrestore(a, flags);
	wf_spin_lock_irqsave(b, flags);
	wf_spin_unlock_irqrestore(b, flags);
	if (wf_spin_trylock(b))
		wf_spin_unlock(b);
}

static void __used guarded(struct wf_priolock *a, struct wf_spinlock *b)
{
	guard(wf_priolock)(a, 1);
	guard(wf_priolock_irqsave)(a + 1);
	guard(wf_spinlock)(b);
}

static void __used unbalanced_priolock(struct wf_priolock *a)
{
	wf_priolock_lock(a, 1);
}

static void __used unbalanced_trylock(struct wf_priolock *a, bool *taken)
{
	*taken = wf_priolock_trylock(a);
	wf_priolock_unlock(a);
}

static void __used unbalanced_spinlock(struct wf_spinlock *b)
{
	wf_spin_unlock_bh(b);
}
