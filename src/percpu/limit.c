// SPDX-License-Identifier: GPL-2.0
/*
 * The limited add.  It is refused only on an exact sum, or on bounds that every sum agrees with.
 * It lands by a cmpxchg, in one of two places.
 *
 * Far from the limit it goes to its CPU's cell.  The slot's bounds cover every cell's window, so
 * if the bound keeps to the limit, then all CPUs may fill their windows at once.  The add marks
 * its count word as pending, looks at the bound, and swaps the marked word for the new count.
 *
 * Near the limit, limited adds need an order among themselves.  So the slot drains, and they go
 * to the counter's word, as they do when there is no slot.  Such an add must not wait for one
 * that is pending in a cell, which it may have interrupted, nor guess whether that will land.
 * It cancels the pending add by taking the mark away, and that add then starts again:
 *
 *	CPU 0, to its cell		CPU 1, to the word
 *	marks its cell
 *	sees that the bound fits
 *					drains the slot
 *					takes the mark away, and totals the cells
 *					swaps the word, and so fills the counter
 *	fails to swap the marked word
 *	sums, and is refused
 *
 * An add to the word cannot be cancelled, and may be under way when the counter takes a slot.  So
 * those adds count themselves in word_adders, and no limited add goes to a cell until they are
 * over.  If they take too long, the slot drains again.
 *
 * The call is lock-free, not wait-free.  A bound would need others to complete a losing add,
 * exactly once, and a word with a full 64-bit count has no room to record that they have.
 *
 * tests/spin/percpu_limit.pml is a model of this.
 */
#include <linux/export.h>
#include <waitfree/private/grace.h>

#include "bounds.h"
#include "cell.h"
#include "form.h"
#include "pool.h"
#include "promise.h"

/* How long a new slot waits for the adds to the word, in turns of a loop for each online CPU. */
#define PATIENCE	16

struct request {
	s64 limit, amount;
	s32 batch;
};

enum outcome {
	ADDED,
	CHANGED,	/* another call got in the way */
	NO_ROOM,	/* as far as could be seen without a sum */
};

/* Whether @count keeps to the limit if it moves by @amount, which is that of @r or 0. */
static __always_inline bool fits(const struct request *r, s64 count, s64 amount)
{
	if (r->amount > 0)
		return count <= r->limit && (u64)amount <= (u64)r->limit - count;
	return count >= r->limit && -(u64)amount <= (u64)count - r->limit;
}

static __always_inline bool bound_fits(const struct wf_percpu_counter *c,
				       const struct wf_counter_slot *slot, const struct request *r,
				       s64 amount)
{
	struct wf_bounds bounds;

	return wf_bounds_load(c, slot, &bounds) &&
	       fits(r, r->amount > 0 ? bounds.high : bounds.low, amount);
}

static __always_inline bool word_adders_are_over(const struct wf_percpu_counter *c)
{
	unsigned int turns = 0;

	/* Pairs with wf_word_adder_end(): see what those adds did to the word. */
	while (unlikely(atomic_read_acquire(&c->word_adders))) {
		if (++turns > PATIENCE * num_online_cpus())
			return false;
		cpu_relax();
	}
	return true;
}

/* Change this CPU's count word from @old to @new, which the slot's bounds cover, if those fit. */
static __always_inline enum outcome swap_in_cell(struct wf_percpu_counter *c,
						 struct wf_counter_slot *slot,
						 struct wf_counter_cell *cell,
						 const struct request *r, s64 old, s64 new)
{
	s64 pending = old ^ WF_PENDING;
	bool room;

	if (unlikely(!atomic64_try_cmpxchg_relaxed(&cell->count, &old, pending)))
		return CHANGED;
	/*
	 * Pairs with wf_word_adder_begin(): that add sees the slot and our mark, or we see it
	 * counted.  Unchecked: the checker's wf_readers_mb() below is a full barrier, and so does
	 * the same job.  That of arm64 is not.
	 */
	smp_mb__after_atomic();
	room = word_adders_are_over(c) && bound_fits(c, slot, r, 0);
	/* The gate comes last, so that no scan has this add without those that made room for it. */
	wf_readers_mb();
	room = room && (wf_cell_is_current(slot, cell) || wf_cell_prepare(c, slot, cell));
	/* This is locked on x86 too, as another CPU may be cancelling it. */
	if (unlikely(!wf_swap_ordered(&cell->count, &pending, room ? new : old)))
		return CHANGED;
	return room ? ADDED : NO_ROOM;
}

static noinline enum outcome move_in_cell(struct wf_percpu_counter *c, struct wf_counter_slot *slot,
					  struct wf_counter_cell *cell, const struct request *r,
					  s64 old, bool holds)
{
	struct wf_move move = { .batch = r->batch, .holds = holds };
	enum outcome outcome;

	/* If a request that cannot fit widened the bounds, others would drain the slot. */
	if (!bound_fits(c, slot, r, r->amount) || !wf_move_begin(&move, c, slot, old, r->amount))
		return NO_ROOM;
	outcome = swap_in_cell(c, slot, cell, r, old, old + r->amount);
	if (outcome == ADDED)
		wf_move_end(&move, slot, cell);
	else
		wf_move_abort(&move, slot);
	return outcome;
}

