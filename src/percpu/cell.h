/* SPDX-License-Identifier: GPL-2.0 */
/* Adding to this CPU's cell.  cell.c explains. */
#ifndef _WF_CELL_H
#define _WF_CELL_H

#include <linux/overflow.h>

#include "slot.h"

/* Adding 1 moves both the count and its position. */
#define WF_CELL_ONE	((1LL << WF_COUNT_BITS) + 1)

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

/* This CPU's cell, in a slot of any state. */
static __always_inline struct wf_cell *wf_cell_entry(const struct wf_counter_slot *slot)
{
	return raw_cpu_ptr(READ_ONCE(slot->entry));
}

/* Whether the slot is LOCAL, and the cell has joined it and is up with its epoch. */
static __always_inline bool wf_cell_is_ready(const struct wf_counter_slot *slot,
					     const struct wf_cell *cell)
{
	s64 gate = atomic64_read(&slot->gate);

	/* Only this CPU writes it, and x86 can fold a plain load into the xor. */
	gate ^= IS_ENABLED(CONFIG_X86_64) ? data_race(cell->aside.counter) :
					    atomic64_read(&cell->aside);
	return !(gate & WF_GATE_MASK);
}

/* In place of a batch: that of the machine, as it was when the counter took its slot. */
#define WF_PLAIN	S64_MAX

/* Whether @old can take @delta and keep its window, and if so the *@new count word. */
static __always_inline bool wf_cell_fits(const struct wf_counter_slot *slot, s64 old, s64 delta,
					 s64 batch, s64 *new)
{
	/* The factor of 8 rules out any delta that could bring a marked word into a window. */
	if (unlikely(check_mul_overflow(delta, 8 * WF_CELL_ONE, new)))
		return false;
	*new = old + (*new >> 3);
	if (batch == WF_PLAIN)
		return likely((u64)*new <= slot->top);
	return likely(abs(wf_drift_in(slot, *new)) < min_t(s64, batch, slot->allowance + 1));
}

/* The usual add, to a cell that is ready.  It writes nothing else.  False if it cannot be made. */
static __always_inline bool wf_cell_try_add(const struct wf_counter_slot *slot,
					    struct wf_cell *cell, s64 delta, s64 batch)
{
	s64 new, old = atomic64_read(&cell->count);

	if (!wf_cell_fits(slot, old, delta, batch, &new) ||
	    unlikely(!wf_cell_swap(&cell->count, old, new)))
		return false;
	data_race(cell->adds++); /* It is only a hint. */
	return true;
}

/*
 * Cancel the pending add of a cell whose count word was @word, unless that add has landed.
 * On x86 no cmpxchg of the cell's own CPU, which has no lock prefix, can overwrite this.  That
 * CPU makes none on a word that it has seen pending, and it ends each pending add with a locked
 * one before it returns to a call that it has interrupted.
 */
static __always_inline void wf_cell_cancel(struct wf_cell *cell, s64 word)
{
	atomic64_try_cmpxchg_relaxed(&cell->count, &word, word ^ WF_PENDING);
}

/* This CPU's count word, after cancelling any limited add that the caller has interrupted. */
static __always_inline s64 wf_cell_load(struct wf_cell *cell)
{
	s64 word = atomic64_read(&cell->count);

	if (likely(!(wf_marks_in(word) & WF_PENDING)))
		return word;
	wf_cell_cancel(cell, word);
	return word ^ WF_PENDING;
}

/* An add that moves its cell's window. */
struct wf_move {
	s64 delta;
	s32 batch;
	bool centres;	/* it is the outermost such add, and so puts the middle at the count */
	s64 drift;	/* that it takes away if so, and otherwise 0 */
	s64 new;	/* the count word as the add lands */
	s64 up, down;	/* how far the bounds have been widened */
};

bool wf_move_begin(struct wf_move *move, struct wf_percpu_counter *c, struct wf_counter_slot *slot,
		   s64 old, s64 delta, s32 batch);
void wf_move_end(const struct wf_move *move, struct wf_counter_slot *slot);
void wf_move_abort(const struct wf_move *move, struct wf_counter_slot *slot);
bool wf_cell_prepare(struct wf_percpu_counter *c, struct wf_counter_slot *slot,
		     struct wf_cell *cell);
void wf_cell_keep_batch(struct wf_counter_slot *slot, s32 batch);
void wf_cell_bypass(struct wf_percpu_counter *c, s64 delta, s32 batch,
		    struct wf_counter_slot *slot);
void wf_cell_move(struct wf_percpu_counter *c, s64 delta, s32 batch, struct wf_counter_slot *slot);
s64 wf_cells_final_total(struct wf_counter_slot *slot);

#endif /* _WF_CELL_H */
