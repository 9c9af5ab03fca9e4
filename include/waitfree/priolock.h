/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A spin lock that admits its most urgent waiter first.
 *
 * It is embedded, takes 8 bytes and follows the rules of raw_spinlock_t: it spins on
 * PREEMPT_RT too, a holder must not sleep, and it is not for NMIs.  A priority is from 0 to
 * 255, and the highest is the most urgent.  wf_priolock_priority() gives that of the calling task
 * or interrupt.  A waiter that is not running is passed over.
 *
 * Progress: blocking, so neither wait-free nor lock-free.  No running waiter starves.
 *
 *	static DEFINE_WF_PRIOLOCK(count_lock);
 *
 *	static void count_urgently(u64 *count)
 *	{
 *		unsigned long flags;
 *
 *		wf_priolock_lock_irqsave(&count_lock, wf_priolock_priority(), flags);
 *		++*count;
 *		wf_priolock_unlock_irqrestore(&count_lock, flags);
 *	}
 */
#ifndef _WAITFREE_PRIOLOCK_H
#define _WAITFREE_PRIOLOCK_H

#include <linux/atomic.h>
#include <linux/lockdep.h>
#include <linux/spinlock.h>
#include <linux/types.h>

/* While there are waiters, one passage in so many goes to the oldest, whatever its priority. */
#define WF_PRIOLOCK_FAIR_TURN	8

/* What wf_priolock_priority() gives above the real-time tasks, which have 1 to 99. */
#define WF_PRIOLOCK_DEADLINE	100
#define WF_PRIOLOCK_SOFTIRQ	101
#define WF_PRIOLOCK_HARDIRQ	102

/* Private.  Zeroes are a free lock. */
union wf_priolock_word {
	atomic64_t whole;
	struct {
		atomic_t state;
		atomic_t arrivals;
	};
	struct {
		u8 locked;
		u8 priority;
		u16 turn;
	};
};

struct wf_priolock {
	union wf_priolock_word word;
#ifdef CONFIG_DEBUG_LOCK_ALLOC
	struct lockdep_map dep_map;
#endif
};

#ifdef CONFIG_DEBUG_LOCK_ALLOC
#define __WF_PRIOLOCK_NAMED(text) .dep_map = { .name = text, .wait_type_inner = LD_WAIT_SPIN }
#else
#define __WF_PRIOLOCK_NAMED(...)
#endif

/**
 * WF_PRIOLOCK_INIT() - the initializer of a free lock in static data
 * @name: what lockdep calls it
 */
#define WF_PRIOLOCK_INIT(name)		{ __WF_PRIOLOCK_NAMED(#name) }

/**
 * DEFINE_WF_PRIOLOCK() - define a free lock in static data
 * @name: the variable
 */
#define DEFINE_WF_PRIOLOCK(name)	struct wf_priolock name = { __WF_PRIOLOCK_NAMED(#name) }

static inline void __wf_priolock_init(struct wf_priolock *lock, const char *name,
				      struct lock_class_key *key)
{
	lock->word = (union wf_priolock_word){};
#ifdef CONFIG_DEBUG_LOCK_ALLOC
	debug_check_no_locks_freed(lock, sizeof(*lock));
	lockdep_init_map_wait(&lock->dep_map, name, key, 0, LD_WAIT_SPIN);
#endif
}

/**
 * wf_priolock_init() - make a lock free, whatever was there
 * @lock: the lock
 *
 * The locks of one place in the source form one lockdep class.  A lock that is only zeroed
 * works too, but lockdep checks only whether it is held, and it cannot be given a class.
 *
 * Context: Any but NMI.
 */
