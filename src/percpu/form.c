// SPDX-License-Identifier: GPL-2.0
/*
 * When a counter takes a slot, and how it gives one up.
 *
 * A word costs a cache miss for each add that comes from another CPU than the last, and the adds
 * queue for the line.  A slot costs each sum a few misses for each CPU that adds.  So the more
 * CPUs add, the fewer adds for each sum make a slot worth having: about 5 with two CPUs, and 1.5
 * with many.  With one CPU no line moves, and a counter that is summed at all stays a word.
 *
 * A watcher is a CPU that sums and does not add.  On a slot its sums take longer and hold up no
 * adder, so that there are several times fewer of them for each add.  They weigh less for that.
 *
 * A counter takes a slot after two runs of WF_HEAT_ADDS adds whose samples say so, the second
 * within BUSY_JIFFIES.  scan.c drains a slot that is summed too often, and pool.c one
 * that is idle.  Both ask for fewer adds than this does, so that a steady load keeps
 * its form.  One that comes in bursts can change it every few grace periods.
 */
#include <linux/kernel.h>
#include <linux/log2.h>
#include <linux/minmax.h>

#include "../core/worker.h"
#include "cell.h"
#include "form.h"
#include "pool.h"
#include "promise.h"

#define BUSY_JIFFIES	(HZ / 32 + 1)
#define RUN_SAMPLES	(WF_HEAT_ADDS / WF_SAMPLE_ADDS)
#define ALLOWANCE_MIN	3
/* A form has 63 bits for a base, and one slot's counts take up to 53. */
#define SEED_MAX	((1LL << 62) - (1LL << 53))

/* A CPU is an adder for so long after a handover.  Its sums weigh so much, and a watcher's 1. */
#define ADDER_JIFFIES		(4 * BUSY_JIFFIES)
#define ADDER_WEIGHT		3
#define HANDOVER_BITS		4
#define GOLDEN_RATIO		0x9e3779b1U

static_assert(WF_SAMPLE_OPEN < WF_PROMISE_BUSY);

/* Counters share these entries.  A clash can only make a watcher pass for an adder. */
struct handover_times {
	u32 stamp[BIT(HANDOVER_BITS)];
};

DECLARE_PER_CPU_ALIGNED(struct handover_times, wf_handover_times);
DEFINE_PER_CPU_ALIGNED(struct handover_times, wf_handover_times);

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
	slot->head.allowance = allowance;
	slot->head.top = (4ULL * min(allowance, WF_PERCPU_COUNTER_BATCH - 1) + 1) <<
			 (WF_COUNT_BITS - 1);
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

/* When this CPU last made a handover on a counter that has the same entry as @c. */
static u32 *last_handover(const struct wf_percpu_counter *c)
{
	u32 hash = (unsigned long)c * GOLDEN_RATIO;

	return &raw_cpu_ptr(&wf_handover_times)->stamp[hash >> (32 - HANDOVER_BITS)];
}

static bool is_recent(u32 stamp, unsigned int limit)
{
	return stamp & WF_HEAT_STAMPED &&
	       wf_heat_stamp() - round_down(stamp, WF_HEAT_STAMPED) <= limit * WF_HEAT_JIFFY;
}

/* The caller's sum of the word is the first since a sample, and found @samples. */
void wf_form_count_sum(struct wf_percpu_counter *c, u32 samples)
{
	bool adder = is_recent(READ_ONCE(*last_handover(c)), ADDER_JIFFIES);

	samples += (adder ? ADDER_WEIGHT : 1) * WF_SAMPLE_SUM;
	atomic_set(&c->samples, samples - WF_SAMPLE_OPEN);
}

/* The most that a run's sums may weigh, if @handovers of its samples changed CPU. */
static unsigned int sums_allowed(unsigned int handovers)
{
	/* Only many CPUs make nearly every sample a handover, and then sums share their scans. */
	return ADDER_WEIGHT * max_t(int, 7 * handovers, 16 * handovers - 7 * RUN_SAMPLES) / 16;
}

