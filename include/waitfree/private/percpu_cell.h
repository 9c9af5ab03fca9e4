/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The usual add to a counter that is per-CPU, and as much of its slot as that add uses.
 * src/percpu/percpu_counter.c has the protocol, and src/percpu/cell.c the rules for a cell.
 *
 * A kernel that has this counter in place of its own includes this from <linux/mm_types.h>.
 */
#ifndef _WAITFREE_PRIVATE_PERCPU_CELL_H
#define _WAITFREE_PRIVATE_PERCPU_CELL_H

#include <linux/atomic.h>
#include <linux/limits.h>
#include <linux/overflow.h>
#include <waitfree/limits.h>
#include <waitfree/private/grace.h>

/*
 * A cell's count is a signed field, so that it can share a word:
 *
 *	count:	position in its window * 2^40 + the count
 *	aside:	the count before an epoch * 2^24 + the gate in that epoch
 *
 * A slot drains before a count or an epoch outgrows its field.  A position is signed too.  It is
 * the count's distance above the middle of its window, the drift, plus the slot's plain
 * allowance.  So one unsigned comparison tells whether a plain add may leave it there.
 */
#define WF_COUNT_BITS	40
#define WF_GATE_BITS	(64 - WF_COUNT_BITS)
/* Adding 1 moves both the count and its position. */
#define WF_CELL_ONE	((1LL << WF_COUNT_BITS) + 1)
/* No gate ends in binary 10, so a cell that is held is never ready. */
#define WF_CELL_HELD	2
/* In place of a batch: that of the machine, as it was when the counter took its slot. */
#define WF_PLAIN_BATCH	S64_MAX

/* Only its own CPU writes to it, except that any may cancel a pending add. */
struct wf_counter_cell {
	atomic64_t count;
	atomic64_t aside;		/* 0 until the CPU has joined the slot */
	u32 ready;			/* a gate that @aside has had, or WF_CELL_HELD */
	u32 uses;			/* a hint for the form: see WF_USE_SUM */
	atomic64_t won[WF_NESTING_MAX];	/* by depth, the last sum to close an epoch */
};

/* What every add loads from a slot.  While that is LOCAL the gate changes once for each sum. */
struct wf_slot_head {
	u64 top;	/* the greatest count word that a plain add may leave */
	atomic64_t gate;
	/* The cells, or once the slot is QUIET some that are never ready. */
	struct wf_counter_cell __percpu *entry;
	s32 allowance;	/* half of a window */
};

static __always_inline s64 wf_load_form(const atomic64_t *form)
{
	/* Pairs with the cmpxchg that attached a slot: see what is in it. */
	return atomic64_read_acquire(form);
}

/* A counter's form is twice its base, or one more than the address of its slot. */
static __always_inline bool wf_has_slot(s64 form)
{
	return form & 1;
}

static __always_inline struct wf_slot_head *wf_head_of(s64 form)
{
	return (void *)(unsigned long)form - 1;
}

static __always_inline s64 wf_count_in(u64 word)
{
	return (s64)(word << WF_GATE_BITS) >> WF_GATE_BITS;
}

/* The most drift that a plain add may leave.  It is no more than the allowance. */
static __always_inline s64 wf_plain_allowance(const struct wf_slot_head *head)
{
	return head->top >> (WF_COUNT_BITS + 1);
}

/* How far the count in @word, which is not pending, is above the middle of its window. */
static __always_inline s64 wf_drift_in(const struct wf_slot_head *head, s64 word)
{
	return ((word - wf_count_in(word)) >> WF_COUNT_BITS) - wf_plain_allowance(head);
}

/* The look at the gate that decides whether an add goes to its cell, and in which epoch. */
static __always_inline s64 wf_gate_for_add(const struct wf_slot_head *head)
{
	return atomic64_read(&head->gate);
}

/* An add to the counter's word, or off x86-64 to a cell. */
static __always_inline void wf_add_ordered(atomic64_t *count, s64 delta)
{
	/* Pairs with a sum's load of it: see the form, state or epoch that we saw. */
	atomic64_fetch_add_release(delta, count);
	/*
	 * Pairs with the barrier after an epoch opens.  If an add that comes after this
	 * one misses the epoch, then the scan for it sees this one.
	 */
	smp_mb__after_atomic();
}

