// SPDX-License-Identifier: GPL-2.0
/*
 * A counter that is one shared word, and while it is busy also a slot of per-CPU cells.
 *
 *	count = word + base			with no slot
 *	count = word + seed + the cells		with one
 *
 *	       attach          drain         grace period        detach
 *	word ---------> LOCAL -------> DRAIN ------------> QUIET -------> word
 *
 * The base and the slot share a word, the form, so that attach and detach are one
 * cmpxchg each.  Callers make both, and nothing is moved between the word and the cells.
 * An add goes to its cell if it sees LOCAL, and otherwise to the word.  So an add that a
 * cell cannot take drains the slot first, and no call waits for a change of form.
 *
 *	percpu_cell.h	the usual add, which is inline; it is in include/waitfree/private/
 *	form.c		when to attach, and add and sum in any form
 *	cell.c		adding to a cell, and the bounds on what the cells hold
 *	scan.c		the exact sum of a slot
 *	compare.c	compare, by the bounds where they give the answer
 *	promise.c	what lets a compare with a distant number do without the slot
 *	limit.c		the limited add
 *	pool.c		where slots come from, and the worker
 *
 * tests/spin/percpu_counter.pml is a model of the forms.
 */
#include <linux/export.h>
#include <waitfree/private/grace.h>

#include "../core/worker.h"
#include "cell.h"
#include "form.h"
#include "pool.h"
#include "promise.h"

/* A form that was loaded before the pin is of no use. */
static noinline void add_pinned(struct wf_percpu_counter *c, s64 delta)
{
	wf_grace_pin();
	wf_form_add(c, delta, WF_PINNED_BATCH);
	wf_grace_unpin();
}

/* @batch may be WF_PLAIN_BATCH, and an add to the word then seldom needs that of the machine. */
static __always_inline void add_slowly(struct wf_percpu_counter *c, s64 delta, s64 form, s64 batch)
{
	bool plain = batch == WF_PLAIN_BATCH;

	if (unlikely(!wf_rcu_sees_caller()))
		return add_pinned(c, delta);
	if (unlikely(wf_has_slot(form)))
		return wf_form_add(c, delta, plain ? WF_PERCPU_COUNTER_BATCH : batch);
	if (WF_HAS_RCSC)
		wf_add_release(&c->word, delta);
	else
		wf_add_ordered(&c->word, delta);
	if (wf_heat(c))
		wf_form_review(c, delta, plain ? WF_PERCPU_COUNTER_BATCH : batch);
}

void wf_plain_add_slowly(struct wf_percpu_counter *c, s64 delta, s64 form)
{
	add_slowly(c, delta, form, WF_PLAIN_BATCH);
}
EXPORT_SYMBOL_GPL(wf_plain_add_slowly);

/**
 * wf_percpu_counter_add_batch() - add to a counter, and say how rough a read may be
 * @c: the counter
 * @delta: of either sign
 * @batch: this CPU then keeps less than this from wf_percpu_counter_read()
 *
 * Context: Any.
 */
void wf_percpu_counter_add_batch(struct wf_percpu_counter *c, s64 delta, s32 batch)
{
	enum wf_cell_outcome outcome;
	s64 form;

	preempt_disable_notrace();
	form = wf_form(c);
	outcome = wf_cell_try_add(form, delta, batch);
	if (outcome == WF_CELL_NOT_READY)
		add_slowly(c, delta, form, batch);
	else if (outcome == WF_CELL_MUST_MOVE)
		wf_cell_move(c, delta, batch, wf_slot_of(form), true);
	preempt_enable_notrace();
}
EXPORT_SYMBOL_GPL(wf_percpu_counter_add_batch);

/**
 * wf_percpu_counter_sync() - let wf_percpu_counter_read() see all that this CPU has added
 * @c: the counter
 *
 * Context: Any.
 */
void wf_percpu_counter_sync(struct wf_percpu_counter *c)
{
	wf_percpu_counter_add_batch(c, 0, 1);
}
EXPORT_SYMBOL_GPL(wf_percpu_counter_sync);

