// SPDX-License-Identifier: GPL-2.0
/*
 * Taking a lock: a word, with the queue or tree of its kind behind it.
 *
 * As in qspinlock, the word is the lock and the queue only decides who may wait
 * for it.  The winner leaves the queue before its critical section, so an
 * unlock is one store that waits for nobody, and is the last access to the lock.
 *
 *	locked  claimed
 *	   0       0	free: anyone takes it with one cmpxchg
 *	   1       0	held
 *	   1       1	held, and the head of the queue is next
 *	   0       1	being handed to the head of the queue
 *
 * Once the head has made its claim no cmpxchg succeeds.  The queue is
 * starvation-free, and therefore so is the lock.
 *
 * A bare lock is its algorithm alone, held through the critical section.  Where that has no way
 * to try, a trylock takes the word, and keeps it if no CPU is in the algorithm.
 *
 * The default lock has the word of arbiter.c, at which all wait with one priority.
 */
#include <linux/bottom_half.h>
#include <linux/export.h>
#include <linux/irqflags.h>
#include <linux/kernel.h>
#include <linux/preempt.h>
#include <linux/smp.h>

#include "spinlock.h"
#include "trace.h"

/* The word with one field set, in either byte order. */
#define LOCKED	(IS_ENABLED(CONFIG_CPU_BIG_ENDIAN) ? 1 << 24 : 1)
#define CLAIMED	(IS_ENABLED(CONFIG_CPU_BIG_ENDIAN) ? 1 << 16 : 1 << 8)

static __always_inline bool is_default(const struct wf_spinlock *lock)
{
	return likely(lock->inner.kind == WF_SPINLOCK_DEFAULT);
}

static __always_inline bool take_if_free(struct wf_spinlock *lock)
{
	int free = 0;

	/*
	 * Even a cmpxchg that fails would take the line from the head of the queue.
	 * Reading the whole word would stall behind our own last unlock's byte.
	 */
	if (READ_ONCE(lock->word.claimed))
		return false;
	/* Pairs with release_word(). */
	return atomic_try_cmpxchg_acquire(&lock->word.value, &free, LOCKED);
}

static void await_trylock(struct wf_spinlock *lock)
{
	/*
	 * Pairs with the barrier in try_beside(): that sees us inside, or we see the word.
	 * Unchecked: each of these algorithms happens to make a barrier, though none promises to.
	 */
	smp_mb();
	/* Pairs with release_word(). */
	while (smp_load_acquire(&lock->word.locked))
		smp_cond_load_relaxed(&lock->word.locked, !VAL);
}

static void take_in_turn(struct wf_spinlock *lock, u8 priority)
{
	unsigned int cpu = smp_processor_id();

	wf_lock_acquire(&lock->inner, cpu, priority);
	if (lock->inner.bare) {
		if (!wf_lock_can_try(&lock->inner))
			await_trylock(lock);
		return;
	}

	/* Pairs with take_if_free(): that fails, or we see the lock held. */
	smp_store_mb(lock->word.claimed, true);
	smp_cond_load_relaxed(&lock->word.locked, !VAL);

	/* Keep the claim for a successor, so that nobody slips in before it wakes. */
	WRITE_ONCE(lock->word.locked, true);
	if (!wf_lock_followed(&lock->inner, cpu)) {
		/* Pairs with take_if_free(): the word is never seen free in between. */
		smp_store_release(&lock->word.claimed, false);
	}

	/* Its barrier makes this an acquire, and pairs with release_word(). */
	wf_lock_release(&lock->inner, cpu);
}

static noinline void contend(struct wf_spinlock *lock, s64 found, u8 priority)
{
	/* Every passage of a bare lock comes here. */
	bool traced = trace_wf_contention_end_enabled() || trace_wf_contention_begin_enabled();

	traced = traced && (!lock->inner.bare || wf_spin_is_locked(lock));
	if (traced)
		trace_wf_contention_begin(lock, LCB_F_SPIN);
	if (is_default(lock))
		wf_arbiter_wait(&lock->arbiter, found, 0);
	else
		take_in_turn(lock, priority);
	if (traced)
		trace_wf_contention_end(lock, 0);
}

static __always_inline bool take_at_once(struct wf_spinlock *lock, s64 *found)
{
	if (is_default(lock))
		return wf_arbiter_try(&lock->arbiter, found);
	return take_if_free(lock);
}

