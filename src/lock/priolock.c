// SPDX-License-Identifier: GPL-2.0
/* The forms in which a priority lock is taken, and what lockdep and tracers see of that. */
#include <linux/bottom_half.h>
#include <linux/export.h>
#include <linux/irqflags.h>
#include <linux/kernel.h>
#include <linux/preempt.h>

#include "arbiter.h"
#include "trace.h"

#ifdef CONFIG_DEBUG_LOCK_ALLOC
/* Locks that were only zeroed have nothing in common, so their order is not checked. */
static struct lock_class_key zeroed;

static void tell_lockdep(struct wf_priolock *lock, unsigned int subclass, bool try,
			 unsigned long ip)
{
	struct lockdep_map *map = &lock->dep_map;

	/* Pairs with the store below.  All who get there store the same. */
	if (!smp_load_acquire(&map->name)) {
		WRITE_ONCE(map->key, &zeroed);
		WRITE_ONCE(map->wait_type_inner, LD_WAIT_SPIN);
		/* Pairs with the load above. */
		smp_store_release(&map->name, "a zeroed wf_priolock");
	}
	lock_acquire(map, subclass, try, 0, READ_ONCE(map->key) != &zeroed, NULL, ip);
}
#else
static void tell_lockdep(struct wf_priolock *lock, unsigned int subclass, bool try,
			 unsigned long ip)
{
}
#endif

static noinline void contend(struct wf_priolock *lock, s64 found, u8 priority)
{
	trace_wf_contention_begin(lock, LCB_F_SPIN);
	wf_arbiter_wait(&lock->word, found, priority);
	trace_wf_contention_end(lock, 0);
}

static __always_inline void acquire(struct wf_priolock *lock, u8 priority, unsigned int subclass,
				    unsigned long ip)
{
	s64 found;

	preempt_disable();
	tell_lockdep(lock, subclass, false, ip);
	if (unlikely(!wf_arbiter_try(&lock->word, &found))) {
		lock_contended(&lock->dep_map, ip);
		contend(lock, found, priority);
	}
	mmiowb_spin_lock();
	lock_acquired(&lock->dep_map, ip);
}

static __always_inline bool try_acquire(struct wf_priolock *lock, unsigned long ip)
{
	preempt_disable();
	if (!wf_arbiter_try_politely(&lock->word)) {
		preempt_enable();
		return false;
	}
	mmiowb_spin_lock();
	tell_lockdep(lock, 0, true, ip);
	return true;
}

/* The caller enables preemption, last of all. */
static __always_inline void release(struct wf_priolock *lock, unsigned long ip)
{
	spin_release(&lock->dep_map, ip);
	mmiowb_spin_unlock();
	wf_arbiter_leave(&lock->word);
}

/**
 * wf_priolock_lock() - disable preemption and take a lock
 * @lock: the lock
 * @priority: the higher, the more urgent; wf_priolock_priority() gives the caller's own
 *
 * Context: Any but NMI.
 */
void wf_priolock_lock(struct wf_priolock *lock, u8 priority)
{
	acquire(lock, priority, 0, _RET_IP_);
}
EXPORT_SYMBOL_GPL(wf_priolock_lock);

/**
 * wf_priolock_lock_nested() - take a lock while holding another of its lockdep class
 * @lock: the lock
 * @priority: as for wf_priolock_lock()
 * @subclass: as for spin_lock_nested()
 *
 * Context: Any but NMI.
 */
void wf_priolock_lock_nested(struct wf_priolock *lock, u8 priority, unsigned int subclass)
{
	acquire(lock, priority, subclass, _RET_IP_);
}
EXPORT_SYMBOL_GPL(wf_priolock_lock_nested);

/**
 * wf_priolock_lock_bh() - disable softirqs and preemption, and take a lock
 * @lock: the lock
 * @priority: as for wf_priolock_lock()
 *
 * Context: Task or softirq, with interrupts enabled.
 */
void wf_priolock_lock_bh(struct wf_priolock *lock, u8 priority)
{
	local_bh_disable();
	acquire(lock, priority, 0, _RET_IP_);
}
EXPORT_SYMBOL_GPL(wf_priolock_lock_bh);

/**
 * wf_priolock_lock_irq() - disable interrupts and take a lock
 * @lock: the lock
 * @priority: as for wf_priolock_lock()
 *
 * Context: Task or softirq, with interrupts enabled.
 */
