/* SPDX-License-Identifier: GPL-2.0 */
/* A machine that hands every shared-memory step to a checker. */
#ifndef _HOST_MACHINE_H
#define _HOST_MACHINE_H

#include "site.h"

/* Its memory is weaker than that of x86. */
#define HOST_CONFIG_X86		0
#define HOST_CONFIG_X86_64	0

/* Static data that is shared has this, and then counts as part of every object. */
#define __cacheline_aligned	__attribute__((section("statics"))) ____cacheline_aligned
extern char __start_statics[], __stop_statics[];

struct hooks {
	u64 (*step)(const struct step *step);
	/* The load @step found step->value, and will be repeated until that changes. */
	void (*wait)(const struct step *step);
	/* An interrupt could land here, next to an access to per-CPU data. */
	void (*local)(void);
	/* The CPU spins for @ns, touching nothing. */
	void (*pause)(u64 ns);
	/* As @wait, but it may give up and return false.  If NULL, none does. */
	bool (*wait_a_while)(const struct step *step);
	/* What the hypervisor says of a CPU. */
	bool (*is_preempted)(unsigned int cpu);
};

/* NULL while there is one thread, and steps go straight to memory. */
extern const struct hooks *host_hooks;
/* What the worker was started with.  It makes no pass by itself. */
extern const struct wf_chore *host_chore;
extern bool host_has_cmpxchg128;
/* Calls that begin while this is set are pinned. */
extern bool host_rcu_is_blind;
/* The pinned sections that are under way, on all CPUs. */
extern unsigned int host_pins;
/* A program that lets a call wait for a grace period must supply one. */
extern void (*host_grace_period)(void);
extern unsigned int host_cpu;
extern int host_preempt_count[WF_CPUS_MAX];
extern bool host_irqs_off[WF_CPUS_MAX];

/* Every site in the program.  A checker may weaken their orders. */
extern struct site __start_sites[], __stop_sites[];

u64 host_peek(const void *address, unsigned int size);
u64 host_apply(const struct step *step);
u64 host_step(const struct site *site, const void *address, unsigned int size, u64 value,
	      u64 expected);
bool host_step128(const struct site *site, u128 *address, u128 *old, u128 new);
void host_wait(const void *address, unsigned int size, u64 seen);
bool host_wait_a_while(const void *address, unsigned int size, u64 seen);
void host_local(void);
void host_ndelay(u64 ns);

/* Free all memory and start again with @cpus idle CPUs. */
void host_reset(unsigned int cpus);
void host_reset_statics(void);
/* An address is in the object if its offset is below host_bytes(). */
size_t host_offset(const void *address);
int host_node_of(const void *address);
size_t host_bytes(void);
size_t host_bytes_in_use(void);
bool host_is_freed(const void *address);

#define SITE(name, access, order)							\
({											\
	static struct site __site __attribute__((section("sites"))) = {			\
		__FILE__, name, __LINE__, access, order					\
	};										\
	&__site;									\
})

#define STEP(name, access, order, p, value, expected) \
	((typeof(*(p) + 0))host_step(SITE(name, access, order), p, sizeof(*(p)), value, expected))
#define BARRIER(name, order)	((void)host_step(SITE(name, FENCE, order), NULL, 0, 0, 0))

#define READ_ONCE(x)		STEP("READ_ONCE", LOAD, RELAXED, &(x), 0, 0)
#define WRITE_ONCE(x, value)	((void)STEP("WRITE_ONCE", STORE, RELAXED, &(x), (u64)(value), 0))
#define smp_load_acquire(p)	STEP("load_acquire", LOAD, ACQUIRE, p, 0, 0)
#define smp_store_release(p, value) ((void)STEP("store_release", STORE, RELEASE, p, value, 0))
#define smp_store_mb(x, value)	(WRITE_ONCE(x, value), BARRIER("smp_store_mb", FULL))
#define smp_mb()		BARRIER("smp_mb", FULL)
#define smp_mb__before_atomic()	BARRIER("smp_mb__before_atomic", FULL)
#define smp_mb__after_atomic()	BARRIER("smp_mb__after_atomic", FULL)
#define smp_rmb()		BARRIER("smp_rmb", ACQUIRE)
#define smp_wmb()		BARRIER("smp_wmb", RELEASE)

#define COND_LOAD(order, p, condition)						\
({										\
	typeof(*(p)) VAL;							\
										\
	while (VAL = STEP("cond_load", LOAD, order, p, 0, 0), !(condition))	\
		host_wait(p, sizeof(VAL), VAL);					\
	VAL;									\
})
#define smp_cond_load_acquire(p, condition) COND_LOAD(ACQUIRE, p, condition)
#define smp_cond_load_relaxed(p, condition) COND_LOAD(RELAXED, p, condition)

