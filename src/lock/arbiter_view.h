/* SPDX-License-Identifier: GPL-2.0 */
/* The fields of a priority lock's word. */
#ifndef _WF_ARBITER_VIEW_H
#define _WF_ARBITER_VIEW_H

#include <waitfree/priolock.h>

/* A copy of a word, with all of its fields. */
union wf_arbiter_view {
	s64 whole;
	struct {
		int state;
		int arrivals;
	};
	struct {
		u8 locked;
		u8 priority;	/* of @last, if that is described */
		u16 turn;	/* counts the decisions made while it was free; has a parity */
		u16 last;	/* the last arrival, or WF_NOBODY if nobody waits */
		u16 previous;	/* the arrival before @last, or @last if that is not described */
	};
};

/* A lock that is held, and that nobody awaits. */
#define WF_ARBITER_HELD	(((union wf_arbiter_view){ .locked = true }).whole)

#endif /* _WF_ARBITER_VIEW_H */
