/* SPDX-License-Identifier: GPL-2.0 */
/* What differs between kernels and machines, found by feature. */
#ifndef _WAITFREE_PRIVATE_COMPAT_H
#define _WAITFREE_PRIVATE_COMPAT_H

#include <linux/atomic.h>
#ifdef CONFIG_X86
#include <asm/cpufeature.h>
#endif

#ifdef CONFIG_GENERIC_ATOMIC64
#error "waitfree needs native 64-bit atomics: CONFIG_GENERIC_ATOMIC64 makes them of a lock"
#endif

/*
 * Every other architecture whose cmpxchg is a lock, such as sparc32, has that option.  This one
 * has it only on 32 bits, and even claims CONFIG_ARCH_HAVE_NMI_SAFE_CMPXCHG.
 */
#ifdef CONFIG_PARISC
#error "waitfree needs a native cmpxchg: on PA-RISC the kernel makes it of a lock"
#endif

/* The option has had two names. */
#if defined(CONFIG_X86_32) && !defined(CONFIG_X86_CMPXCHG64) && !defined(CONFIG_X86_CX8)
#error "waitfree needs cmpxchg8b: on a 486 the kernel's 64-bit atomics are not safe from NMIs"
#endif

/* Whether the CPUs are virtual.  Only on x86 does the kernel's own lock ask, and can a module. */
#ifndef wf_in_guest
#ifdef CONFIG_X86
#define wf_in_guest()	boot_cpu_has(X86_FEATURE_HYPERVISOR)
#else
#define wf_in_guest()	false
#endif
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
#elif defined(arch_try_cmpxchg_local) && !defined(CONFIG_X86_32)
	return try_cmpxchg_local(&word->counter, &old, new);
#else
	return atomic64_try_cmpxchg_relaxed(word, &old, new);
#endif
}

/*
 * On arm64 a release and any later LDAR together are a full barrier: what comes before the one is
 * ordered with what comes after the other.  So a call that ends with a release needs no smp_mb()
 * after it, if each call that relies on that barrier begins with wf_load_rcsc().
 *
 * That loads the atomic_t or atomic64_t @v, and on other machines is @load(@v).  It does not use
 * smp_load_acquire(), which is an LDAR today, but may by the kernel's rules become an LDAPR.
 */
#ifdef CONFIG_ARM64
#define WF_HAS_RCSC	true

static __always_inline s64 wf_ldar(const void *word, size_t size)
{
	s64 wide;
	s32 narrow;

	if (size == sizeof(narrow)) {
		asm volatile("ldar %w0, %1" : "=r" (narrow) : "Q" (*(const s32 *)word) : "memory");
		return narrow;
	}
	asm volatile("ldar %0, %1" : "=r" (wide) : "Q" (*(const s64 *)word) : "memory");
	return wide;
}

#define wf_load_rcsc(load, v)	({ typeof(v) __v = (v); wf_ldar(__v, sizeof(load(__v))); })
#else
#define WF_HAS_RCSC	false
#define wf_load_rcsc(load, v)	load(v)
#endif

/*
 * A fully ordered swap of two words, which if it fails gives both as they were at one
 * moment.  On arm64 and LoongArch the kernel's can be a loop that does not.  It may be used only
 * once wf_has_cmpxchg_pair() has been true.
 */
#if defined(system_has_cmpxchg128) && !defined(CONFIG_ARM64) && !defined(CONFIG_LOONGARCH)
#define wf_has_cmpxchg_pair()	system_has_cmpxchg128()

static __always_inline bool wf_cmpxchg_pair(atomic64_t *words, u64 *first, u64 *second,
					    u64 new_first, u64 new_second)
{
	union {
		u64 half[2];
		u128 whole;
	} old = { { *first, *second } }, new = { { new_first, new_second } };
	bool swapped = try_cmpxchg128((u128 *)words, &old.whole, new.whole);

	*first = old.half[0];
	*second = old.half[1];
	return swapped;
}
#elif defined(CONFIG_X86_64)
/* Older kernels' cmpxchg_double() does not say what it found. */
#define wf_has_cmpxchg_pair()	boot_cpu_has(X86_FEATURE_CX16)

static __always_inline bool wf_cmpxchg_pair(atomic64_t *words, u64 *first, u64 *second,
					    u64 new_first, u64 new_second)
{
	bool swapped;

	asm volatile(LOCK_PREFIX "cmpxchg16b %1"
		     : "=@ccz" (swapped), "+m" (words[0]), "+a" (*first), "+d" (*second)
		     : "b" (new_first), "c" (new_second) : "memory");
	return swapped;
}
#elif defined(CONFIG_ARM64) && defined(__LSE_PREAMBLE) && defined(__lse_ll_sc_body)
/*
 * Whether the kernel's own atomics are those of LSE, which they become late in the boot if every
 * CPU has it.  The macro that picks each of them is the one test that all kernels give to modules.
 */
#define __lse_wf_in_use()	true
#define __ll_sc_wf_in_use()	false
#define wf_has_cmpxchg_pair()	__lse_ll_sc_body(wf_in_use)

/* The tests named pair-* in tests/litmus/arm64 check what the callers assume of this. */
static __always_inline bool wf_cmpxchg_pair(atomic64_t *words, u64 *first, u64 *second,
					    u64 new_first, u64 new_second)
{
	u64 old_first = *first, old_second = *second, found_first, found_second;
	/* Each pair of operands must be an even register and the next. */
	register u64 x0 asm("x0") = old_first;
	register u64 x1 asm("x1") = old_second;
	register u64 x2 asm("x2") = new_first;
	register u64 x3 asm("x3") = new_second;

	asm volatile(__LSE_PREAMBLE "caspal %0, %1, %3, %4, %2"
		     : "+&r" (x0), "+&r" (x1), "+Q" (*(__uint128_t *)words)
		     : "r" (x2), "r" (x3) : "memory");
	/* A sanitizer's call before a store through a pointer would overwrite those registers. */
	found_first = x0;
	found_second = x1;
	*first = found_first;
	*second = found_second;
	return found_first == old_first && found_second == old_second;
}
#else
#define wf_has_cmpxchg_pair()	false

static inline bool wf_cmpxchg_pair(atomic64_t *words, u64 *first, u64 *second, u64 new_first,
				   u64 new_second)
{
	return false;
}
#endif

#endif /* _WAITFREE_PRIVATE_COMPAT_H */
