/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The real machine: a CPU is a thread.  On x86-64 each primitive compiles to
 * the instruction that the kernel uses.
 */
#ifndef _HOST_MACHINE_H
#define _HOST_MACHINE_H

#define READ_ONCE(x)		__atomic_load_n(&(x), __ATOMIC_RELAXED)
#define WRITE_ONCE(x, value)	__atomic_store_n(&(x), value, __ATOMIC_RELAXED)
#define smp_load_acquire(p)	__atomic_load_n(p, __ATOMIC_ACQUIRE)
#define smp_store_release(p, value) __atomic_store_n(p, value, __ATOMIC_RELEASE)
#define smp_store_mb(x, value)	((void)__atomic_exchange_n(&(x), value, __ATOMIC_SEQ_CST))
#define smp_rmb()		__atomic_thread_fence(__ATOMIC_ACQUIRE)
#define smp_wmb()		__atomic_thread_fence(__ATOMIC_RELEASE)

#ifdef __x86_64__
#define HOST_CONFIG_X86		1
#define smp_mb__before_atomic()	barrier()
#define smp_mb__after_atomic()	barrier()
#define smp_mb()		asm volatile("lock addl $0, -4(%%rsp)" ::: "memory", "cc")
#define cpu_relax()		asm volatile("pause" ::: "memory")
#define try_cmpxchg_local(p, old, new)						\
({										\
	typeof(*(p)) __found = *(old);						\
	bool __swapped;								\
										\
	asm volatile("cmpxchg %3, %1" : "=@ccz" (__swapped), "+m" (*(p)), "+a" (__found)	\
		     : "r" ((typeof(*(p)))(new)) : "memory");			\
	*(old) = __found;							\
	__swapped;								\
})
#define system_has_cmpxchg128()	true
#define try_cmpxchg128(p, old, new)						\
({										\
	u64 __low = *(old), __high = *(old) >> 64;				\
	bool __swapped;								\
										\
	asm volatile("lock cmpxchg16b %1"					\
		     : "=@ccz" (__swapped), "+m" (*(p)), "+a" (__low), "+d" (__high)	\
		     : "b" ((u64)(new)), "c" ((u64)((new) >> 64)) : "memory");	\
	*(old) = (u128)__high << 64 | __low;					\
	__swapped;								\
})
#else
#define HOST_CONFIG_X86		0
#define smp_mb__before_atomic	smp_mb
#define smp_mb__after_atomic	smp_mb
#define try_cmpxchg_local(p, old, new) (*(p) = (new), true)	/* no interrupt comes */
#define smp_mb()		__atomic_thread_fence(__ATOMIC_SEQ_CST)
#define cpu_relax()		barrier()
#endif

#define HOST_CONFIG_X86_64	HOST_CONFIG_X86
#define __cacheline_aligned	____cacheline_aligned

#define smp_cond_load_acquire(p, condition)			\
({								\
	typeof(*(p)) VAL;					\
								\
	while (VAL = smp_load_acquire(p), !(condition))		\
		cpu_relax();					\
	VAL;							\
})
#define smp_cond_load_relaxed	smp_cond_load_acquire

/*
 * Relaxed accesses are volatile, as in the kernel.  The compiler treats an
 * __atomic built-in as a barrier to much that the kernel's build would move.
 */
#define atomic_read(v)		(*(const volatile typeof((v)->counter) *)&(v)->counter)
#define atomic_set(v, i)	((void)(*(volatile typeof((v)->counter) *)&(v)->counter = (i)))
#define atomic_read_acquire(v)	smp_load_acquire(&(v)->counter)
#define atomic_set_release(v, i) smp_store_release(&(v)->counter, i)
#define atomic_fetch_add(i, v)	__atomic_fetch_add(&(v)->counter, i, __ATOMIC_SEQ_CST)
#define atomic_fetch_add_relaxed(i, v) __atomic_fetch_add(&(v)->counter, i, __ATOMIC_RELAXED)
#define atomic_fetch_add_release(i, v) __atomic_fetch_add(&(v)->counter, i, __ATOMIC_RELEASE)
#define atomic_xchg(v, i)	__atomic_exchange_n(&(v)->counter, i, __ATOMIC_SEQ_CST)
#define atomic_fetch_add_acquire(i, v) __atomic_fetch_add(&(v)->counter, i, __ATOMIC_ACQUIRE)
#define atomic_xchg_relaxed(v, i) __atomic_exchange_n(&(v)->counter, i, __ATOMIC_RELAXED)
#define atomic_xchg_release(v, i) __atomic_exchange_n(&(v)->counter, i, __ATOMIC_RELEASE)
#define atomic_xchg_acquire(v, i) __atomic_exchange_n(&(v)->counter, i, __ATOMIC_ACQUIRE)
#define atomic_and(i, v)	((void)__atomic_fetch_and(&(v)->counter, i, __ATOMIC_RELAXED))
#define atomic_or(i, v)		((void)__atomic_fetch_or(&(v)->counter, i, __ATOMIC_RELAXED))
#define atomic_add(i, v)	((void)__atomic_fetch_add(&(v)->counter, i, __ATOMIC_RELAXED))
#define atomic_try_cmpxchg(v, old, new) \
	__atomic_compare_exchange_n(&(v)->counter, old, new, 0, __ATOMIC_SEQ_CST, __ATOMIC_RELAXED)
#define atomic_try_cmpxchg_relaxed(v, old, new) \
	__atomic_compare_exchange_n(&(v)->counter, old, new, 0, __ATOMIC_RELAXED, __ATOMIC_RELAXED)
#define atomic_try_cmpxchg_acquire(v, old, new) \
	__atomic_compare_exchange_n(&(v)->counter, old, new, 0, __ATOMIC_ACQUIRE, __ATOMIC_RELAXED)
#define atomic_try_cmpxchg_release(v, old, new) \
	__atomic_compare_exchange_n(&(v)->counter, old, new, 0, __ATOMIC_RELEASE, __ATOMIC_RELAXED)

#define DECLARE_PER_CPU(type, name) extern __thread type name
#define DEFINE_PER_CPU(type, name) __thread type name
#define raw_cpu_read(var)	(var)
#define raw_cpu_write(var, value) ((var) = (value))

#define local_irq_disable()	barrier()
#define local_irq_enable()	barrier()
#define local_irq_save(flags)	((flags) = 0)
#define local_irq_restore(flags) ((void)(flags))

/* Each thread sets its own. */
extern __thread unsigned int host_cpu;
#define raw_smp_processor_id()	host_cpu

/* It costs what the kernel's does; its top bit is clear when a reschedule is due. */
extern __thread unsigned int host_preempt_count;

static __always_inline void preempt_disable(void)
{
	host_preempt_count++;
	barrier();
}

static __always_inline void preempt_enable(void)
{
	barrier();
	if (unlikely(!--host_preempt_count))
		__builtin_trap();
}

/* RCU always watches a thread, and finding that out costs what it does in the kernel. */
extern __thread int host_rcu_state;
#define rcu_is_watching()	host_rcu_state

/* As in each of Debian's kernels that can preempt. */
#define HOST_CONFIG_TASKS_RCU	1

#define vcpu_is_preempted(cpu)	false
#define prefetchw(p)		__builtin_prefetch(p, 1)

u64 ktime_get_ns(void);
void ndelay(unsigned long ns);

#endif /* _HOST_MACHINE_H */