static __always_inline void acquire(struct wf_spinlock *lock, unsigned int subclass, u8 priority,
				    unsigned long ip)
{
	s64 found = 0;

	preempt_disable();
	spin_acquire(&lock->dep_map, subclass, 0, ip);
	if (unlikely(!take_at_once(lock, &found))) {
		lock_contended(&lock->dep_map, ip);
		contend(lock, found, priority);
	}
	mmiowb_spin_lock();
	lock_acquired(&lock->dep_map, ip);
}

static __always_inline void release_word(struct wf_spinlock *lock)
{
	/* Pairs with each way of taking the word. */
	smp_store_release(&lock->word.locked, false);
}

static noinline void release_bare(struct wf_spinlock *lock)
{
	if (wf_lock_busy(&lock->inner, smp_processor_id()))
		wf_lock_release(&lock->inner, smp_processor_id());
	else
		release_word(lock);
}

/* The caller enables preemption, last of all. */
static __always_inline void release(struct wf_spinlock *lock, unsigned long ip)
{
	spin_release(&lock->dep_map, ip);
	mmiowb_spin_unlock();
	if (unlikely(lock->inner.bare))
		release_bare(lock);
	else
		release_word(lock);
}

/**
 * wf_spin_lock() - disable preemption and take a lock
 * @lock: the lock
 *
 * Context: Any but NMI.
 */
void wf_spin_lock(struct wf_spinlock *lock)
{
	acquire(lock, 0, 0, _RET_IP_);
}
EXPORT_SYMBOL_GPL(wf_spin_lock);

/**
 * wf_spin_lock_nested() - take a lock while holding another of its lockdep class
 * @lock: the lock
 * @subclass: as for spin_lock_nested()
 *
 * Context: Any but NMI.
 */
void wf_spin_lock_nested(struct wf_spinlock *lock, unsigned int subclass)
{
	acquire(lock, subclass, 0, _RET_IP_);
}
EXPORT_SYMBOL_GPL(wf_spin_lock_nested);

/**
 * wf_spin_lock_bh() - disable softirqs and preemption, and take a lock
 * @lock: the lock
 *
 * Context: Task or softirq, with interrupts enabled.
 */
void wf_spin_lock_bh(struct wf_spinlock *lock)
{
	local_bh_disable();
	acquire(lock, 0, 0, _RET_IP_);
}
EXPORT_SYMBOL_GPL(wf_spin_lock_bh);

/**
 * wf_spin_lock_irq() - disable interrupts and take a lock
 * @lock: the lock
 *
 * Context: Task or softirq, with interrupts enabled.
 */
void wf_spin_lock_irq(struct wf_spinlock *lock)
{
	local_irq_disable();
	acquire(lock, 0, 0, _RET_IP_);
}
EXPORT_SYMBOL_GPL(wf_spin_lock_irq);

unsigned long __wf_spin_lock_irqsave(struct wf_spinlock *lock, u8 priority)
{
	unsigned long flags;

	local_irq_save(flags);
	acquire(lock, 0, priority, _RET_IP_);
	return flags;
}
EXPORT_SYMBOL_GPL(__wf_spin_lock_irqsave);

/**
 * wf_spin_lock_priority() - as wf_spin_lock(), ahead of less urgent waiters
 * @lock: the lock; any kind but %WF_SPINLOCK_PRIORITY ignores @priority
 * @priority: the higher, the more urgent.  Calls that take none wait at 0.
 *
 * Context: Any but NMI.
 */
void wf_spin_lock_priority(struct wf_spinlock *lock, u8 priority)
{
	acquire(lock, 0, priority, _RET_IP_);
}
EXPORT_SYMBOL_GPL(wf_spin_lock_priority);

/**
 * wf_spin_lock_priority_bh() - as wf_spin_lock_bh(), with a priority
 * @lock: the lock
 * @priority: as for wf_spin_lock_priority()
 *
 * Context: Task or softirq, with interrupts enabled.
 */
void wf_spin_lock_priority_bh(struct wf_spinlock *lock, u8 priority)
{
	local_bh_disable();
	acquire(lock, 0, priority, _RET_IP_);
}
EXPORT_SYMBOL_GPL(wf_spin_lock_priority_bh);

/**
 * wf_spin_lock_priority_irq() - as wf_spin_lock_irq(), with a priority
 * @lock: the lock
 * @priority: as for wf_spin_lock_priority()
 *
 * Context: Task or softirq, with interrupts enabled.
 */
void wf_spin_lock_priority_irq(struct wf_spinlock *lock, u8 priority)
{
	local_irq_disable();
	acquire(lock, 0, priority, _RET_IP_);
}
EXPORT_SYMBOL_GPL(wf_spin_lock_priority_irq);

