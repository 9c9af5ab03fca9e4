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
	/* Pairs with a scan's loads: see what came before an add, and what it set aside. */
	if (!atomic64_try_cmpxchg_release(word, &old, new))
		return false;
	/*
	 * Pairs with the barrier after an epoch opens.  If an add that comes after this
	 * one misses the epoch, then the scan for it sees this one.
	 */
	smp_mb__after_atomic();
	return true;
}

static __always_inline void wf_cell_note_add(struct wf_cell *cell)
{
	atomic_set(&cell->adds, atomic_read(&cell->adds) + 1);
}

/* Whether the slot is LOCAL, and the cell has joined it and is up with its epoch. */
static __always_inline bool wf_cell_is_ready(const struct wf_counter_slot *slot,
					     const struct wf_cell *cell)
{
	s64 gate = atomic64_read(&slot->gate);

	/* A quiet slot may have no cells. */
	return !(gate & WF_STATE) && !((atomic64_read(&cell->aside) ^ gate) & WF_GATE_MASK);
}

/* The usual add, which writes only the cell.  False if it cannot be made. */
static __always_inline bool wf_cell_try_add(const struct wf_counter_slot *slot,
					    struct wf_cell *cell, s64 delta, s32 batch)
{
	s64 old, new;

	if (unlikely(!wf_cell_is_ready(slot, cell) || check_mul_overflow(delta, WF_CELL_ONE, &new)))
		return false;
	old = atomic64_read(&cell->count);
	new += old;
	if (unlikely((u64)new > slot->top))
		return false;
	if (unlikely(batch != INT_MAX && batch <= slot->allowance &&
		     abs(wf_drift_in(slot, new)) >= batch))
		return false;
	if (unlikely(!wf_cell_swap(&cell->count, old, new)))
		return false;
	wf_cell_note_add(cell);
	return true;
}

bool wf_cell_prepare(struct wf_counter_slot *slot, struct wf_cell *cell);
bool wf_cell_add(struct wf_counter_slot *slot, s64 delta, s32 batch);

#endif /* _WF_CELL_H */