#define wf_priolock_init(lock) \
	__wf_priolock_init(lock, #lock, ({ static struct lock_class_key __key; &__key; }))

u8 wf_priolock_priority(void);

void wf_priolock_lock(struct wf_priolock *lock, u8 priority) __acquires(lock);
void wf_priolock_lock_nested(struct wf_priolock *lock, u8 priority, unsigned int subclass)
	__acquires(lock);
void wf_priolock_lock_bh(struct wf_priolock *lock, u8 priority) __acquires(lock);
void wf_priolock_lock_irq(struct wf_priolock *lock, u8 priority) __acquires(lock);
void __wf_priolock_lock_irqsave(struct wf_priolock *lock, u8 priority, unsigned int subclass,
				unsigned long *flags) __acquires(lock);

bool __must_check wf_priolock_trylock(struct wf_priolock *lock);
bool __must_check wf_priolock_trylock_bh(struct wf_priolock *lock);
bool __must_check wf_priolock_trylock_irq(struct wf_priolock *lock);
bool __must_check __wf_priolock_trylock_irqsave(struct wf_priolock *lock, unsigned long *flags);

void wf_priolock_unlock(struct wf_priolock *lock) __releases(lock);
void wf_priolock_unlock_bh(struct wf_priolock *lock) __releases(lock);
void wf_priolock_unlock_irq(struct wf_priolock *lock) __releases(lock);
void wf_priolock_unlock_irqrestore(struct wf_priolock *lock, unsigned long flags) __releases(lock);

/* Tell sparse that a true result holds a lock.  It counts locks, and does not tell them apart. */
#ifdef __CHECKER__
#define __wf_tried(taken)		((taken) ? ({ __acquire(wf_lock); true; }) : false)
#define wf_priolock_trylock(lock)	__wf_tried(wf_priolock_trylock(lock))
#define wf_priolock_trylock_bh(lock)	__wf_tried(wf_priolock_trylock_bh(lock))
#define wf_priolock_trylock_irq(lock)	__wf_tried(wf_priolock_trylock_irq(lock))
#else
#define __wf_tried(taken)		(taken)
#endif

/**
 * wf_priolock_lock_irqsave() - disable interrupts and take a lock
 * @lock: the lock
 * @priority: as for wf_priolock_lock()
 * @flags: an unsigned long, set to the state for wf_priolock_unlock_irqrestore()
 *
 * Context: Any but NMI.
 */
#define wf_priolock_lock_irqsave(lock, priority, flags) \
	__wf_priolock_lock_irqsave(lock, priority, 0, &(flags))

/**
 * wf_priolock_lock_irqsave_nested() - as wf_priolock_lock_irqsave(), with a lockdep subclass
 * @lock: the lock
 * @priority: as for wf_priolock_lock()
 * @flags: as for wf_priolock_lock_irqsave()
 * @subclass: as for spin_lock_nested()
 *
 * Context: Any but NMI.
 */
#define wf_priolock_lock_irqsave_nested(lock, priority, flags, subclass) \
	__wf_priolock_lock_irqsave(lock, priority, subclass, &(flags))

/**
 * wf_priolock_trylock_irqsave() - as wf_priolock_trylock(), and if so disable interrupts
 * @lock: the lock
 * @flags: as for wf_priolock_lock_irqsave()
 *
 * Context: Any but NMI.
 * Return: Whether it was taken.
 */
#define wf_priolock_trylock_irqsave(lock, flags) \
	__wf_tried(__wf_priolock_trylock_irqsave(lock, &(flags)))

/* By halves, as on 32-bit x86 a load of the whole is a locked write. */
static inline bool __wf_priolock_in_use(const union wf_priolock_word *word)
{
	return atomic_read(&word->arrivals) || atomic_read(&word->state);
}

/**
 * wf_priolock_is_locked() - whether anyone holds a lock or is queued for it
 * @lock: the lock
 *
 * Like spin_is_locked(), it orders nothing.  It misses a waiter that has been passed over, so
 * it cannot show that a lock may be freed.
 *
 * Context: Any.
 * Return: False if a trylock would have taken it.
 */
static inline bool wf_priolock_is_locked(const struct wf_priolock *lock)
{
	return __wf_priolock_in_use(&lock->word);
}

/**
 * wf_priolock_is_contended() - whether anyone is queued for a lock
 * @lock: the lock
 *
 * Context: Any.
 * Return: True if a waiter is queued.
 */
static inline bool wf_priolock_is_contended(const struct wf_priolock *lock)
{
	return atomic_read(&lock->word.arrivals);
}

/**
 * wf_priolock_assert_held() - have lockdep warn unless the caller holds a lock
 * @lock: the lock, which lockdep_assert_held() and lockdep_set_class() take too
 *
 * Context: Any but NMI.
 */
#define wf_priolock_assert_held(lock)	lockdep_assert_held(lock)

/*
 * guard(wf_priolock)(lock, priority) and its kin, on kernels that have guards.  With no
 * priority a guard waits at 0.  Sparse does not follow a guard, so the lock is hidden from it.
 */
#ifdef DEFINE_LOCK_GUARD_1
#define __WF_PRIOLOCK_GUARD(name, give)						\
DEFINE_LOCK_GUARD_1(name, struct wf_priolock, (void)_T, __acquire(_T->lock); give,	\
		    unsigned long flags)

__WF_PRIOLOCK_GUARD(wf_priolock, wf_priolock_unlock(_T->lock))
__WF_PRIOLOCK_GUARD(wf_priolock_bh, wf_priolock_unlock_bh(_T->lock))
__WF_PRIOLOCK_GUARD(wf_priolock_irq, wf_priolock_unlock_irq(_T->lock))
__WF_PRIOLOCK_GUARD(wf_priolock_irqsave, wf_priolock_unlock_irqrestore(_T->lock, _T->flags))

static __always_inline struct wf_priolock *
__wf_priolock_guard(void (*take)(struct wf_priolock *lock, u8 priority), struct wf_priolock *lock,
		    u8 priority)
{
	take(lock, priority);
	return lock;
}

static inline class_wf_priolock_irqsave_t __wf_priolock_guard_irqsave(struct wf_priolock *lock,
								      u8 priority)
{
	class_wf_priolock_irqsave_t guard = { .lock = lock };

	wf_priolock_lock_irqsave(lock, priority, guard.flags);
	__release(lock);
	return guard;
}

/* The kernel's constructors take only the lock, so these stand in for them. */
#define __wf_guard(type, take, locked, priority, ...) \
	((type) { .lock = __wf_priolock_guard(take, locked, priority) })
#define __wf_guard_irqsave(lock, priority, ...) __wf_priolock_guard_irqsave(lock, priority)
#define class_wf_priolock_constructor(...) \
	__wf_guard(class_wf_priolock_t, wf_priolock_lock, __VA_ARGS__, 0)
#define class_wf_priolock_bh_constructor(...) \
	__wf_guard(class_wf_priolock_bh_t, wf_priolock_lock_bh, __VA_ARGS__, 0)
#define class_wf_priolock_irq_constructor(...) \
	__wf_guard(class_wf_priolock_irq_t, wf_priolock_lock_irq, __VA_ARGS__, 0)
#define class_wf_priolock_irqsave_constructor(...) \
	__wf_guard_irqsave(__VA_ARGS__, 0)
#endif

#endif /* _WAITFREE_PRIOLOCK_H */
