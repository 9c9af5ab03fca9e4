/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the kernel's own qspinlock, seqlock, percpu_counter and u64_stats need beyond
 * tools/host.  Where this differs from a real kernel it favours them: disabling
 * interrupts is free, and per-CPU areas are small enough to share the cache.
 */
#ifndef _BENCH_PEER_KERNEL_H
#define _BENCH_PEER_KERNEL_H

#define CONFIG_SMP		1
#define CONFIG_PREEMPTION	1
#define CONFIG_HAVE_CMPXCHG_LOCAL 1
#define HOST_CONFIG_PREEMPT_RT	0

#define __init
#define __lockfunc
#define __pure
#define __user
#define __read_mostly
#define EXPORT_SYMBOL(name)
#define module_init(function)
#define BUILD_BUG_ON(x)		static_assert(!(x))
#define WARN_ON(x)		(x)
#include <waitfree/percpu_counter.h>	/* before per-CPU data has the layout of the peers */
#include <waitfree/percpu_snapshot.h>	/* likewise */
#include <waitfree/priolock.h>	/* before there are guards */
#include <waitfree/snapshot.h>	/* before per-CPU data has the layout of the peers */
#define DEFINE_LOCK_GUARD_1(...)
#define do_trace(...)		((void)0)
#define trace_contention_begin	do_trace
#define trace_contention_end	do_trace
#define kcsan_atomic_next	do_trace
#define kcsan_flat_atomic_begin	do_trace
#define kcsan_flat_atomic_end	do_trace
#define kcsan_nestable_atomic_begin do_trace
#define kcsan_nestable_atomic_end do_trace
#define seqcount_acquire	do_trace
#define seqcount_release	do_trace
#define lockdep_init_map(...)
#define lockdep_set_class	do_trace
#define lockdep_assert_preemption_disabled do_trace
#define cpuhp_setup_state(...)	0
#define cpuhp_setup_state_nocalls(...) 0

/* As the kernel's.  The built-ins would each keep an address in a register. */
#undef READ_ONCE
#undef WRITE_ONCE
#define READ_ONCE(x)		(*(const volatile typeof(x) *)&(x))
#define WRITE_ONCE(x, value)	((void)(*(volatile typeof(x) *)&(x) = (value)))

#define xchg_relaxed(p, value)	__atomic_exchange_n(p, value, __ATOMIC_RELAXED)
#define atomic_fetch_or_acquire(i, v) __atomic_fetch_or(&(v)->counter, i, __ATOMIC_ACQUIRE)
#define atomic_cond_read_acquire(v, condition) smp_cond_load_acquire(&(v)->counter, condition)
#define atomic_cond_read_relaxed atomic_cond_read_acquire

/* Per-CPU data that another CPU can reach: each variable is followed by its copies. */
#define PER_CPU_STRIDE		(3 * SMP_CACHE_BYTES)
#undef DEFINE_PER_CPU_ALIGNED
#define DEFINE_PER_CPU_ALIGNED(type, name) \
	char copies[BENCH_CPUS * PER_CPU_STRIDE] ____cacheline_aligned; \
	static type name __attribute__((alias("copies")))
#undef per_cpu_ptr
#define per_cpu_ptr(p, cpu)	((typeof(p))((char *)(p) + (cpu) * PER_CPU_STRIDE))
#define this_cpu_ptr(p)		per_cpu_ptr(p, host_cpu)
#define __this_cpu_read(var)	(*this_cpu_ptr(&(var)))
#define __this_cpu_sub(var, n)	(__this_cpu_read(var) -= (n))
#define __this_cpu_dec(var)	__this_cpu_sub(var, 1)
#define this_cpu_add(var, n)	__this_cpu_sub(var, -(n))
#define this_cpu_try_cmpxchg(var, old, new) try_cmpxchg_local(this_cpu_ptr(&(var)), old, new)
#undef this_cpu_read
#define this_cpu_read		__this_cpu_read
#define __alloc_percpu_gfp	peer_alloc_percpu
#define free_percpu		free