/* An add that orders nothing, and need be atomic only against this CPU's interrupts. */
static __always_inline void wf_add_local(atomic64_t *word, s64 step)
{
#ifdef __x86_64__
	if (IS_ENABLED(CONFIG_X86_64)) {
		asm volatile("addq %1, %0" : "+m" (word->counter) : "er" (step) : "memory");
		return;
	}
#endif
	atomic64_add(step, word);
}

/* Let an add take effect.  On x86-64 that needs no barrier: see tests/spin/percpu_tso.pml. */
static __always_inline void wf_cell_land(struct wf_counter_cell *cell, s64 step)
{
	if (IS_ENABLED(CONFIG_X86_64))
		wf_add_local(&cell->count, step);
	else
		wf_add_ordered(&cell->count, step);
}

/* An interrupt leaves the cell held or not as it found it, so a load and a store will do. */
static __always_inline u32 wf_cell_ready(const struct wf_counter_cell *cell)
{
	/* No other CPU uses it, and x86 can fold a plain load into a comparison. */
	return IS_ENABLED(CONFIG_X86_64) ? data_race(cell->ready) : READ_ONCE(cell->ready);
}

static __always_inline void wf_cell_hold(struct wf_counter_cell *cell)
{
	WRITE_ONCE(cell->ready, WF_CELL_HELD);
}

/* The cell must have been up with @gate.  If that is stale, the next add takes its slow path. */
static __always_inline void wf_cell_release(struct wf_counter_cell *cell, u32 gate)
{
	WRITE_ONCE(cell->ready, gate);
}

/* Whether the count word @old can take @delta and keep its window.  If so it grows by *@step. */
static __always_inline bool wf_cell_fits(const struct wf_slot_head *head, s64 old, s64 delta,
					 s64 batch, s64 *step)
{
	s64 drift, room;

	/* No smaller delta can take a position all the way round, and back into its window. */
	if (unlikely(check_mul_overflow(delta, WF_CELL_ONE, step)))
		return false;
	if (batch == WF_PLAIN_BATCH)
		return likely((u64)old + *step <= head->top);
	drift = wf_drift_in(head, old + *step);
	room = batch <= head->allowance ? batch : head->allowance + 1;
	return likely(drift < room && -drift < room);
}

/* Add to a cell that the caller holds, and write nothing else.  False if its window must move. */
static __always_inline bool wf_cell_add_within(const struct wf_slot_head *head,
					       struct wf_counter_cell *cell, s64 delta, s64 batch)
{
	s64 step;

	if (!wf_cell_fits(head, atomic64_read(&cell->count), delta, batch, &step))
		return false;
	wf_cell_land(cell, step);
	data_race(cell->uses++); /* It is only a hint. */
	return true;
}

enum wf_cell_outcome {
	WF_CELL_ADDED,
	WF_CELL_NOT_READY,	/* nothing was done */
	WF_CELL_MUST_MOVE,	/* the caller now holds the cell, and must move its window */
};

/* The usual add, for a caller that has turned preemption off and then loaded @form. */
static __always_inline enum wf_cell_outcome wf_cell_try_add(s64 form, s64 delta, s64 batch)
{
	const struct wf_slot_head *head;
	struct wf_counter_cell *cell;
	u32 gate;

	if (unlikely(!wf_has_slot(form)) || unlikely(!wf_rcu_sees_caller()))
		return WF_CELL_NOT_READY;
	head = wf_head_of(form);
	cell = raw_cpu_ptr(READ_ONCE(head->entry));
	gate = wf_gate_for_add(head);
	/* So the slot is LOCAL, and the cell has joined it, is up with its epoch and is free. */
	if (unlikely(gate != wf_cell_ready(cell)))
		return WF_CELL_NOT_READY;
	wf_cell_hold(cell);
	if (unlikely(!wf_cell_add_within(head, cell, delta, batch)))
		return WF_CELL_MUST_MOVE;
	wf_cell_release(cell, gate);
	return WF_CELL_ADDED;
}

struct wf_percpu_counter;

/* The rest of a plain add, after each of those two outcomes. */
void wf_plain_add_slowly(struct wf_percpu_counter *c, s64 delta, s64 form);
void wf_plain_add_moving(struct wf_percpu_counter *c, s64 delta, s64 form);

#endif /* _WAITFREE_PRIVATE_PERCPU_CELL_H */
