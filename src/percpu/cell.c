// SPDX-License-Identifier: GPL-2.0
/*
 * A cell only accumulates: nothing is ever moved out of it.
 *
 * Its count has a window, two allowances wide, and the slot's bounds hold the bottoms
 * and the tops of all windows, and its rough total their middles.  An add that stays
 * inside touches nothing else.  Any other moves the window, in these steps:
 *
 *	1. Widen the bounds, and the slot's reach if they pass it.
 *	2. Add to the count, and mark the count word WF_MOVING.
 *	3. Narrow the bounds, and give the rough total the delta and the old drift.
 *	4. Take the drift and the mark away, which puts the middle of the window at the count.
 *
 * An interrupt that finds the mark cannot know whether step 3 is done.  So it leaves the drift
 * alone, and moves the window by just its own delta.
 *
 * As with the kernel's counter, an add leaves its CPU's drift below the add's own batch,
 * whatever batches came before.  An add that cannot see to that, because the slot drains or
 * it has met an interrupt, abandons the rough total.
 *
 * Interrupts may add at any point, to any depth.  The count and its position are one
 * word, and so are an epoch and what was set aside for it, so each step is one cmpxchg.
 * That fails only if an interrupt on this CPU has changed the word.  Then either the
 * interrupt has done our work or we use an atomic add, so nothing is retried.
 */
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

/* Raise the high bound by @up and lower the low one by -@down, before a look at the gate. */
static void widen(struct wf_percpu_counter *c, struct wf_counter_slot *slot, s64 up, s64 down)
{
	s64 reached;

	if (up) {
		reached = atomic64_read(&slot->above);
		up += atomic64_fetch_add_relaxed(up, &slot->high);
		extend(&slot->above, reached, up - slot->seed);
	}
	if (down) {
		reached = atomic64_read(&slot->below);
		down += atomic64_fetch_add_relaxed(down, &slot->low);
		extend(&slot->below, reached, slot->seed - down);
	}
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

/* Take back that much.  The barrier that ends an add comes before this. */
static void narrow(struct wf_counter_slot *slot, s64 up, s64 down)
{
	if (up)
		atomic64_add(-up, &slot->high);
	if (down)
		atomic64_add(-down, &slot->low);
}

static void join(struct wf_percpu_counter *c, struct wf_counter_slot *slot, struct wf_cell *cell)
{
	widen(c, slot, slot->allowance, -slot->allowance);
	/* If this fails, a call that we interrupt or that interrupted us has made the window. */
	if (!wf_cell_swap(&cell->count, WF_UNJOINED, wf_plain_allowance(slot) << WF_COUNT_BITS))
		narrow(slot, slot->allowance, -slot->allowance);
	wf_members_join(&slot->members);
}

/* Join the slot, and set the count aside if the epoch is new.  False unless it is LOCAL. */
bool wf_cell_prepare(struct wf_percpu_counter *c, struct wf_counter_slot *slot,
		     struct wf_cell *cell)
{
	s64 gate, aside = atomic64_read(&cell->aside);
	u64 count;

	if (!aside)
		join(c, slot, cell);
	/*
	 * The control dependency pairs with the cmpxchg that opened the epoch: no scan
	 * that can still close one reads what we set aside.
	 */
	gate = atomic64_read(&slot->gate);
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
	    abs(wf_drift_in(slot, count - wf_marks_in(count))) < max(batch, 1))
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

/*
 * Plan to add @delta to the count word @old, and widen the bounds for that.  False if the cell
 * cannot hold so much, and nothing was done.
 */
bool wf_move_begin(struct wf_move *move, struct wf_percpu_counter *c, struct wf_counter_slot *slot,
		   s64 old, s64 delta, s32 batch)
{
	if (unlikely(!fits_in(delta, DELTA_BITS) || !fits_in(wf_count_in(old), COUNT_BITS)))
		return false;
	if (unlikely(batch > slot->allowance + 1) && slot->allowance < WF_ALLOWANCE_MAX)
		atomic_set(&slot->cramped, true);
	move->delta = delta;
	move->batch = batch;
	move->centres = !wf_marks_in(old);
	move->drift = move->centres ? wf_drift_in(slot, old) : 0;
	move->new = old + delta + (move->centres ? WF_MOVING : 0);
	move->up = max(delta + max(move->drift, 0LL), 0LL);
	move->down = min(delta + min(move->drift, 0LL), 0LL);
	/* Before the look at the gate, as the add can take effect from then on. */
	widen(c, slot, move->up, move->down);
	return true;
}

/* The add has not been made. */
void wf_move_abort(const struct wf_move *move, struct wf_counter_slot *slot)
{
	narrow(slot, move->up, move->down);
}

/* The add has landed. */
void wf_move_end(const struct wf_move *move, struct wf_counter_slot *slot)
{
	atomic64_t *count = &raw_cpu_ptr(slot->cells)->count;
	s64 shift = move->delta + move->drift;
	s64 centring = -WF_MOVING - move->drift * (1LL << WF_COUNT_BITS);

	narrow(slot, move->up - shift, move->down - shift);
	atomic64_add(shift, &slot->rough);
	/* Our interrupts must not find the mark gone before the rough total has the drift. */
	barrier();
	if (unlikely(!move->centres))
		wf_cell_keep_batch(slot, move->batch);
	else if (!IS_ENABLED(CONFIG_X86_64) ||
		 !wf_cmpxchg_local(count, move->new, move->new + centring))
		atomic64_add(centring, count);
}

/* Add to a cell that has been ready, and move its window.  If the slot drains, add to the word. */
void wf_cell_move(struct wf_percpu_counter *c, s64 delta, s32 batch, struct wf_counter_slot *slot)
{
	struct wf_cell *cell = raw_cpu_ptr(slot->cells);
	s64 old = wf_cell_load(cell);
	struct wf_move move;

	if (unlikely(!wf_move_begin(&move, c, slot, old, delta, batch))) {
		wf_slot_drain(slot);
		wf_cell_bypass(c, delta, batch, slot);
		return;
	}
	if (unlikely(!wf_cell_is_ready(slot, cell)) && !wf_cell_prepare(c, slot, cell)) {
		wf_cell_bypass(c, delta, batch, slot);
		wf_move_abort(&move, slot);
		return;
	}
	if (unlikely(!wf_cell_swap(&cell->count, old, move.new))) {
		/* We were interrupted.  The window moves with the count, wherever that is. */
		wf_add_ordered(&cell->count, delta);
		move.centres = false;
		move.drift = 0;
	}
	wf_move_end(&move, slot);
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
		struct wf_cell *cell = per_cpu_ptr(slot->cells, walk.cpu);
		s64 word = atomic64_read(&cell->count);

		if (wf_marks_in(word) & WF_PENDING)
			wf_cell_cancel(cell, word);
	}
	return wf_slot_total(slot);
}