/* Like the kernel's, it clears only the copies.  Unlike it, it takes no lock. */
static inline void *peer_alloc_percpu(size_t size, size_t align, gfp_t gfp)
{
	char *copies = malloc(BENCH_CPUS * PER_CPU_STRIDE);
	unsigned int cpu;

	for (cpu = 0; copies && cpu < BENCH_CPUS; cpu++)
		memset(per_cpu_ptr(copies, cpu), 0, size);
	return copies;
}

/* No interrupt comes, so a local add is a plain one.  As in the kernel, each goes to memory. */
#define BITS_PER_LONG		64
#define local64_t		atomic64_t
#define local64_read		atomic64_read
#define local64_set		atomic64_set
#define local64_add(n, v)	atomic64_set(v, atomic64_read(v) + (n))
#define local64_sub(n, v)	local64_add(-(n), v)
#define local64_inc(v)		local64_add(1, v)

/* Objects are made by one thread, which can be any CPU, and has no worker to wait for. */
#define smp_call_function_single(cpu, function, info, wait) \
	({ host_cpu = (cpu); (function)(info); host_cpu = 0; })
#define schedule_timeout_killable do_trace

/* All CPUs are online, so no mask is searched. */
#define for_each_cpu_or(cpu, a, b) for_each_possible_cpu(cpu)

/* The C library defines both byte orders; the kernel defines the one in use. */
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#undef __LITTLE_ENDIAN
#endif
#include <asm-generic/qspinlock_types.h>

#ifdef __x86_64__
/* With two CPUs, x86 avoids the queue by waiting longer, and sets the pending bit with one bts. */
#define _Q_PENDING_LOOPS	512
#define queued_fetch_set_pending_acquire peer_set_pending

static __always_inline u32 peer_set_pending(struct qspinlock *lock)
{
	u32 was = atomic_fetch_or_acquire(_Q_PENDING_VAL, &lock->val) & _Q_PENDING_VAL;

	return was | (atomic_read(&lock->val) & ~_Q_PENDING_MASK);
}
#endif

#include <asm-generic/qspinlock.h>

void peer_spin_lock(struct qspinlock *lock);
void peer_spin_unlock(struct qspinlock *lock);

#undef DEFINE_RAW_SPINLOCK
#undef raw_spin_lock_irqsave
#undef raw_spin_unlock_irqrestore
#define raw_spinlock_t		struct qspinlock
#define spinlock_t		struct qspinlock
#define DEFINE_RAW_SPINLOCK(name) struct qspinlock name
#define raw_spin_lock_init(lock) memset(lock, 0, sizeof(struct qspinlock))
#define raw_spin_lock		peer_spin_lock
#define raw_spin_unlock		peer_spin_unlock
#define raw_spin_lock_irqsave(lock, flags) ((flags) = 0, peer_spin_lock(lock))
#define raw_spin_unlock_irqrestore(lock, flags) ((void)(flags), peer_spin_unlock(lock))
#define raw_spin_lock_nested(lock, subclass) peer_spin_lock(lock)
#define spin_lock_init		raw_spin_lock_init
#define spin_lock		raw_spin_lock
#define spin_lock_bh		raw_spin_lock
#define spin_lock_irq		raw_spin_lock
#define spin_lock_irqsave	raw_spin_lock_irqsave
#define spin_unlock		raw_spin_unlock
#define spin_unlock_bh		raw_spin_unlock
#define spin_unlock_irq		raw_spin_unlock
#define spin_unlock_irqrestore	raw_spin_unlock_irqrestore

/* Other locks that seqlock.h mentions. */
#define rwlock_t		struct qspinlock
#define mutex			qspinlock
#define read_lock		raw_spin_lock
#define read_unlock		raw_spin_unlock
#undef mutex_lock
#undef mutex_unlock
#define mutex_lock		raw_spin_lock
#define mutex_unlock		raw_spin_unlock

#endif /* _BENCH_PEER_KERNEL_H */
