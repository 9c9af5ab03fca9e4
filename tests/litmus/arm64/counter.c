// SPDX-License-Identifier: GPL-2.0
#include "percpu/promise.h"
#include "probe.h"

/* Code: ldar, ldaddl */
PROBE(counter_add, struct wf_percpu_counter *c, s64 delta)
{
	wf_percpu_counter_add(c, delta);
	return 0;
}

/* Code: ldar */
PROBE(counter_form, struct wf_percpu_counter *c)
{
	return wf_form(c);
}

/* Code: ldar */
PROBE(counter_promise, struct wf_percpu_counter *c, s64 rhs)
{
	return wf_promised_side(c, rhs);
}

/* Code: ldaddl, dmb ish */
PROBE(counter_move, struct wf_counter_cell *cell, s64 step)
{
	wf_cell_land(cell, step);
	return 0;
}