void wf_priolock_lock_irq(struct wf_priolock *lock, u8 priority)
{
	local_irq_disable();
	acquire(lock, priority, 0, _RET_IP_);
}
EXPORT_SYMBOL_GPL(wf_priolock_lock_irq);

void __wf_priolock_lock_irqsave(struct wf_priolock *lock, u8 priority, unsigned int subclass,
				unsigned long *flags)
{
	unsigned long saved;

	local_irq_save(saved);
	acquire(lock, priority, subclass, _RET_IP_);
	/* The lock may be what protects them. */
	*flags = saved;
}
EXPORT_SYMBOL_GPL(__wf_priolock_lock_irqsave);

/* For sparse the header makes macros of these. */
#undef wf_priolock_trylock
#undef wf_priolock_trylock_bh
#undef wf_priolock_trylock_irq

/**
 * wf_priolock_trylock() - take a lock if nobody holds or awaits it
 * @lock: the lock, to be released with wf_priolock_unlock()
 *
 * Context: Any but NMI.
 * Return: Whether it was taken.
 */
bool wf_priolock_trylock(struct wf_priolock *lock)
{
	return try_acquire(lock, _RET_IP_);
}
EXPORT_SYMBOL_GPL(wf_priolock_trylock);

/**
 * wf_priolock_trylock_bh() - as wf_priolock_trylock(), and if so disable softirqs
 * @lock: the lock, to be released with wf_priolock_unlock_bh()
 *
 * Context: Task or softirq, with interrupts enabled.
 * Return: Whether it was taken.
 */
bool wf_priolock_trylock_bh(struct wf_priolock *lock)
{
	local_bh_disable();
	if (try_acquire(lock, _RET_IP_))
		return true;
	local_bh_enable();
	return false;
}
EXPORT_SYMBOL_GPL(wf_priolock_trylock_bh);

/**
 * wf_priolock_trylock_irq() - as wf_priolock_trylock(), and if so disable interrupts
 * @lock: the lock, to be released with wf_priolock_unlock_irq()
 *
 * Context: Task or softirq, with interrupts enabled.
 * Return: Whether it was taken.
 */
bool wf_priolock_trylock_irq(struct wf_priolock *lock)
{
	local_irq_disable();
	if (try_acquire(lock, _RET_IP_))
		return true;
	local_irq_enable();
	return false;
}
EXPORT_SYMBOL_GPL(wf_priolock_trylock_irq);

bool __wf_priolock_trylock_irqsave(struct wf_priolock *lock, unsigned long *flags)
{
	unsigned long saved;

	local_irq_save(saved);
	if (!try_acquire(lock, _RET_IP_)) {
		local_irq_restore(saved);
		return false;
	}
	*flags = saved;
	return true;
}
EXPORT_SYMBOL_GPL(__wf_priolock_trylock_irqsave);

/**
 * wf_priolock_unlock() - undo wf_priolock_lock(), its nested form or wf_priolock_trylock()
 * @lock: the lock; different locks may be released in any order
 *
 * Context: That of the lock call.
 */
void wf_priolock_unlock(struct wf_priolock *lock)
{
	release(lock, _RET_IP_);
	preempt_enable();
}
EXPORT_SYMBOL_GPL(wf_priolock_unlock);

/**
 * wf_priolock_unlock_bh() - undo wf_priolock_lock_bh()
 * @lock: the lock
 *
 * Context: That of the lock call.
 */
void wf_priolock_unlock_bh(struct wf_priolock *lock)
{
	release(lock, _RET_IP_);
	preempt_enable();
	local_bh_enable();
}
EXPORT_SYMBOL_GPL(wf_priolock_unlock_bh);

/**
 * wf_priolock_unlock_irq() - undo wf_priolock_lock_irq()
 * @lock: the lock
 *
 * Context: That of the lock call.
 */
void wf_priolock_unlock_irq(struct wf_priolock *lock)
{
	release(lock, _RET_IP_);
	local_irq_enable();
	preempt_enable();
}
EXPORT_SYMBOL_GPL(wf_priolock_unlock_irq);

/**
 * wf_priolock_unlock_irqrestore() - undo wf_priolock_lock_irqsave()
 * @lock: the lock
 * @flags: as that call set them
 *
 * Context: That of the lock call.
 */
void wf_priolock_unlock_irqrestore(struct wf_priolock *lock, unsigned long flags)
{
	release(lock, _RET_IP_);
	local_irq_restore(flags);
	preempt_enable();
}
EXPORT_SYMBOL_GPL(wf_priolock_unlock_irqrestore);
