/* SPDX-License-Identifier: GPL-2.0 */
/* What differs between kernels and machines, found by feature. */
#ifndef _WF_COMPAT_H
#define _WF_COMPAT_H

#include <linux/atomic.h>

#ifdef CONFIG_GENERIC_ATOMIC64
#error "waitfree needs native 64-bit atomics: CONFIG_GENERIC_ATOMIC64 makes them of a lock"
#endif

/* The option has had two names. */
#if defined(CONFIG_X86_32) && !defined(CONFIG_X86_CMPXCHG64) && !defined(CONFIG_X86_CX8)
#error "waitfree needs cmpxchg8b: on a 486 the kernel's 64-bit atomics are not safe from NMIs"
#endif

/*
 * A cmpxchg that need be atomic only against this CPU's interrupts.  On x86-64 it is
 * try_cmpxchg_local(), which older kernels lack.
 */
static __always_inline bool wf_cmpxchg_local(atomic64_t *word, s64 old, s64 new)
{
#if defined(CONFIG_X86_64) && !defined(arch_try_cmpxchg_local)
	bool swapped;

	asm volatile("cmpxchgq %3, %1" : "=@ccz" (swapped), "+m" (word->counter), "+a" (old)
		     : "r" (new) : "memory");
	return swapped;
#elif defined(arch_try_cmpxchg_local)
	return try_cmpxchg_local(&word->counter, &old, new);
#else
	return atomic64_try_cmpxchg_relaxed(word, &old, new);
#endif
}

#endif /* _WF_COMPAT_H */
