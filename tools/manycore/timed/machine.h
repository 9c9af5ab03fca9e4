/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The machine for code that the model times.  It is the real one of tools/host/native, but what
 * the compiler cannot instrument, inline assembly and the C library, calls hooks.c instead.
 */
#ifndef _MANYCORE_MACHINE_H
#define _MANYCORE_MACHINE_H

#include_next <machine.h>

#include "../hooks.h"

#undef smp_mb
#undef cpu_relax
#undef prefetchw
#undef try_cmpxchg128
#undef try_cmpxchg_local
#define smp_mb()			timed_fence()
#define cpu_relax()			timed_relax()
#define prefetchw(p)			timed_prefetchw(p)
#define try_cmpxchg128(p, old, new)	timed_cmpxchg128(p, old, new)
/* No interrupt comes, so it succeeds, and with no lock prefix it costs what a store does. */
#define try_cmpxchg_local(p, old, new)	({ WRITE_ONCE(*(p), new); (void)(old); true; })

/* The compiler makes a copy of one word an assignment, and instruments that. */
#define is_one_word(size)	(__builtin_constant_p(size) && ((size) == 4 || (size) == 8))
#define memcpy(to, from, size)	\
	(is_one_word(size) ? __builtin_memcpy(to, from, size) : timed_memmove(to, from, size))
#define memmove			timed_memmove
#define memset			timed_memset

/* The kernel lets an architecture supply this wait.  It costs here what the loop would. */
#define arch_mcs_spin_lock_contended(p)	timed_await(p)

#endif /* _MANYCORE_MACHINE_H */