static unsigned int handovers_in(u32 samples)
{
	return samples % WF_SAMPLE_SUM / WF_SAMPLE_HANDOVER;
}

static unsigned int sums_in(u32 samples)
{
	return samples % WF_SAMPLE_OPEN / WF_SAMPLE_SUM;
}

/* It is apart so that the other samples save no registers. */
static noinline void end_run(struct wf_percpu_counter *c, u32 then, u32 samples, s64 delta,
			     s32 batch)
{
	bool worth_a_slot = sums_in(samples) <= sums_allowed(handovers_in(samples));

	atomic_set(&c->heat, worth_a_slot ? wf_heat_stamp() : 0);
	atomic_set(&c->samples, WF_SAMPLE_OPEN + raw_smp_processor_id());
	if (worth_a_slot && is_recent(then, BUSY_JIFFIES))
		attach(c, delta, batch);
	WRITE_ONCE(c->narrowing, 0);
}

/*
 * Whether the next sample comes one add early, so that CPUs that take strict turns do not leave
 * every sample to the same one.  A random gap costs a mispredicted branch, so while only one CPU
 * has been seen, just the first gap of a run is short.
 */
static bool skip(u32 heat, u32 samples)
{
	if (handovers_in(samples))
		return heat * GOLDEN_RATIO >> 31;
	return heat % WF_HEAT_ADDS == WF_SAMPLE_ADDS;
}

/* The caller's add to the word, of @delta, is a sample. */
void wf_form_review(struct wf_percpu_counter *c, s64 delta, s32 batch)
{
	u32 heat = atomic_read(&c->heat), samples = atomic_read(&c->samples);
	unsigned int cpu = raw_smp_processor_id();

	if (heat & WF_HEAT_ADDS)
		return end_run(c, heat, samples, delta, batch);
	if (unlikely((samples & WF_SAMPLE_CPU) != cpu)) {
		WRITE_ONCE(*last_handover(c), wf_heat_stamp());
		if (handovers_in(samples) < RUN_SAMPLES)
			samples += WF_SAMPLE_HANDOVER;
	}
	atomic_set(&c->heat, heat + skip(heat, samples));
	/* Once no number of handovers could make up for them, sums need not be counted. */
	if (sums_in(samples) <= sums_allowed(RUN_SAMPLES))
		samples |= WF_SAMPLE_OPEN;
	atomic_set(&c->samples, (samples & ~WF_SAMPLE_CPU) + cpu);
}

/* Replace @slot by a base of @total, unless another call has.  No add to a cell is under way. */
bool wf_form_detach(struct wf_percpu_counter *c, struct wf_counter_slot *slot, s64 total)
{
	s64 form = wf_form_with(slot);

	wf_promise_end(c);
	/* Pairs with wf_form(): a compare after an add to the word finds no promise. */
	if (!atomic64_try_cmpxchg_release(&c->form, &form, 2 * total))
		return false;
	wf_slot_retire(slot);
	return true;
}

/* For a slot that is QUIET.  Returns its total. */
static s64 detach(struct wf_percpu_counter *c, struct wf_counter_slot *slot)
{
	s64 total = atomic64_read(&slot->total);

	if (wf_form_detach(c, slot, total))
		wf_event(WF_EVENT_TO_WORD, c);
	return total;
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
		detach(c, slot);
		wf_add_ordered(&c->word, delta);
	} else if (state) {
		wf_cell_bypass(c, delta, batch, slot);
	} else {
		wf_cell_add(c, delta, batch, slot);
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
	if (unlikely(wf_slot_state(slot) & WF_QUIET))
		return detach(c, slot);
	if (unlikely(atomic_read(&slot->abandoned)))
		return wf_slot_total(slot);
	return atomic64_read(&slot->rough);
}
