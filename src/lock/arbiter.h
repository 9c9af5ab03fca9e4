/* SPDX-License-Identifier: GPL-2.0 */
/* The word of a priority lock, for callers that have disabled preemption.  arbiter.c explains. */
#ifndef _WF_ARBITER_H
#define _WF_ARBITER_H

#include <linux/percpu.h>

#include "arbiter_view.h"

/* Take @word if nobody holds or awaits it.  Otherwise *@found is what it was. */
static __always_inline bool wf_arbiter_try(union wf_priolock_word *word, s64 *found)
{
	*found = 0;
	/* Pairs with wf_arbiter_leave(). */
	return atomic64_try_cmpxchg_acquire(&word->whole, found, WF_ARBITER_HELD);
}

/* The same, but leave the cache line to others if that would fail. */
static __always_inline bool wf_arbiter_try_politely(union wf_priolock_word *word)
{
	s64 found;

	return !__wf_priolock_in_use(word) && wf_arbiter_try(word, &found);
}

/* The low bits of the jiffy until which this CPU holds back, or 0. */
DECLARE_PER_CPU(unsigned int, wf_crowded_until);

void wf_arbiter_wait(union wf_priolock_word *word, s64 found, u8 priority);

static __always_inline void wf_arbiter_leave(union wf_priolock_word *word)
{
	/* Pairs with each cmpxchg that takes the lock, and with read_word(). */
	smp_store_release(&word->locked, false);
}

#endif /* _WF_ARBITER_H */
