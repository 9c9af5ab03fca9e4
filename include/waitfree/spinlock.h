/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Spin locks with priorities, a strict order, or a bound on remote memory traffic.
 *
 * They follow the rules of raw_spinlock_t: they spin on PREEMPT_RT too, a
 * holder must not sleep, and they are not for NMIs.
 *
 * Pick <waitfree/priolock.h> to let the most urgent waiter in first, and
 * WF_SPINLOCK_ANDERSON | WF_SPINLOCK_BARE for the strict order of arrival.  If you need
 * neither, keep the kernel's lock.  TREE, T0, T and ADAPTIVE are for study.  Only the
 * default kind suits a machine whose virtual CPUs can be preempted.
 *
 * Progress: blocking, so neither wait-free nor lock-free.  Only priorities starve a waiter
 * that is running.
 *
 *	static void count_locked(struct wf_spinlock *lock, u64 *count)
 *	{
 *		unsigned long flags;
 *
 *		wf_spin_lock_irqsave(lock, flags);
 *		++*count;
 *		wf_spin_unlock_irqrestore(lock, flags);
 *	}
 */
#ifndef _WAITFREE_SPINLOCK_H
#define _WAITFREE_SPINLOCK_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/lockdep.h>
#include <linux/spinlock.h>
#include <linux/types.h>
#include <waitfree/limits.h>
#include <waitfree/phi.h>
#include <waitfree/priolock.h>

struct wf_spinlock;

/**
 * enum wf_spinlock_kind - the algorithm behind a lock
 * @WF_SPINLOCK_DEFAULT: a &struct wf_priolock with one priority, which passes over a waiter
 *	that is not running.  If it is bare or given a primitive, %WF_SPINLOCK_QUEUE_CC.
 * @WF_SPINLOCK_QUEUE_CC: a queue for coherent caches, from a primitive of rank 2N
 * @WF_SPINLOCK_QUEUE_DSM: the same, with each CPU queueing on its own NUMA node
 * @WF_SPINLOCK_TREE: a tree of those queues, from a primitive of any rank
 * @WF_SPINLOCK_T0: a shallower tree that promotes its waiters
 * @WF_SPINLOCK_T: the same, from a self-resettable primitive of rank 3
 * @WF_SPINLOCK_ANDERSON: an array of waiters, from fetch-and-increment
 * @WF_SPINLOCK_GRAUNKE_THAKKAR: a chain of waiters, from fetch-and-store
 * @WF_SPINLOCK_FCFS: first come, first served; always bare
 * @WF_SPINLOCK_PRIORITY: the most urgent waiter is next, so others can starve; always bare
 * @WF_SPINLOCK_ADAPTIVE: from reads and writes alone, at a cost that follows contention;
 *	always bare
 * @WF_SPINLOCK_BARE: OR this into a kind to leave out the fast path, the word
 *	that one cmpxchg takes while nobody waits
 */
enum wf_spinlock_kind {
	WF_SPINLOCK_DEFAULT,
	WF_SPINLOCK_QUEUE_CC,
	WF_SPINLOCK_QUEUE_DSM,
	WF_SPINLOCK_TREE,
	WF_SPINLOCK_T0,
	WF_SPINLOCK_T,
	WF_SPINLOCK_ANDERSON,
	WF_SPINLOCK_GRAUNKE_THAKKAR,
	WF_SPINLOCK_FCFS,
	WF_SPINLOCK_PRIORITY,
	WF_SPINLOCK_ADAPTIVE,
	WF_SPINLOCK_BARE = 0x100,
};

struct wf_spinlock * __must_check
__wf_spinlock_create(enum wf_spinlock_kind kind, const struct wf_phi *phi, gfp_t gfp,
		     const char *name, struct lock_class_key *key);

/**
 * wf_spinlock_create_phi() - create an unlocked lock from a given primitive
 * @kind: its algorithm
 * @phi: a fetch-and-phi primitive, which is copied, or NULL for the kind's own
 * @gfp: allocation flags, which must allow blocking
 *
 * The locks created at one place in the source form one lockdep class, which
 * is named after the calling function.
 *
 * Context: May sleep.
 * Return: The lock, or an ERR_PTR() of -EINVAL, also if @phi does not suit
 * @kind, of -E2BIG if it would be too large, of -EOPNOTSUPP if @kind was left out
 * of the build, or of -ENOMEM.
 */
#define wf_spinlock_create_phi(kind, phi, gfp)		\
	__wf_spinlock_create(kind, phi, gfp, __func__,	\
			     ({ static struct lock_class_key __key; &__key; }))

