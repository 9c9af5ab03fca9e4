/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A starvation-free spin lock whose waiters each spin on a word of their own.
 *
 * It follows the rules of raw_spinlock_t: it spins on PREEMPT_RT too, its
 * holder must not sleep, and it is not for NMIs.
 *
 *	wf_spin_lock_irqsave(lock, flags);
 *	list_add(&item->node, &pending);
 *	wf_spin_unlock_irqrestore(lock, flags);
 */
#ifndef _WAITFREE_SPINLOCK_H
#define _WAITFREE_SPINLOCK_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/lockdep.h>
#include <linux/spinlock.h>
#include <linux/types.h>
#include <waitfree/limits.h>

struct wf_spinlock;

/**
 * enum wf_spinlock_kind - the algorithm behind a lock
 * @WF_SPINLOCK_DEFAULT: one cmpxchg when free, else a fetch-and-increment queue
 */
enum wf_spinlock_kind {
	WF_SPINLOCK_DEFAULT,
};

struct wf_spinlock *__wf_spinlock_create(enum wf_spinlock_kind kind, gfp_t gfp, const char *name,
					 struct lock_class_key *key);

/**
 * wf_spinlock_create() - create an unlocked lock
 * @kind: its algorithm
 * @gfp: allocation flags, which must allow blocking
 *
 * The locks created at one place in the source form one lockdep class, which
 * is named after the calling function.
 *
 * Context: May sleep.
 * Return: The lock, or an ERR_PTR() of -EINVAL or -ENOMEM.
 */
#define wf_spinlock_create(kind, gfp)				\
({								\
	static struct lock_class_key __key;			\
								\
	__wf_spinlock_create(kind, gfp, __func__, &__key);	\
})

void wf_spinlock_destroy(struct wf_spinlock *lock);
long wf_spinlock_footprint(enum wf_spinlock_kind kind);

void wf_spin_lock(struct wf_spinlock *lock);
void wf_spin_lock_nested(struct wf_spinlock *lock, unsigned int subclass);
void wf_spin_lock_bh(struct wf_spinlock *lock);
void wf_spin_lock_irq(struct wf_spinlock *lock);
unsigned long __wf_spin_lock_irqsave(struct wf_spinlock *lock);
bool wf_spin_trylock(struct wf_spinlock *lock);

void wf_spin_unlock(struct wf_spinlock *lock);
void wf_spin_unlock_bh(struct wf_spinlock *lock);
void wf_spin_unlock_irq(struct wf_spinlock *lock);
void wf_spin_unlock_irqrestore(struct wf_spinlock *lock, unsigned long flags);

void wf_spin_assert_held(struct wf_spinlock *lock);

/**
 * wf_spin_lock_irqsave() - disable interrupts and take a lock
 * @lock: the lock
 * @flags: an unsigned long, set to the state for wf_spin_unlock_irqrestore()
 *
 * Context: Any but NMI.
 */
#define wf_spin_lock_irqsave(lock, flags)		\
do {							\
	unsigned long *__flags = &(flags);		\
							\
	*__flags = __wf_spin_lock_irqsave(lock);	\
} while (0)

/* guard(wf_spinlock)(lock) and its kin, on kernels that have guards. */
#ifdef DEFINE_LOCK_GUARD_1
DEFINE_LOCK_GUARD_1(wf_spinlock, struct wf_spinlock,
		    wf_spin_lock(_T->lock), wf_spin_unlock(_T->lock))
DEFINE_LOCK_GUARD_1(wf_spinlock_bh, struct wf_spinlock,
		    wf_spin_lock_bh(_T->lock), wf_spin_unlock_bh(_T->lock))
DEFINE_LOCK_GUARD_1(wf_spinlock_irq, struct wf_spinlock,
		    wf_spin_lock_irq(_T->lock), wf_spin_unlock_irq(_T->lock))
DEFINE_LOCK_GUARD_1(wf_spinlock_irqsave, struct wf_spinlock,
		    wf_spin_lock_irqsave(_T->lock, _T->flags),
		    wf_spin_unlock_irqrestore(_T->lock, _T->flags),
		    unsigned long flags)
#endif

#endif /* _WAITFREE_SPINLOCK_H */