static __always_inline enum outcome add_to_cell(struct wf_percpu_counter *c,
						struct wf_counter_slot *slot,
						const struct request *r)
{
	struct wf_counter_cell *cell = raw_cpu_ptr(slot->cells);
	enum outcome outcome;
	s64 old, step;
	bool holds;

	if (wf_slot_state(slot) ||
	    !(wf_cell_is_current(slot, cell) || wf_cell_prepare(c, slot, cell)))
		return NO_ROOM;
	holds = wf_cell_try_hold(cell);
	old = wf_cell_load(cell);
	if (holds && wf_cell_fits(&slot->head, old, r->amount, r->batch, &step)) {
		outcome = swap_in_cell(c, slot, cell, r, old, old + step);
		data_race(cell->uses += outcome == ADDED); /* It is only a hint. */
	} else {
		outcome = move_in_cell(c, slot, cell, r, old, holds);
	}
	wf_cell_leave(cell, holds);
	return outcome;
}

/* The count of a counter with @form is the word and @rest. */
static bool swap_in_word(struct wf_percpu_counter *c, s64 form, u64 rest, const struct request *r)
{
	s64 word = atomic64_read(&c->word);

	do {
		if (!fits(r, word + rest, r->amount) || atomic64_read(&c->form) != form)
			return false;
	} while (!wf_swap_ordered(&c->word, &word, word + r->amount));
	return true;
}

/* False if the count or the form has changed since the caller's sum. */
static bool add_to_word(struct wf_percpu_counter *c, const struct request *r)
{
	struct wf_counter_slot *slot;
	unsigned int state;
	bool added;
	s64 form;

	wf_word_adder_begin(c);
	form = wf_form(c);
	slot = wf_slot_of(form);
	state = wf_has_slot(form) ? wf_slot_state(slot) : 0;
	if (state)
		wf_promise_end(c);
	if (!wf_has_slot(form))
		added = swap_in_word(c, form, wf_base_of(form), r);
	else if (state & WF_QUIET)
		added = swap_in_word(c, form, atomic64_read(&slot->total), r);
	else
		added = state && swap_in_word(c, form, wf_cells_final_total(slot), r);
	wf_word_adder_end(c);

	if (added && state == WF_DRAIN)
		wf_cell_keep_batch(slot, r->batch);
	if (added && !wf_has_slot(form) && wf_heat(c))
		wf_form_review(c, r->amount, r->batch);
	return added;
}

/* For a request that no cell has taken.  Here NO_ROOM is final. */
static noinline enum outcome add_exactly(struct wf_percpu_counter *c, s64 form,
					 const struct request *r)
{
	struct wf_counter_slot *slot = wf_slot_of(form);
	bool local = wf_has_slot(form) && !wf_slot_state(slot);
	struct wf_bounds bounds;
	s64 sum;

	if (wf_bounds_exact(c, form, &bounds) &&
	    !fits(r, r->amount > 0 ? bounds.low : bounds.high, r->amount))
		return NO_ROOM;
	/* So deep, a sum can mix the counts of different moments unless the cells stand still. */
	if (local && wf_too_deep())
		wf_slot_drain(slot);
	sum = wf_sum(c, form);
	if (wf_too_deep() && wf_form(c) != form)
		return CHANGED;
	wf_keep_clear(c, sum, (u64)r->limit - r->amount);
	if (!fits(r, sum, r->amount))
		return NO_ROOM;
	if (local)
		wf_slot_drain(slot);
	return add_to_word(c, r) ? ADDED : CHANGED;
}

/**
 * __wf_percpu_counter_limited_add() - wf_percpu_counter_limited_add(), with a batch
 * @c: the counter
 * @limit: as for that
 * @amount: as for that
 * @batch: as for wf_percpu_counter_add_batch()
 *
 * Context: Any.
 * Return: Whether @amount was added.
 */
bool __wf_percpu_counter_limited_add(struct wf_percpu_counter *c, s64 limit, s64 amount, s32 batch)
{
	bool pinned = wf_section_begin();
	const struct request r = { limit, amount, pinned ? WF_PINNED_BATCH : batch };
	enum outcome outcome = amount ? CHANGED : ADDED;

	while (outcome == CHANGED) {
		s64 form = wf_form(c);

		outcome = wf_has_slot(form) ? add_to_cell(c, wf_slot_of(form), &r) : NO_ROOM;
		if (outcome == NO_ROOM)
			outcome = add_exactly(c, form, &r);
	}
	wf_section_end(pinned);
	return outcome == ADDED;
}
EXPORT_SYMBOL_GPL(__wf_percpu_counter_limited_add);
