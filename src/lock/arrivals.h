/* SPDX-License-Identifier: GPL-2.0 */
/* The waiters of a priority lock that have not been sorted in yet.  arrivals.c explains. */
#ifndef _WF_ARRIVALS_H
#define _WF_ARRIVALS_H

#include "arbiter_view.h"
#include "waiters.h"

/* An arrival is a waiter's id, with or without this bit. */
#define WF_PARITY	(WF_ID_MAX + 1)

/* Whether the word has the priority of its last arrival, and names the arrival before that. */
static __always_inline bool wf_is_described(union wf_arbiter_view seen)
{
	return seen.previous != seen.last;
}

/* Whether the word's last arrival found nobody waiting, and is described. */
static __always_inline bool wf_is_lone(union wf_arbiter_view seen)
{
	return seen.last && !seen.previous;
}

bool wf_arrive(union wf_priolock_word *word, union wf_arbiter_view *seen, unsigned int arrival,
	       unsigned int priority);
void wf_admit(struct wf_waiters *all, union wf_arbiter_view seen);

#endif /* _WF_ARRIVALS_H */
