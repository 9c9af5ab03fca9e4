// SPDX-License-Identifier: GPL-2.0
/*
 * Comparing a counter with a number.  With a slot, the first of these that gives the answer does:
 *
 *	the reach	which seldom changes, so that its cache line stays with every CPU
 *	the bounds	which are tighter, but change whenever a CPU moves its window
 *	a sum
 *
 * Until a slot has settled, adds that missed the attach may still come to the word.  The bounds
 * are then of no use, as they may be from another moment than the word.  But the reach covers
 * every moment since the attach, and so also the one at which we loaded the word.
 *
 * That leaves a scan whose epoch opened before our call.  It takes effect before us, yet might
 * load the word after us and so have a late add that we lack.  We close that epoch first.  We
 * open none, or compares that overlap would keep each other scanning.
 */
#include <linux/export.h>

#include "../core/grace.h"
#include "bounds.h"

/* 1 or -1 if all of @bounds is above or below @rhs, and otherwise 0. */
static __always_inline int side_of(const struct wf_bounds *bounds, s64 rhs)
{
	if (bounds->low > rhs)
		return 1;
	return bounds->high < rhs ? -1 : 0;
}

/* Likewise for the reach of @slot, given the counter's @word. */
static __always_inline int side_by_reach(const struct wf_counter_slot *slot, u64 word, s64 rhs)
{
	struct wf_bounds bounds = {
		.high = word + slot->seed + atomic64_read(&slot->above),
		.low = word + slot->seed - atomic64_read(&slot->below),
	};

	return wf_bounds_hold(slot, &bounds) ? side_of(&bounds, rhs) : 0;
}

static int side_in_new_slot(struct wf_percpu_counter *c, struct wf_counter_slot *slot, s64 rhs)
{
	u64 word;

	if (!wf_slot_end_scan(c, slot))
		return 0;
	word = atomic64_read(&c->word);
	/* Pairs with the barrier in widen(): cover the cells of a scan that had an older word. */
	wf_readers_mb();
	return side_by_reach(slot, word, rhs);
}

/* These three end the call.  They are apart so that the usual path saves no registers. */
static noinline int compare_sum(struct wf_percpu_counter *c, s64 form, s64 rhs, bool pinned)
{
	s64 sum = wf_sum(c, form);

	wf_keep_clear(c, sum, rhs);
	wf_section_end(pinned);
	return (sum > rhs) - (sum < rhs);
}

static noinline int compare_closely(struct wf_percpu_counter *c, s64 form, s64 rhs)
{
	struct wf_bounds bounds;
	int side;

	if (wf_bounds_exact(c, form, &bounds))
		side = side_of(&bounds, rhs);
	else
		side = side_in_new_slot(c, wf_slot_of(form), rhs);
	if (!side)
		return compare_sum(c, form, rhs, false);
	preempt_enable_notrace();
	return side;
}

static noinline int compare_pinned(struct wf_percpu_counter *c, s64 rhs)
{
	wf_grace_pin();
	return compare_sum(c, wf_form(c), rhs, true);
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
	s64 form;
	int side;

	preempt_disable_notrace();
	if (unlikely(!wf_rcu_sees_caller()))
		return compare_pinned(c, rhs);
	form = wf_form(c);
	if (!wf_has_slot(form))
		return compare_sum(c, form, rhs, false);
	if (unlikely(!wf_is_settled(form)))
		return compare_closely(c, form, rhs);
	side = side_by_reach(wf_slot_of(form), atomic64_read(&c->word), rhs);
	if (unlikely(!side))
		return compare_closely(c, form, rhs);
	preempt_enable_notrace();
	return side;
}
EXPORT_SYMBOL_GPL(wf_percpu_counter_compare);
