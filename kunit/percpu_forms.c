// SPDX-License-Identifier: GPL-2.0
#include <linux/delay.h>

#include "percpu_forms.h"

enum form form_of(struct wf_percpu_counter *c)
{
	unsigned int state;
	s64 form;

	guard(preempt)();
	form = wf_form(c);
	if (!wf_has_slot(form))
		return WORD;
	state = wf_slot_state(wf_slot_of(form));
	if (state)
		return state & WF_QUIET ? QUIET : DRAINING;
	return atomic_read(&wf_slot_of(form)->settled) ? SETTLED : FRESH;
}

WF_TEST_OWNS(percpu_counter);

struct wf_percpu_counter *new_percpu_counter(struct kunit *test)
{
	return WF_TEST_OWN(test, percpu_counter,
			   kunit_kzalloc(test, sizeof(struct wf_percpu_counter), GFP_KERNEL));
}

void exercise(struct wf_percpu_counter *c)
{
	unsigned int i;

	for (i = 0; i < 2 * WF_HEAT_ADDS; i++)
		wf_percpu_counter_add(c, 0);
}

void make_hot(struct wf_percpu_counter *c)
{
	atomic_set(&c->samples, 0);
	atomic_set(&c->heat, wf_heat_stamp() + WF_HEAT_ADDS - 1);
}

void bring_to(struct kunit *test, struct wf_percpu_counter *c, enum form form)
{
	if (form == WORD) {
		WF_UNTIL(test, form_of(c) == WORD, wf_percpu_counter_sum(c));
		return;
	}
	WF_UNTIL(test, form_of(c) == SETTLED || (form_of(c) == FRESH && form != SETTLED),
		 exercise(c));
	if (form >= DRAINING)
		wf_percpu_counter_set(c, wf_percpu_counter_sum(c));
	if (form == QUIET)
		WF_UNTIL(test, form_of(c) == QUIET || form_of(c) == WORD, msleep(20));
}