/* For a bare lock whose algorithm cannot try.  The first look keeps us from starving a waiter. */
static bool try_beside(struct wf_spinlock *lock)
{
	int free = CLAIMED;

	if (wf_lock_in_use(&lock->inner) ||
	    !atomic_try_cmpxchg_relaxed(&lock->word.value, &free, CLAIMED | LOCKED))
		return false;
	/* Pairs with the barrier in await_trylock(), and with release_word(). */
	smp_mb__after_atomic();
	if (!wf_lock_in_use(&lock->inner))
		return true;
	release_word(lock);
	return false;
}

static bool take_without_waiting(struct wf_spinlock *lock)
{
	unsigned int cpu = smp_processor_id();

	if (is_default(lock))
		return wf_arbiter_try_politely(&lock->arbiter);
	if (wf_lock_busy(&lock->inner, cpu))
		return false;
	if (!lock->inner.bare)
		return !READ_ONCE(lock->word.locked) && take_if_free(lock);
	return wf_lock_can_try(&lock->inner) ? wf_lock_try(&lock->inner, cpu) : try_beside(lock);
}

/* For sparse the header makes a macro of this. */
#undef wf_spin_trylock

/**
 * wf_spin_trylock() - take a lock if that needs no waiting
 * @lock: the lock, to be released with wf_spin_unlock()
 *
 * Context: Any but NMI.
 * Return: True if it was taken.  False if it is held, if a waiter has claimed
 * the next turn, if this CPU is itself waiting for it, or if an unlock has yet to return.
 */
bool wf_spin_trylock(struct wf_spinlock *lock)
{
	preempt_disable();
	if (!take_without_waiting(lock)) {
		preempt_enable();
		return false;
	}
	mmiowb_spin_lock();
	spin_acquire(&lock->dep_map, 0, 1, _RET_IP_);
	return true;
}
EXPORT_SYMBOL_GPL(wf_spin_trylock);

/**
 * wf_spin_unlock() - undo wf_spin_lock(), wf_spin_lock_nested() or wf_spin_trylock()
 * @lock: the lock; different locks may be released in any order
 *
 * Context: That of the lock call.
 */
void wf_spin_unlock(struct wf_spinlock *lock)
{
	release(lock, _RET_IP_);
	preempt_enable();
}
EXPORT_SYMBOL_GPL(wf_spin_unlock);

/**
 * wf_spin_unlock_bh() - undo wf_spin_lock_bh()
 * @lock: the lock
 *
 * Context: That of the lock call.
 */
void wf_spin_unlock_bh(struct wf_spinlock *lock)
{
	release(lock, _RET_IP_);
	preempt_enable();
	local_bh_enable();
}
EXPORT_SYMBOL_GPL(wf_spin_unlock_bh);

/**
 * wf_spin_unlock_irq() - undo wf_spin_lock_irq()
 * @lock: the lock
 *
 * Context: That of the lock call.
 */
void wf_spin_unlock_irq(struct wf_spinlock *lock)
{
	release(lock, _RET_IP_);
	local_irq_enable();
	preempt_enable();
}
EXPORT_SYMBOL_GPL(wf_spin_unlock_irq);

/**
 * wf_spin_unlock_irqrestore() - undo wf_spin_lock_irqsave()
 * @lock: the lock
 * @flags: as that call set them
 *
 * Context: That of the lock call.
 */
void wf_spin_unlock_irqrestore(struct wf_spinlock *lock, unsigned long flags)
{
	release(lock, _RET_IP_);
	local_irq_restore(flags);
	preempt_enable();
}
EXPORT_SYMBOL_GPL(wf_spin_unlock_irqrestore);

/**
 * wf_spin_is_locked() - whether anyone holds a lock, or perhaps awaits it
 * @lock: the lock; if it is bare, this looks at each possible CPU
 *
 * Like spin_is_locked(), it promises no order.
 *
 * Context: Any.
 * Return: True if it is held, and false if nobody is using it.
 */
bool wf_spin_is_locked(struct wf_spinlock *lock)
{
	return READ_ONCE(lock->word.locked) || (lock->inner.bare && wf_lock_in_use(&lock->inner));
}
EXPORT_SYMBOL_GPL(wf_spin_is_locked);

/**
 * wf_spin_assert_held() - have lockdep warn unless the caller holds a lock
 * @lock: the lock
 *
 * Context: Any but NMI.
 */
void wf_spin_assert_held(struct wf_spinlock *lock)
{
	lockdep_assert_held(lock);
}
EXPORT_SYMBOL_GPL(wf_spin_assert_held);
