/* SPDX-License-Identifier: GPL-2.0 */
/* A promise that a counter is on one side of a number.  promise.c explains. */
#ifndef _WF_PROMISE_H
#define _WF_PROMISE_H

#include "slot.h"

/*
 *	   31       30        29       28     27       6   5    0
 *	+------+----------+------+---------+----------+-------+
 *	| made | proposed | busy | ceiling | mantissa | shift |
 *	+------+----------+------+---------+----------+-------+
 *
 * The count is at least mantissa << shift, which is signed.  With a ceiling, ~count is.
 */
#define WF_PROMISE_MADE		0x80000000U
#define WF_PROMISE_PROPOSED	0x40000000U
#define WF_PROMISE_BUSY		0x20000000U	/* the compare that proposed it has yet to end */
#define WF_PROMISE_CEILING	0x10000000U
#define WF_PROMISE_LIVE		(WF_PROMISE_MADE | WF_PROMISE_PROPOSED)
#define WF_SHIFT_BITS		6
#define WF_MANTISSA_BITS	22

/* What turns the ceiling of @promise into a floor, by an xor. */
static __always_inline s64 wf_promise_flip(u32 promise)
{
	return promise & WF_PROMISE_CEILING ? -1 : 0;
}

/* Whether a count of @value would break @promise. */
static __always_inline bool wf_promise_excludes(u32 promise, s64 value)
{
	s64 mantissa = (s32)(promise << (32 - WF_MANTISSA_BITS - WF_SHIFT_BITS)) >>
		       (32 - WF_MANTISSA_BITS);

	return (value ^ wf_promise_flip(promise)) >> promise % BIT(WF_SHIFT_BITS) < mantissa;
}

/* 1 or -1 if the count is promised to be above or below @rhs, and otherwise 0. */
static __always_inline int wf_promised_side(const struct wf_percpu_counter *c, s64 rhs)
{
	/* Pairs with the cmpxchg that made it: see the adds that brought the count there. */
	u32 promise = wf_load_rcsc(atomic_read_acquire, &c->promise);

	if (!(promise & WF_PROMISE_MADE) || !wf_promise_excludes(promise, rhs))
		return 0;
	return wf_promise_flip(promise) | 1;
}

void wf_promise_make(struct wf_percpu_counter *c, const struct wf_counter_slot *slot, s64 rhs,
		     s64 low, s64 high);
void wf_promise_check(struct wf_percpu_counter *c, const struct wf_counter_slot *slot, u32 promise);
void wf_promise_end(struct wf_percpu_counter *c);

/* The caller has widened a bound of @slot, and then made a barrier. */
static __always_inline void wf_promise_keep(struct wf_percpu_counter *c,
					    const struct wf_counter_slot *slot)
{
	u32 promise = atomic_read(&c->promise);

	if (unlikely(promise & WF_PROMISE_LIVE))
		wf_promise_check(c, slot, promise);
}

#endif /* _WF_PROMISE_H */
