// SPDX-License-Identifier: GPL-2.0
/*
 * A cell only accumulates: nothing is ever moved out of it.
 *
 * Its count has a window, two allowances wide, and the slot's bounds hold the bottoms
 * and the tops of all windows, and its rough total their middles.  An add that stays
 * inside touches nothing else.  Any other moves the window, in these steps:
 *
 *	1. Widen the bound that the window moves towards, and the slot's reach if that passes it.
 *	2. Add to the count, and not to its position.
 *	3. Narrow the other bound, and give the rough total the delta and the old drift.
 *	4. Take the drift away, which puts the middle of the window at the count.
 *
 * Interrupts may add at any point, to any depth.  The outermost add *holds* the cell, by a plain
 * store, and only the holder changes the drift.  An interrupt that finds the cell held moves the
 * window by just its own delta.  So the holder can check its window first and then add with one
 * instruction, which on x86 takes about half the time of a cmpxchg.  tests/spin/percpu_hold.pml is
 * a model of this.
 *
 * As with the kernel's counter, an add leaves its CPU's drift below the add's own batch,
 * whatever batches came before.  An add that cannot see to that, because the slot drains or
 * it has met an interrupt, abandons the rough total.
 *
 * To join the slot, or to set the count aside for an epoch, takes one cmpxchg.  That fails only
 * if an interrupt on this CPU has done the same work, so nothing is retried.
 */
#include <linux/export.h>
#include <linux/minmax.h>

#include "../core/worker.h"
#include "cell.h"
#include "pool.h"
#include "promise.h"

/* Past these, and a sign, an add drains the slot.  The field has room for 63 nested adds more. */
#define DELTA_BITS	32
#define COUNT_BITS	(WF_COUNT_BITS - 2)

static __always_inline bool fits_in(s64 value, unsigned int bits)
{
	return (u64)(value >> bits) + 1 <= 1;
}

/* The caller has widened a bound to @distance from the seed, and before that loaded @reached. */
static __always_inline void extend(atomic64_t *reach, s64 reached, s64 distance)
{
	/* The or of two such masks is the greater, so racing callers need not retry. */
	if (unlikely(distance > reached))
		atomic64_or(U64_MAX >> (64 - fls64(distance)), reach);
}

/* Raise the high bound by @shift, or if that is not positive lower the low one. */
static __always_inline void widen(struct wf_counter_slot *slot, s64 shift)
{
	s64 reached;

	if (shift > 0) {
		reached = atomic64_read(&slot->above);
		shift += atomic64_fetch_add_relaxed(shift, &slot->high);
		extend(&slot->above, reached, shift - slot->seed);
	} else {
		reached = atomic64_read(&slot->below);
		shift += atomic64_fetch_add_relaxed(shift, &slot->low);
		extend(&slot->below, reached, slot->seed - shift);
	}
}

/* This comes between that and a look at the gate. */
static __always_inline void show_bounds(struct wf_percpu_counter *c, struct wf_counter_slot *slot)
{
	/* Pairs with the barrier after a proposal: we see that, or its compare sees our bounds. */
	smp_mb__after_atomic();
	wf_promise_keep(c, slot);
	if (!IS_ENABLED(CONFIG_X86)) {
		/*
		 * Pairs with the barrier that ends an add.  If we miss an epoch that such an add
		 * has seen, then a compare after that add sees our bounds, our reach and our
		 * withdrawal.  On x86 each of those writes has been a barrier.
		 * Unchecked: only a withdrawal needs it, as the barrier above covers the rest.
		 * No search has drawn that schedule.
		 */
		smp_mb(); /* See above. */
	}
}

/* Take back a widening by @shift.  The barrier that ends an add comes before this. */
static __always_inline void narrow(struct wf_counter_slot *slot, s64 shift)
{
	if (shift > 0)
		atomic64_add(-shift, &slot->high);
	else if (shift)
		atomic64_add(-shift, &slot->low);
}

static void join(struct wf_percpu_counter *c, struct wf_counter_slot *slot,
		 struct wf_counter_cell *cell)
{
	s64 allowance = slot->head.allowance, middle = wf_plain_allowance(&slot->head);

	widen(slot, allowance);
	widen(slot, -allowance);
	show_bounds(c, slot);
	/* If this fails, a call that we interrupt or that interrupted us has made the window. */
	if (!wf_cell_swap(&cell->count, WF_UNJOINED, middle << WF_COUNT_BITS)) {
		narrow(slot, allowance);
		narrow(slot, -allowance);
	}
	wf_members_join(&slot->members);
}

/* Join the slot, and set the count aside if the epoch is new.  False unless it is LOCAL. */
bool wf_cell_prepare(struct wf_percpu_counter *c, struct wf_counter_slot *slot,
		     struct wf_counter_cell *cell)
{
	s64 gate, aside = atomic64_read(&cell->aside);
	u64 count;

	if (!aside)
		join(c, slot, cell);
	/*
	 * The control dependency pairs with the cmpxchg that opened the epoch: no scan
	 * that can still close one reads what we set aside.
	 */
	gate = wf_gate_for_add(&slot->head);
	if (gate & WF_STATE)
		return false;
	if (gate == (aside & WF_GATE_MASK))
		return true;
	count = atomic64_read(&cell->count);
	/* If this fails, an interrupt has done as well. */
	wf_cell_swap(&cell->aside, aside, count << WF_GATE_BITS | gate);
	return true;
}

