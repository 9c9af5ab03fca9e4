// SPDX-License-Identifier: GPL-2.0
/*
 * Comparing a counter with a number.  With a slot, the answer comes from the promise of promise.c,
 * or else from the slot's bounds, or else from a sum.
 *
 * Until a slot has settled, adds that missed the attach may still come to the word.  There is then
 * no promise, and the bounds are of no use, as they may be from another moment than the word.  But
 * the slot's reach covers every moment since the attach, and so that at which we loaded the word.
 *
 * That leaves a scan whose epoch opened before our call.  It takes effect before us, yet might
 * load the word after us and so have a late add that we lack.  We close that epoch first.  We
 * open none, or compares that overlap would keep each other scanning.
 */
#include <linux/export.h>
#include <waitfree/private/grace.h>

#include "bounds.h"
#include "form.h"
#include "promise.h"

/* 1 or -1 if all of @bounds is above or below @rhs, and otherwise 0. */
static __always_inline int side_of(const struct wf_bounds *bounds, s64 rhs)
{
	if (bounds->low > rhs)
		return 1;
	return bounds->high < rhs ? -1 : 0;
}

/* Likewise for the reach of @slot. */
static int side_by_reach(struct wf_percpu_counter *c, struct wf_counter_slot *slot, s64 rhs)
{
	struct wf_bounds bounds;
	u64 middle;

	if (!wf_slot_end_scan(c, slot))
		return 0;
	middle = (u64)atomic64_read(&c->word) + slot->seed;
	/* Pairs with the end of show_bounds(): cover the cells of a scan with an older word. */
	wf_readers_mb();
	bounds.high = middle + atomic64_read(&slot->above);
	bounds.low = middle - atomic64_read(&slot->below);
	return wf_bounds_hold(slot, &bounds) ? side_of(&bounds, rhs) : 0;
}

/* Likewise for the bounds of a @slot that has settled. */
static int side_by_bounds(struct wf_percpu_counter *c, struct wf_counter_slot *slot, s64 rhs)
{
	struct wf_bounds bounds;
	int side = wf_bounds_load(c, slot, &bounds) ? side_of(&bounds, rhs) : 0;

	if (side)
		wf_promise_make(c, slot, rhs, bounds.low, bounds.high);
	return side;
}

/* It is apart so that a compare that has a promise saves no registers. */
static noinline int compare_in_section(struct wf_percpu_counter *c, s64 rhs)
{
	bool pinned = wf_section_begin();
	s64 sum, form = wf_form(c);
	int side = 0;

	if (wf_is_settled(form))
		side = side_by_bounds(c, wf_slot_of(form), rhs);
	else if (wf_has_slot(form))
		side = side_by_reach(c, wf_slot_of(form), rhs);
	if (!side) {
		sum = wf_sum(c, form);
		wf_keep_clear(c, sum, rhs);
		side = (sum > rhs) - (sum < rhs);
	}
	wf_section_end(pinned);
	return side;
}

/**
 * wf_percpu_counter_compare() - compare a counter with a number, exactly
 * @c: the counter
 * @rhs: the number
 *
 * It sums the counter only if that is near @rhs, and then as wf_percpu_counter_sum() does.
 *
 * Context: Any.
 * Return: -1, 0 or 1, if at some moment during the call the count was below @rhs, equal to
 * it or above it.
 */
int wf_percpu_counter_compare(struct wf_percpu_counter *c, s64 rhs)
{
	return wf_promised_side(c, rhs) ?: compare_in_section(c, rhs);
}
EXPORT_SYMBOL_GPL(wf_percpu_counter_compare);