#define wf_changes_within(v, seen, ns)						\
({										\
	bool __same;								\
										\
	do {									\
		__same = STEP("cond_load", LOAD, RELAXED, &(v)->counter, 0, 0) == (seen);	\
	} while (__same && host_wait_a_while(v, sizeof(*(v)), seen));		\
	!__same;								\
})
#define wf_in_guest()		true
#define vcpu_is_preempted(cpu) \
	(host_hooks && host_hooks->is_preempted && host_hooks->is_preempted(cpu))

#define atomic_read(v)		READ_ONCE((v)->counter)
#define atomic_set(v, i)	WRITE_ONCE((v)->counter, i)
#define atomic_read_acquire(v)	smp_load_acquire(&(v)->counter)
#define atomic_set_release(v, i) smp_store_release(&(v)->counter, i)
#define atomic_add(i, v)	((void)STEP("add", ADD, RELAXED, &(v)->counter, i, 0))
#define atomic_and(i, v)	((void)STEP("and", AND, RELAXED, &(v)->counter, i, 0))
#define atomic_or(i, v)		((void)STEP("or", OR, RELAXED, &(v)->counter, i, 0))

#define RMW(name, access, order, v, i)	({ STEP(name, access, order, &(v)->counter, i, 0); })
#define atomic_fetch_add(i, v)		RMW("fetch_add", ADD, FULL, v, i)
#define atomic_fetch_add_relaxed(i, v)	RMW("fetch_add", ADD, RELAXED, v, i)
#define atomic_fetch_add_acquire(i, v)	RMW("fetch_add", ADD, ACQUIRE, v, i)
#define atomic_fetch_add_release(i, v)	RMW("fetch_add", ADD, RELEASE, v, i)
#define atomic_xchg(v, i)		RMW("xchg", XCHG, FULL, v, i)
#define atomic_xchg_relaxed(v, i)	RMW("xchg", XCHG, RELAXED, v, i)
#define atomic_xchg_acquire(v, i)	RMW("xchg", XCHG, ACQUIRE, v, i)
#define atomic_xchg_release(v, i)	RMW("xchg", XCHG, RELEASE, v, i)

#define TRY_CMPXCHG(order, v, old, new)						\
({										\
	__auto_type __old = (old);						\
	__auto_type __expected = *__old;					\
										\
	*__old = STEP("cmpxchg", CMPXCHG, order, &(v)->counter, new, __expected);	\
	*__old == __expected;							\
})
#define atomic_try_cmpxchg(v, old, new)		TRY_CMPXCHG(FULL, v, old, new)
#define atomic_try_cmpxchg_relaxed(v, old, new)	TRY_CMPXCHG(RELAXED, v, old, new)
#define atomic_try_cmpxchg_acquire(v, old, new)	TRY_CMPXCHG(ACQUIRE, v, old, new)
#define atomic_try_cmpxchg_release(v, old, new)	TRY_CMPXCHG(RELEASE, v, old, new)
#define system_has_cmpxchg128()			host_has_cmpxchg128
#define try_cmpxchg128(p, old, new) host_step128(SITE("cmpxchg128", CMPXCHG, FULL), p, old, new)
#define try_cmpxchg_local(p, old, new)		({ __builtin_trap(); false; })

#define DECLARE_PER_CPU(type, name) extern type name[WF_CPUS_MAX]
#define DEFINE_PER_CPU(type, name) type name[WF_CPUS_MAX] __attribute__((section("locals")))
/* All of them, which are of this type, for host_reset() to clear. */
extern unsigned int __start_locals[][WF_CPUS_MAX], __stop_locals[][WF_CPUS_MAX];
#define raw_cpu_read(var)	(host_local(), (var)[host_cpu])
#define raw_cpu_write(var, value) (host_local(), (var)[host_cpu] = (value), host_local())

#define raw_smp_processor_id()	(assert(host_preempt_count[host_cpu] > 0), host_cpu)
#define preempt_disable()	((void)host_preempt_count[host_cpu]++)
#define preempt_enable()	((void)host_preempt_count[host_cpu]--)

#define wf_rcu_sees_caller()	(!host_rcu_is_blind)
/* So every section shows in the preemption count. */
#define HOST_CONFIG_TASKS_RCU	0

#define local_irq_disable()	((void)(host_irqs_off[host_cpu] = true))
#define local_irq_enable()	((void)(host_irqs_off[host_cpu] = false))
#define local_irq_save(flags)	((flags) = host_irqs_off[host_cpu], local_irq_disable())
#define local_irq_restore(flags) ((void)(host_irqs_off[host_cpu] = (flags)))

#define ktime_get_ns()		0
#define ndelay(ns)		host_ndelay(ns)
#define cpu_relax()		barrier()
#define prefetchw(p)		((void)(p))

#endif /* _HOST_MACHINE_H */