/* For an add that has left this CPU's window where it was. */
void wf_cell_keep_batch(struct wf_counter_slot *slot, s32 batch)
{
	s64 count = atomic64_read(&raw_cpu_ptr(slot->cells)->count);

	if (count == WF_UNJOINED || atomic_read(&slot->abandoned) ||
	    abs(wf_drift_in(&slot->head, count - wf_pending_in(count))) < max(batch, 1))
		return;
	wf_slot_abandon(slot);
	wf_worker_wake();
}

/* Add to the word, for a slot that drains and was not QUIET when this call first looked. */
void wf_cell_bypass(struct wf_percpu_counter *c, s64 delta, s32 batch,
		    struct wf_counter_slot *slot)
{
	wf_promise_end(c);
	wf_add_ordered(&c->word, delta);
	wf_cell_keep_batch(slot, batch);
}

static __always_inline bool begin_move(struct wf_move *move, struct wf_percpu_counter *c,
				       struct wf_counter_slot *slot, s64 old, s64 delta)
{
	s32 allowance = slot->head.allowance;

	if (unlikely(!fits_in(delta, DELTA_BITS) || !fits_in(wf_count_in(old), COUNT_BITS)))
		return false;
	if (unlikely(move->batch > allowance + 1) && allowance < WF_ALLOWANCE_MAX)
		atomic_set(&slot->cramped, true);
	move->drift = move->holds ? wf_drift_in(&slot->head, old) : 0;
	move->shift = delta + move->drift;
	/* Before the look at the gate, as the add can take effect from then on. */
	widen(slot, move->shift);
	show_bounds(c, slot);
	return true;
}

static __always_inline void end_move(const struct wf_move *move, struct wf_counter_slot *slot,
				     struct wf_counter_cell *cell)
{
	narrow(slot, -move->shift);
	atomic64_add(move->shift, &slot->rough);
	/* Our interrupts must not find the drift gone before the rough total has it. */
	barrier();
	if (likely(move->holds))
		wf_add_local(&cell->count, -move->drift * (1LL << WF_COUNT_BITS));
	else
		wf_cell_keep_batch(slot, move->batch);
}

/*
 * Plan to add @delta to the count word @old, and widen a bound for that.  The caller has set the
 * batch and the hold in @move.  False if the cell cannot hold so much, and nothing was done.
 */
bool wf_move_begin(struct wf_move *move, struct wf_percpu_counter *c, struct wf_counter_slot *slot,
		   s64 old, s64 delta)
{
	return begin_move(move, c, slot, old, delta);
}

/* The add has not been made. */
void wf_move_abort(const struct wf_move *move, struct wf_counter_slot *slot)
{
	narrow(slot, move->shift);
}

/* The add has landed. */
void wf_move_end(const struct wf_move *move, struct wf_counter_slot *slot,
		 struct wf_counter_cell *cell)
{
	end_move(move, slot, cell);
}

static __always_inline void add_moving(struct wf_percpu_counter *c, s64 delta, s32 batch,
				       struct wf_counter_slot *slot, bool holds)
{
	struct wf_counter_cell *cell = raw_cpu_ptr(slot->cells);
	s64 old = holds ? atomic64_read(&cell->count) : wf_cell_load(cell);
	struct wf_move move = { .batch = batch, .holds = holds };

	if (unlikely(!begin_move(&move, c, slot, old, delta))) {
		wf_slot_drain(slot);
		wf_cell_bypass(c, delta, batch, slot);
	} else if (likely(wf_cell_is_current(slot, cell)) || wf_cell_prepare(c, slot, cell)) {
		wf_cell_land(cell, delta);
		end_move(&move, slot, cell);
	} else {
		wf_cell_bypass(c, delta, batch, slot);
		wf_move_abort(&move, slot);
	}
	wf_cell_leave(cell, holds);
}

/*
 * Add to a cell that has joined its slot, move its window, and release it if the caller @holds it.
 * If the slot drains, add to the word.
 */
void wf_cell_move(struct wf_percpu_counter *c, s64 delta, s32 batch, struct wf_counter_slot *slot,
		  bool holds)
{
	add_moving(c, delta, batch, slot, holds);
}

void wf_plain_add_moving(struct wf_percpu_counter *c, s64 delta, s64 form)
{
	add_moving(c, delta, WF_PERCPU_COUNTER_BATCH, wf_slot_of(form), true);
}
EXPORT_SYMBOL_GPL(wf_plain_add_moving);

/* Add to a slot that this call has seen LOCAL, whatever the state of this CPU's cell. */
void wf_cell_add(struct wf_percpu_counter *c, s64 delta, s32 batch, struct wf_counter_slot *slot)
{
	struct wf_counter_cell *cell = raw_cpu_ptr(slot->cells);

	if (!wf_cell_prepare(c, slot, cell))
		wf_cell_bypass(c, delta, batch, slot);
	else if (!wf_cell_try_hold(cell))
		wf_cell_move(c, delta, batch, slot, false);
	else if (!wf_cell_add_within(&slot->head, cell, delta, batch))
		wf_cell_move(c, delta, batch, slot, true);
	else
		wf_cell_leave(cell, true);
}

/*
 * Cancel the limited adds that are pending in a slot that drains, and return its seed and its
 * counts.  Only plain adds that are under way can change those.  The caller has called
 * wf_word_adder_begin(), whose barrier lets us see the marks.
 */
s64 wf_cells_final_total(struct wf_counter_slot *slot)
{
	struct wf_walk walk;

	for (walk = wf_walk(&slot->members); wf_walk_next(&walk);) {
		struct wf_counter_cell *cell = per_cpu_ptr(slot->cells, walk.cpu);
		s64 word = atomic64_read(&cell->count);

		if (wf_pending_in(word))
			wf_cell_cancel(cell, word);
	}
	return wf_slot_total(slot);
}
