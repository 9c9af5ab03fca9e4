/* SPDX-License-Identifier: GPL-2.0 */
/* The word of a priority lock, for callers that have disabled preemption.  arbiter.c explains. */
#ifndef _WF_ARBITER_H
#define _WF_ARBITER_H

#include <waitfree/priolock.h>

/* The @state of a word. */
union wf_priolock_state {
	int value;
	struct {
		u8 locked;
		u8 turn;	/* passages since the queue formed */
		u16 head;
	};
};

static __always_inline s64 wf_priolock_whole(bool locked, unsigned int arrivals)
{
	union wf_priolock_word word = {};

	word.locked = locked;
	word.arrivals.counter = arrivals;
	return word.whole.counter;
}

/* Take @word if nobody holds or awaits it.  Otherwise *@found is what it was. */
static __always_inline bool wf_arbiter_try(union wf_priolock_word *word, s64 *found)
{
	*found = 0;
	/* Pairs with wf_arbiter_leave(). */
	return atomic64_try_cmpxchg_acquire(&word->whole, found, wf_priolock_whole(true, 0));
}

/* The same, but leave the cache line to others if that would fail. */
static __always_inline bool wf_arbiter_try_politely(union wf_priolock_word *word)
{
	s64 found;

	return !__wf_priolock_in_use(word) && wf_arbiter_try(word, &found);
}

void wf_arbiter_wait(union wf_priolock_word *word, s64 found, u8 priority);

static __always_inline void wf_arbiter_leave(union wf_priolock_word *word)
{
	/* Pairs with each cmpxchg that takes the lock. */
	smp_store_release(&word->locked, false);
}

#endif /* _WF_ARBITER_H */