/**
 * wf_percpu_counter_sum() - read a counter exactly
 * @c: the counter
 *
 * Inside four other calls of this module, the result has every add that ended before it
 * began, and any of those that overlap it.
 *
 * Context: Any.
 * Return: The count at some moment during the call.
 */
s64 wf_percpu_counter_sum(struct wf_percpu_counter *c)
{
	bool pinned = wf_section_begin();
	s64 form = wf_form(c), sum = wf_sum(c, form);

	if (!wf_has_slot(form))
		wf_sample_sum(c);
	wf_section_end(pinned);
	return sum;
}
EXPORT_SYMBOL_GPL(wf_percpu_counter_sum);

/**
 * wf_percpu_counter_read() - read a counter roughly, as a rule in constant time
 * @c: the counter
 *
 * After a per-CPU counter has been set or a CPU has gone offline, the call visits each CPU that
 * has added, until the counter is one word again.  An add that lowers its CPU's batch has the
 * same effect, if the counter is going back to one word or the add meets another on its CPU.
 *
 * Context: Any.
 * Return: The count, give or take the adds that overlap the call and, for each online CPU, less
 * than the batch of its last add.  It is exact while the counter is one word.
 */
s64 wf_percpu_counter_read(struct wf_percpu_counter *c)
{
	bool pinned = wf_section_begin();
	s64 form = wf_form(c);
	u64 count;

	count = wf_has_slot(form) ? wf_slot_rough(c, wf_slot_of(form)) : wf_base_of(form);
	count += atomic64_read(&c->word);
	wf_section_end(pinned);
	return count;
}
EXPORT_SYMBOL_GPL(wf_percpu_counter_read);

/* What @slot holds.  Only adds that are under way can change that, and a rough read sees them. */
static s64 freeze(struct wf_counter_slot *slot)
{
	if (wf_slot_state(slot) & WF_QUIET)
		return atomic64_read(&slot->total);
	wf_slot_abandon(slot);
	wf_worker_wake();
	return wf_cells_final_total(slot);
}

/**
 * wf_percpu_counter_set() - give a counter a new value
 * @c: the counter
 * @value: the value
 *
 * Reads may overlap it.  An add that does may be lost, but does no other harm.
 *
 * Context: Any.
 */
void wf_percpu_counter_set(struct wf_percpu_counter *c, s64 value)
{
	bool pinned = wf_section_begin();
	s64 form;
	u64 rest;

	/* A limited add to a slot that we miss would be judged against the old count. */
	wf_word_adder_begin(c);
	form = wf_form(c);
	rest = wf_has_slot(form) ? freeze(wf_slot_of(form)) : wf_base_of(form);
	if (wf_has_slot(form))
		wf_promise_end(c);
	/* Pairs with the load of the word in a sum, as wf_add_ordered() does. */
	atomic64_set_release(&c->word, value - rest);
	wf_word_adder_end(c);
	wf_section_end(pinned);
}
EXPORT_SYMBOL_GPL(wf_percpu_counter_set);

/**
 * wf_percpu_counter_destroy() - finish with a counter that nobody is using
 * @c: the counter, whose memory may be freed or reused as soon as this returns, or NULL
 *
 * As with the kernel's counter, a rough read may come late.  To leave this call out leaks about
 * 200 bytes, until the module is unloaded, if the counter was ever busy.
 *
 * Context: Any.
 */
void wf_percpu_counter_destroy(struct wf_percpu_counter *c)
{
	struct wf_counter_slot *slot;
	s64 form, total;
	bool pinned;

	if (!c)
		return;
	c->initialized = false;
	if (!wf_has_slot(atomic64_read(&c->form)))
		return;
	pinned = wf_section_begin();
	form = wf_form(c);
	if (wf_has_slot(form)) {
		slot = wf_slot_of(form);
		total = wf_slot_state(slot) & WF_QUIET ? atomic64_read(&slot->total) :
							 wf_slot_total(slot);
		wf_form_detach(c, slot, total);
	}
	wf_section_end(pinned);
}
EXPORT_SYMBOL_GPL(wf_percpu_counter_destroy);
