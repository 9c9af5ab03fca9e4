/* SPDX-License-Identifier: GPL-2.0 */
/* Adding to this CPU's cell.  cell.c explains. */
#ifndef _WF_CELL_H
#define _WF_CELL_H

#include "slot.h"

/*
 * A cmpxchg on a word of this CPU's cell.  On x86 it needs to be atomic only against
 * interrupts, and needs no barrier: see tests/spin/percpu_tso.pml.
 */
static __always_inline bool wf_cell_swap(atomic64_t *word, s64 old, s64 new)
{
	if (IS_ENABLED(CONFIG_X86_64))
		return wf_cmpxchg_local(word, old, new);
	return wf_swap_ordered(word, &old, new);
}

/* Whether the slot is LOCAL, and the cell has joined it and is up with its epoch. */
static __always_inline bool wf_cell_is_current(const struct wf_counter_slot *slot,
					       const struct wf_counter_cell *cell)
{
	s64 gate = wf_gate_for_add(&slot->head);

	/* Only this CPU writes it, and x86 can fold a plain load into the xor. */
	gate ^= IS_ENABLED(CONFIG_X86_64) ? data_race(cell->aside.counter) :
					    atomic64_read(&cell->aside);
	return !(gate & WF_GATE_MASK);
}

/* Hold this CPU's cell.  False if the caller has interrupted an add that does. */
static __always_inline bool wf_cell_try_hold(struct wf_counter_cell *cell)
{
	if (unlikely(wf_cell_ready(cell) == WF_CELL_HELD))
		return false;
	wf_cell_hold(cell);
	return true;
}

/* Release the cell, if the caller @holds it. */
static __always_inline void wf_cell_leave(struct wf_counter_cell *cell, bool holds)
{
	if (likely(holds))
		wf_cell_release(cell, atomic64_read(&cell->aside) & WF_GATE_MASK);
}

/*
 * Cancel the pending add of a cell whose count word was @word, unless that add has landed.
 * On x86 no add of the cell's own CPU, which has no lock prefix, can overwrite this.  A word
 * is pending only while its cell is held, and an add that finds the cell held cancels first.  Each
 * pending add ends with a locked cmpxchg, before it returns to a call that it has interrupted.
 */
static __always_inline void wf_cell_cancel(struct wf_counter_cell *cell, s64 word)
{
	atomic64_try_cmpxchg_relaxed(&cell->count, &word, word ^ WF_PENDING);
}

/* This CPU's count word, after cancelling any limited add that the caller has interrupted. */
static __always_inline s64 wf_cell_load(struct wf_counter_cell *cell)
{
	s64 word = atomic64_read(&cell->count);

	if (likely(!wf_pending_in(word)))
		return word;
	wf_cell_cancel(cell, word);
	return word ^ WF_PENDING;
}

/* An add that moves its cell's window. */
struct wf_move {
	s64 drift;	/* that it takes away, which is 0 unless it holds the cell */
	s64 shift;	/* how far the window goes: that, and the add's delta */
	s32 batch;
	bool holds;
};

bool wf_move_begin(struct wf_move *move, struct wf_percpu_counter *c, struct wf_counter_slot *slot,
		   s64 old, s64 delta);
void wf_move_end(const struct wf_move *move, struct wf_counter_slot *slot,
		 struct wf_counter_cell *cell);
void wf_move_abort(const struct wf_move *move, struct wf_counter_slot *slot);
bool wf_cell_prepare(struct wf_percpu_counter *c, struct wf_counter_slot *slot,
		     struct wf_counter_cell *cell);
void wf_cell_keep_batch(struct wf_counter_slot *slot, s32 batch);
void wf_cell_bypass(struct wf_percpu_counter *c, s64 delta, s32 batch,
		    struct wf_counter_slot *slot);
void wf_cell_move(struct wf_percpu_counter *c, s64 delta, s32 batch, struct wf_counter_slot *slot,
		  bool holds);
void wf_cell_add(struct wf_percpu_counter *c, s64 delta, s32 batch, struct wf_counter_slot *slot);
s64 wf_cells_final_total(struct wf_counter_slot *slot);

#endif /* _WF_CELL_H */