/**
 * wf_spinlock_create() - as wf_spinlock_create_phi(), with the kind's own primitive
 * @kind: its algorithm
 * @gfp: allocation flags, which must allow blocking
 *
 * Context: May sleep.
 * Return: The lock, or an ERR_PTR() of -EINVAL, -E2BIG, -EOPNOTSUPP or -ENOMEM.
 */
#define wf_spinlock_create(kind, gfp)	wf_spinlock_create_phi(kind, NULL, gfp)

void wf_spinlock_destroy(struct wf_spinlock *lock);
long wf_spinlock_footprint_phi(enum wf_spinlock_kind kind, const struct wf_phi *phi);

/**
 * wf_spinlock_footprint() - the memory that wf_spinlock_create() takes
 * @kind: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL, -E2BIG or -EOPNOTSUPP.
 */
static inline long wf_spinlock_footprint(enum wf_spinlock_kind kind)
{
	return wf_spinlock_footprint_phi(kind, NULL);
}

void wf_spin_lock(struct wf_spinlock *lock) __acquires(lock);
void wf_spin_lock_nested(struct wf_spinlock *lock, unsigned int subclass) __acquires(lock);
void wf_spin_lock_bh(struct wf_spinlock *lock) __acquires(lock);
void wf_spin_lock_irq(struct wf_spinlock *lock) __acquires(lock);
unsigned long __wf_spin_lock_irqsave(struct wf_spinlock *lock, u8 priority) __acquires(lock);

void wf_spin_lock_priority(struct wf_spinlock *lock, u8 priority) __acquires(lock);
void wf_spin_lock_priority_bh(struct wf_spinlock *lock, u8 priority) __acquires(lock);
void wf_spin_lock_priority_irq(struct wf_spinlock *lock, u8 priority) __acquires(lock);

bool __must_check wf_spin_trylock(struct wf_spinlock *lock);

void wf_spin_unlock(struct wf_spinlock *lock) __releases(lock);
void wf_spin_unlock_bh(struct wf_spinlock *lock) __releases(lock);
void wf_spin_unlock_irq(struct wf_spinlock *lock) __releases(lock);
void wf_spin_unlock_irqrestore(struct wf_spinlock *lock, unsigned long flags) __releases(lock);

bool wf_spin_is_locked(struct wf_spinlock *lock);
void wf_spin_assert_held(struct wf_spinlock *lock);

#ifdef __CHECKER__
#define wf_spin_trylock(lock)	__wf_tried(wf_spin_trylock(lock))
#endif

/* This checks the type of @flags, with no variable that could hide one of the caller's. */
static inline void __wf_spin_set_flags(unsigned long *flags, unsigned long value)
{
	*flags = value;
}

/**
 * wf_spin_lock_irqsave() - disable interrupts and take a lock
 * @lock: the lock
 * @flags: an unsigned long, set to the state for wf_spin_unlock_irqrestore()
 *
 * Context: Any but NMI.
 */
#define wf_spin_lock_irqsave(lock, flags)	wf_spin_lock_priority_irqsave(lock, 0, flags)

/**
 * wf_spin_lock_priority_irqsave() - as wf_spin_lock_irqsave(), with a priority
 * @lock: the lock
 * @priority: as for wf_spin_lock_priority()
 * @flags: as for wf_spin_lock_irqsave()
 *
 * Context: Any but NMI.
 */
#define wf_spin_lock_priority_irqsave(lock, priority, flags) \
	__wf_spin_set_flags(&(flags), __wf_spin_lock_irqsave(lock, priority))

/*
 * guard(wf_spinlock)(lock) and its kin, on kernels that have guards.  Sparse does not follow a
 * guard, so the lock is hidden from it.
 */
#ifdef DEFINE_LOCK_GUARD_1
#define __WF_SPINLOCK_GUARD(name, take, give, ...)			\
DEFINE_LOCK_GUARD_1(name, struct wf_spinlock, take; __release(_T->lock),	\
		    __acquire(_T->lock); give, __VA_ARGS__)

__WF_SPINLOCK_GUARD(wf_spinlock, wf_spin_lock(_T->lock), wf_spin_unlock(_T->lock))
__WF_SPINLOCK_GUARD(wf_spinlock_bh, wf_spin_lock_bh(_T->lock), wf_spin_unlock_bh(_T->lock))
__WF_SPINLOCK_GUARD(wf_spinlock_irq, wf_spin_lock_irq(_T->lock), wf_spin_unlock_irq(_T->lock))
__WF_SPINLOCK_GUARD(wf_spinlock_irqsave, wf_spin_lock_irqsave(_T->lock, _T->flags),
		    wf_spin_unlock_irqrestore(_T->lock, _T->flags), unsigned long flags)
#endif

#endif /* _WAITFREE_SPINLOCK_H */
