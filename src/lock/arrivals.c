// SPDX-License-Identifier: GPL-2.0
/*
 * The arrivals at a priority lock are a stack, whose top is @last in the lock's word.  Each links
 * to the one before it.  Nothing is ever popped, since that would cost the head a swap of the word
 * in each passage.  The head remembers the last arrival that it has admitted, which means sorted in
 * among the waiters, and reads the stack only down to that one.
 *
 * An arrival that swaps the whole word is "described": the word also has its priority, and the
 * arrival before it.  The head, which polls the word anyway, then admits it without reading its
 * node.  An arrival whose cmpxchg fails twice uses an xchg of half of the word, which cannot fail.
 *
 * The last arrival that was admitted may enter, leave and come again before any other is admitted.
 * Its two arrivals must not look alike, so an arrival is an id and a parity.  Each holder shows the
 * parity of the last arrival that was admitted in the word, and a new arrival takes the other.  A
 * waiter that has been passed over inverts its own.
 */
#include "arrivals.h"

/* The link of an arrival that does not know yet what it has landed on. */
#define UNLINKED	(2 * WF_PARITY)

static __always_inline bool push_described(union wf_priolock_word *word,
					   union wf_arbiter_view *seen, unsigned int arrival,
					   u8 priority)
{
	union wf_arbiter_view pushed = *seen;

	pushed.priority = priority;
	pushed.previous = seen->last;
	pushed.last = arrival;
	WRITE_ONCE(wf_node(arrival & WF_ID_MAX)->link, seen->last);
	/* Pairs with read_word() in arbiter.c: the head sees our node. */
	return atomic64_try_cmpxchg_release(&word->whole, &seen->whole, pushed.whole);
}

/*
 * Push @arrival, given the word as it was last *@seen.
 * Returns whether the arrival is described, and leaves in *@seen the arrivals that it landed on.
 */
bool wf_arrive(union wf_priolock_word *word, union wf_arbiter_view *seen, unsigned int arrival,
	       unsigned int priority)
{
	union wf_arbiter_view bare = { .last = arrival, .previous = arrival };
	struct wf_node *node = wf_node(arrival & WF_ID_MAX);
	unsigned int tries;

	atomic_long_set(&node->role, WF_WAITING);
	WRITE_ONCE(node->priority, priority);
	/* The word has no room for WF_RETURNING, which matters only if others wait. */
	for (tries = 0; tries < 2 && !(priority & WF_RETURNING && seen->last); tries++)
		if (push_described(word, seen, arrival, priority))
			return true;

	WRITE_ONCE(node->link, UNLINKED);
	/* Pairs with read_word() in arbiter.c: the head sees that there is no link yet. */
	seen->arrivals = atomic_xchg_release(&word->arrivals, bare.arrivals);
	WRITE_ONCE(node->link, seen->last);
	return false;
}

/* Admit the arrivals that are new in the word, as @seen by an acquiring load. */
void wf_admit(struct wf_waiters *all, union wf_arbiter_view seen)
{
	unsigned int arrival = wf_is_described(seen) ? seen.previous : seen.last;
	unsigned int id = WF_NOBODY, later;

	if (seen.last == all->admitted)
		return;
	/* Reverse the links, so as to admit the earliest first. */
	while (arrival != all->admitted) {
		later = id;
		id = arrival & WF_ID_MAX;
		arrival = smp_cond_load_relaxed(&wf_node(id)->link, VAL != UNLINKED);
		WRITE_ONCE(wf_node(id)->link, later);
	}
	for (; id; id = READ_ONCE(wf_node(id)->link))
		wf_waiters_add(all, id, READ_ONCE(wf_node(id)->priority));
	if (wf_is_described(seen))
		wf_waiters_add(all, seen.last & WF_ID_MAX, seen.priority);
	all->admitted = seen.last;
}
