/* SPDX-License-Identifier: GPL-2.0 */
/* Judging a count against a number without a sum, for compare and the limited add. */
#ifndef _WF_BOUNDS_H
#define _WF_BOUNDS_H

#include "slot.h"

/* The word plus the slot's bounds: the most and the least that the count can have been. */
struct wf_bounds {
	s64 high, low;
};

/* Whether @bounds, which the caller has just loaded, are of any use. */
static __always_inline bool wf_bounds_hold(const struct wf_counter_slot *slot,
					   const struct wf_bounds *bounds)
{
	/*
	 * Pairs with wf_add_ordered(): if the word has changed, see the slot drain.  And with
	 * the barrier before narrow(): see the adds that the bounds have, and their epochs.
	 */
	smp_rmb();
	/* Near the ends of an s64, the count may have wrapped and a bound not. */
	return !(atomic64_read(&slot->head.gate) & WF_STATE) &&
	       (u64)bounds->low + BIT_ULL(62) < BIT_ULL(63);
}

/*
 * False if the bounds are not known.  Until the slot has settled, they may lack adds to the word
 * that overlap the call.
 */
static __always_inline bool wf_bounds_load(const struct wf_percpu_counter *c,
					   const struct wf_counter_slot *slot,
					   struct wf_bounds *bounds)
{
	u64 word = atomic64_read(&c->word);

	bounds->high = word + atomic64_read(&slot->high);
	bounds->low = word + atomic64_read(&slot->low);
	return wf_bounds_hold(slot, bounds);
}

/* Whether @form has a slot, and no add that missed that can still come to the word. */
static __always_inline bool wf_is_settled(s64 form)
{
	/*
	 * Pairs with the grace period before settle().  Unchecked: else the word could lack an add
	 * that came before one in the bounds.  That takes a whole attach and grace period inside
	 * one add, which no search has drawn.
	 */
	return wf_has_slot(form) && atomic_read_acquire(&wf_slot_of(form)->settled);
}

/* Bounds that each held at some moment in this call, as sums see it.  False if none are known. */
static __always_inline bool wf_bounds_exact(const struct wf_percpu_counter *c, s64 form,
					    struct wf_bounds *bounds)
{
	/* A scan can order a late add to the word before one that is already in the bounds. */
	return wf_is_settled(form) && wf_bounds_load(c, wf_slot_of(form), bounds);
}

/* Have the next slot's windows leave a count of @count clear of @mark. */
static __always_inline void wf_keep_clear(struct wf_percpu_counter *c, s64 count, s64 mark)
{
	u8 narrowing = 64 - fls64(count < mark ? (u64)mark - count : (u64)count - mark);

	if (unlikely(narrowing > READ_ONCE(c->narrowing)))
		WRITE_ONCE(c->narrowing, narrowing);
}

#endif /* _WF_BOUNDS_H */
