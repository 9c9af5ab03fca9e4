// SPDX-License-Identifier: GPL-2.0
/*
 * When a counter takes a slot, and how it gives one up.
 *
 * It takes one when it has had two runs of WF_HEAT_ADDS adds with no sum, the second
 * within BUSY_JIFFIES.  scan.c drains a slot that is summed too often, and pool.c one
 * that is idle.  Both ask for far fewer adds than this does, so that a steady load keeps
 * its form.  One that comes in bursts can change it every few grace periods.
 */
#include <linux/kernel.h>
#include <linux/log2.h>
#include <linux/minmax.h>

#include "../core/worker.h"
#include "cell.h"
#include "form.h"
#include "pool.h"

#define BUSY_JIFFIES	(HZ / 32 + 1)
#define ALLOWANCE_MIN	3
/* A form has 63 bits for a base, and one slot's counts take up to 53. */
#define SEED_MAX	((1LL << 62) - (1LL << 53))

/* All windows together must fit in the least room that a compare or a limited add has seen. */
static s32 narrowed(const struct wf_percpu_counter *c, s32 allowance)
{
	unsigned int shift = READ_ONCE(c->narrowing) + order_base_2(num_online_cpus()) + 1;

	return shift < 64 ? min_t(u64, allowance, BIT_ULL(63) >> shift) : 0;
}

static void attach(struct wf_percpu_counter *c, s64 delta, s32 batch)
{
	s32 allowance = narrowed(c, batch > 0 ? min(batch - 1, WF_ALLOWANCE_MAX) : 0);
	struct wf_counter_slot *slot;
	s64 form = wf_form(c);

	/* An add that moves its window costs more than one to a word does. */
	if (allowance < ALLOWANCE_MIN || delta > allowance || delta < -allowance)
		return;
	if (wf_has_slot(form) || abs(wf_base_of(form)) > SEED_MAX)
		return;
	slot = wf_slot_take();
	if (!slot) {
		wf_event(WF_EVENT_NO_SLOT, c);
		return;
	}
	slot->seed = wf_base_of(form);
	slot->allowance = allowance;
	slot->top = ((u64)allowance << (WF_COUNT_BITS + 1)) + BIT_ULL(WF_COUNT_BITS - 1);
	atomic64_set(&slot->low, slot->seed);
	atomic64_set(&slot->high, slot->seed);
	atomic64_set(&slot->rough, slot->seed);
	/* Pairs with wf_form(). */
	if (!atomic64_try_cmpxchg_release(&c->form, &form, wf_form_with(slot))) {
		wf_slot_retire(slot);
		return;
	}
	/* Pairs with the worker's grace period: calls that begin after its start see the form. */
	atomic_set_release(&slot->attached, true);
	wf_worker_wake();
	wf_event(WF_EVENT_TO_PERCPU, c);
}

/* The word has had WF_HEAT_ADDS more adds, the last of @delta. */
void wf_form_review(struct wf_percpu_counter *c, s64 delta, s32 batch)
{
	u32 then = atomic_read(&c->heat), now = wf_heat_stamp();

	atomic_set(&c->heat, now);
	if (then & WF_HEAT_STAMPED &&
	    now - round_down(then, WF_HEAT_STAMPED) <= BUSY_JIFFIES * WF_HEAT_JIFFY)
		attach(c, delta, batch);
	WRITE_ONCE(c->narrowing, 0);
}

static void detach(struct wf_percpu_counter *c, struct wf_counter_slot *slot)
{
	s64 form = wf_form_with(slot);

	/* The base is all that it shows, and a grace period has passed since any add in that. */
	if (atomic64_try_cmpxchg_relaxed(&c->form, &form, 2 * atomic64_read(&slot->total))) {
		wf_slot_retire(slot);
		wf_event(WF_EVENT_TO_WORD, c);
	}
}

/* False if the slot has begun to drain, and nothing was added. */
static bool add_to_cell(struct wf_percpu_counter *c, struct wf_counter_slot *slot, s64 delta,
			s32 batch)
{
	struct wf_cell *cell = raw_cpu_ptr(slot->cells);

	if (!wf_cell_prepare(slot, cell))
		return false;
	if (!wf_cell_try_add(slot, cell, delta, batch))
		wf_cell_move(c, delta, batch, slot);
	return true;
}

void wf_form_add(struct wf_percpu_counter *c, s64 delta, s32 batch)
{
	s64 form = wf_form(c);
	unsigned int state;

	if (!wf_has_slot(form)) {
		wf_add_ordered(&c->word, delta);
		if (wf_heat(c))
			wf_form_review(c, delta, batch);
		return;
	}
	state = wf_slot_state(wf_slot_of(form));
	if (state || !add_to_cell(c, wf_slot_of(form), delta, batch))
		wf_add_ordered(&c->word, delta);
	if (state & WF_QUIET)
		detach(c, wf_slot_of(form));
}

/*
 * It starts again only when it has seen the counter change: to QUIET, to a word, to
 * LOCAL and to DRAIN.  The next change would wait for it, so that is four times at most.
 */
s64 wf_form_sum(struct wf_percpu_counter *c)
{
	for (;;) {
		s64 sum, form = wf_form(c);
		unsigned int state;

		if (!wf_has_slot(form)) {
			if (wf_word_sum(c, form, &sum))
				return sum;
			continue;
		}
		state = wf_slot_state(wf_slot_of(form));
		if (state & WF_QUIET)
			detach(c, wf_slot_of(form));
		else if (wf_slot_sum(c, wf_slot_of(form), state, &sum))
			return sum;
	}
}

/* What @slot holds, within an allowance for each of its CPUs. */
s64 wf_slot_rough(struct wf_percpu_counter *c, struct wf_counter_slot *slot)
{
	if (!(wf_slot_state(slot) & WF_QUIET))
		return atomic64_read(&slot->rough);
	detach(c, slot);
	return atomic64_read(&slot->total);
}
