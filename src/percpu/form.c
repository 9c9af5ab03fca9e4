// SPDX-License-Identifier: GPL-2.0
/*
 * When a counter takes a slot, and how it gives one up.
 *
 * A word costs a cache miss for each add that comes from another CPU than the last, and the adds
 * queue for the line.  A slot costs each sum a few misses for each CPU that adds.  So the more
 * CPUs add, the fewer adds for each sum make a slot worth having: about 7 with two CPUs, and 3
 * with many.  With one CPU no line moves, and a counter that is summed at all stays a word.
 *
 * A counter takes a slot after two runs of WF_HEAT_ADDS adds whose samples say so, the second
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
#define RUN_SAMPLES	(WF_HEAT_ADDS / WF_SAMPLE_ADDS)
#define ALLOWANCE_MIN	3
/* A form has 63 bits for a base, and one slot's counts take up to 53. */
#define SEED_MAX	((1LL << 62) - (1LL << 53))

/*
 * The allowances together take up to three quarters of the least room that a compare or a limited
 * add has seen.  The rest is for the drifts, which as a rule cancel each other.
 */
static s32 narrowed(const struct wf_percpu_counter *c, s32 allowance)
{
	unsigned int shift = READ_ONCE(c->narrowing);
	u64 room = shift < 64 ? BIT_ULL(63) >> shift : 0;

	room -= room / 4;
	do_div(room, num_online_cpus());
	return min_t(u64, allowance, room);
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
	slot->top = (4ULL * min(allowance, WF_PERCPU_COUNTER_BATCH - 1) + 1) << (WF_COUNT_BITS - 1);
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

/* The most sums that a run may have counted, if @handovers of its samples changed CPU. */
static unsigned int sums_allowed(unsigned int handovers)
{
	return handovers * 3 / 8;
}

static unsigned int handovers_in(u32 samples)
{
	return samples % WF_SAMPLE_SUM / WF_SAMPLE_HANDOVER;
}

static unsigned int sums_in(u32 samples)
{
	return samples % WF_SAMPLE_OPEN / WF_SAMPLE_SUM;
}

static void end_run(struct wf_percpu_counter *c, u32 then, u32 samples, s64 delta, s32 batch)
{
	bool worth_a_slot = sums_in(samples) <= sums_allowed(handovers_in(samples));
	u32 now = wf_heat_stamp();

	atomic_set(&c->heat, worth_a_slot ? now : 0);
	atomic_set(&c->samples, WF_SAMPLE_OPEN + raw_smp_processor_id());
	if (worth_a_slot && then & WF_HEAT_STAMPED &&
	    now - round_down(then, WF_HEAT_STAMPED) <= BUSY_JIFFIES * WF_HEAT_JIFFY)
		attach(c, delta, batch);
	WRITE_ONCE(c->narrowing, 0);
}

/* The caller's add to the word, of @delta, is a sample. */
void wf_form_review(struct wf_percpu_counter *c, s64 delta, s32 batch)
{
	u32 heat = atomic_read(&c->heat), samples = atomic_read(&c->samples);
	unsigned int cpu = raw_smp_processor_id();

	if (heat & WF_HEAT_ADDS)
		return end_run(c, heat, samples, delta, batch);
	/* CPUs that take strict turns must not leave every sample to the same one. */
	atomic_set(&c->heat, heat + (heat * 0x9e3779b1 >> 31));
	if ((samples & WF_SAMPLE_CPU) != cpu && handovers_in(samples) < RUN_SAMPLES)
		samples += WF_SAMPLE_HANDOVER;
	/* Once no number of handovers could make up for them, sums need not be counted. */
	if (sums_in(samples) <= sums_allowed(RUN_SAMPLES))
		samples |= WF_SAMPLE_OPEN;
	atomic_set(&c->samples, (samples & ~WF_SAMPLE_CPU) + cpu);
}

/* Replace @slot by a base of @total, unless another call has.  No add to a cell is under way. */
bool wf_form_detach(struct wf_percpu_counter *c, struct wf_counter_slot *slot, s64 total)
{
	s64 form = wf_form_with(slot);

	/* The new form has no pointer, so it publishes nothing that needs ordering. */
	if (!atomic64_try_cmpxchg_relaxed(&c->form, &form, 2 * total))
		return false;
	wf_slot_retire(slot);
	return true;
}

/* For a slot that is QUIET. */
static void detach(struct wf_percpu_counter *c, struct wf_counter_slot *slot)
{
	if (wf_form_detach(c, slot, atomic64_read(&slot->total)))
		wf_event(WF_EVENT_TO_WORD, c);
}

void wf_form_add(struct wf_percpu_counter *c, s64 delta, s32 batch)
{
	s64 form = wf_form(c);
	struct wf_counter_slot *slot = wf_slot_of(form);
	unsigned int state;

	if (!wf_has_slot(form)) {
		wf_add_ordered(&c->word, delta);
		if (wf_heat(c))
			wf_form_review(c, delta, batch);
		return;
	}
	state = wf_slot_state(slot);
	if (state & WF_QUIET) {
		wf_add_ordered(&c->word, delta);
		detach(c, slot);
	} else if (state || !wf_cell_prepare(slot, raw_cpu_ptr(slot->cells))) {
		wf_cell_bypass(c, delta, batch, slot);
	} else if (!wf_cell_try_add(slot, raw_cpu_ptr(slot->cells), delta, batch)) {
		wf_cell_move(c, delta, batch, slot);
	}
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

/* What @slot holds, less the drift of each of its CPUs. */
s64 wf_slot_rough(struct wf_percpu_counter *c, struct wf_counter_slot *slot)
{
	if (unlikely(wf_slot_state(slot) & WF_QUIET)) {
		detach(c, slot);
		return atomic64_read(&slot->total);
	}
	if (unlikely(atomic_read(&slot->abandoned)))
		return wf_slot_total(slot);
	return atomic64_read(&slot->rough);
}
