/* SPDX-License-Identifier: GPL-2.0 */
/* What timed/machine.h calls.  Each does its work, and charges the calling CPU for it. */
#ifndef _MANYCORE_HOOKS_H
#define _MANYCORE_HOOKS_H

void timed_fence(void);
void timed_relax(void);
void timed_prefetchw(const void *address);
/* Spin until *@word is not 0. */
void timed_await(const int *word);
bool timed_cmpxchg128(u128 *word, u128 *old, u128 new);
void *timed_memmove(void *to, const void *from, size_t size);
void *timed_memset(void *to, int byte, size_t size);

/* The linker sends the calls of ktime_get_ns() and ndelay() to these. */
u64 __wrap_ktime_get_ns(void);
void __wrap_ndelay(unsigned long ns);

#endif /* _MANYCORE_HOOKS_H */
