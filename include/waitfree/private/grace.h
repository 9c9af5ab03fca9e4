/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Read-side sections that a grace period can wait for, in any context.
 *
 * A section has preemption off, which as a rule is enough for RCU to wait for it.  But RCU
 * ignores a CPU that is idle or offline, and a tracer or a probe can call us there.  Such a
 * section is "pinned": it counts itself in a per-CPU word, between two full barriers, and whoever
 * has waited for RCU also waits until each CPU's word has been seen at 0.
 *
 * tests/spin/grace.pml is a model of this.
 */
#ifndef _WAITFREE_PRIVATE_GRACE_H
#define _WAITFREE_PRIVATE_GRACE_H

#include <linux/percpu.h>
#include <linux/preempt.h>
#include <linux/rcupdate.h>

/*
 * The bit of the per-CPU state that rcu_is_watching() tests has had two names.  Before Linux 6.0
 * modules could not see that state, and a kernel for one CPU has none.
 */
#ifdef CONFIG_CONTEXT_TRACKING_IDLE
#include <linux/context_tracking_state.h>
#define wf_rcu_state()	raw_cpu_read(context_tracking.state.counter)
#ifdef CT_RCU_WATCHING
#define WF_RCU_WATCHING	CT_RCU_WATCHING
#else
#define WF_RCU_WATCHING	RCU_DYNTICKS_IDX
#endif
#else
#define wf_rcu_state()	rcu_is_watching()
#define WF_RCU_WATCHING	1
#endif

/*
 * Whether RCU waits for the caller, who has preemption off.  If so, the CPU is also sure to run
 * any irq_work that the caller queues.
 */
#ifndef wf_rcu_sees_caller
/* WF_RCU_WATCHING while the CPU is fully online, and otherwise 0. */
DECLARE_PER_CPU(int, wf_online_mask);

static __always_inline bool wf_rcu_sees_caller(void)
{
	/* A call of rcu_is_watching() would make a counter's add half as long again. */
	int state = wf_rcu_state();
#if defined(CONFIG_X86_64) && defined(CONFIG_SMP) && !defined(CONFIG_CC_HAS_NAMED_AS)
	bool seen;

	/* Here raw_cpu_read() is an instruction of its own, which the compiler cannot fold. */
	asm volatile("testl %1, " __percpu_arg(2)
		     : "=@ccnz" (seen) : "r" (state), "m" (wf_online_mask));
	return seen;
#else
	return state & raw_cpu_read(wf_online_mask);
#endif
}
#endif

void __cold wf_grace_pin(void);
void __cold wf_grace_unpin(void);

/* As wf_section_begin(), for a caller that has preemption off until after wf_section_close(). */
static __always_inline bool wf_section_open(void)
{
	if (likely(wf_rcu_sees_caller()))
		return false;
	wf_grace_pin();
	return true;
}

static __always_inline void wf_section_close(bool pinned)
{
	if (unlikely(pinned))
		wf_grace_unpin();
}

/* Begin a section.  Returns whether it is pinned, which wf_section_end() must be told. */
static __always_inline bool wf_section_begin(void)
{
	preempt_disable_notrace();
	return wf_section_open();
}

static __always_inline void wf_section_end(bool pinned)
{
	wf_section_close(pinned);
	preempt_enable_notrace();
}

/*
 * A section for a caller that only loads, and is too short to afford a change of the preemption
 * count.  It must not sleep or call cond_resched(), but where the kernel has Tasks RCU it may be
 * preempted, as that waits until each task has given up its CPU of its own accord.  Only
 * wf_grace_wait() waits for such a section.
 *
 * This returns false if the caller would have to be pinned.  It is then in no section, but must
 * still call wf_light_section_end().  One that can be preempted may test another CPU's state,
 * which does no harm, since Tasks RCU waits for it wherever it runs.
 */
static __always_inline bool wf_light_section_begin(void)
{
	if (!IS_ENABLED(CONFIG_TASKS_RCU))
		preempt_disable_notrace();
	return likely(wf_rcu_sees_caller());
}

static __always_inline void wf_light_section_end(void)
{
	if (!IS_ENABLED(CONFIG_TASKS_RCU))
		preempt_enable_notrace();
}

int wf_grace_start(void);
void wf_grace_stop(void);
void wf_grace_wait_for_pins(void);
void wf_grace_wait(void);

#endif /* _WAITFREE_PRIVATE_GRACE_H */
