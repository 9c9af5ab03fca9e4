// SPDX-License-Identifier: GPL-2.0
/* Comparing a counter with a number, by a slot's bounds where those give the answer. */
#include <linux/export.h>

#include "../core/grace.h"
#include "bounds.h"

/* This ends the call.  It is apart so that the usual path saves no registers. */
static noinline int compare_sum(struct wf_percpu_counter *c, s64 form, s64 rhs, bool pinned)
{
	s64 sum = wf_sum(c, form);

	wf_keep_clear(c, sum, rhs);
	wf_section_end(pinned);
	return (sum > rhs) - (sum < rhs);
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
	struct wf_bounds bounds;
	s64 form;

	preempt_disable_notrace();
	if (unlikely(!wf_rcu_sees_caller()))
		return compare_pinned(c, rhs);
	form = wf_form(c);
	if (!wf_bounds_exact(c, form, &bounds) || (bounds.low <= rhs && rhs <= bounds.high))
		return compare_sum(c, form, rhs, false);
	preempt_enable_notrace();
	return bounds.low > rhs ? 1 : -1;
}
EXPORT_SYMBOL_GPL(wf_percpu_counter_compare);
