// SPDX-License-Identifier: GPL-2.0
/*
 * The reset of a per-CPU snapshot.
 *
 * A reset opens an epoch of a new generation, and takes effect then.  An update belongs, whole, to
 * the generation that it saw, and a scan counts only the rows of its own generation.  After a grace
 * period no update of the old generation is under way, and the old rows hold exactly what the reset
 * has cleared.
 *
 * The owner of an old row cannot wait for that.  It retires the row itself: it merges the counts
 * into snap->retired, and empties them.  The reset retires the rows that are left.  An atomic
 * operation on the head decides which of the two retires a row, and only the owner ever writes the
 * counts.  No old row outlasts its reset, so two generations are enough.
 *
 * tests/spin/percpu_reset.pml is a model of this.
 */
#include <linux/sched.h>

#include "reset.h"
#include "spill.h"

/* A cmpxchg here fails only if another row has raised the word, which each does once. */
static void retire_word(struct wf_percpu_snapshot *snap, unsigned int i, u64 count)
{
	s64 old;

	if (!count)
		return;
	if (!wf_word_kind(snap, i)) {
		atomic64_add(count, &snap->retired[i]);
		return;
	}
	old = atomic64_read(&snap->retired[i]);
	while ((u64)old < count && !atomic64_try_cmpxchg_relaxed(&snap->retired[i], &old, count))
		;
}

/* Empty the caller's own @row, whose @head is of the old generation or says that it is taken. */
void wf_row_renew(struct wf_percpu_snapshot *snap, atomic64_t *row, unsigned int depth, u64 head)
{
	unsigned int i, words = snap->words;
	atomic64_t *counts = wf_row_counts(row, words);
	struct wf_part part;
	bool ours;

	/*
	 * Pairs with the cmpxchg in take_row(): if that came first, its copy is complete.
	 * Unchecked: as there.
	 */
	ours = head != WF_HEAD_TAKEN &&
	       atomic64_xchg_acquire(row, WF_HEAD_RETIRING) != WF_HEAD_TAKEN;
	for (part = wf_parts(wf_row_parts(row, words)); wf_part_next(&part, words);) {
		for (i = part.first; i < part.first + part.words; i++) {
			if (ours)
				retire_word(snap, i, atomic64_read(&counts[i]));
			atomic64_set(&counts[i], 0);
			if (depth < WF_ASIDE_DEPTHS)
				atomic64_set(&counts[words + i], 0);
		}
	}
	if (wf_row_is_wide(words))
		atomic64_set(&row[1], 0);
}

/* See to it that @row has been retired, if it is of the generation before that of @epoch. */
static void take_row(struct wf_percpu_snapshot *snap, atomic64_t *row, u64 epoch)
{
	unsigned int i, words = snap->words;
	s64 head = atomic64_read(row);
	struct wf_part part;
	u64 parts;

	if (wf_head_is_old(head, epoch)) {
		parts = wf_row_parts(row, words);
		for (part = wf_parts(parts); wf_part_next(&part, words);)
			wf_straight_get(snap->taken + part.first,
					wf_row_counts(row, words) + part.first, part.words);
		/*
		 * Pairs with the owner's load or xchg of the head, after which it empties the row.
		 * Unchecked: no checker lets our loads of the row see those later stores.
		 */
		if (atomic64_try_cmpxchg_release(row, &head, WF_HEAD_TAKEN)) {
			for (part = wf_parts(parts); wf_part_next(&part, words);)
				for (i = part.first; i < part.first + part.words; i++)
					retire_word(snap, i, snap->taken[i]);
			return;
		}
	}
	/* Pairs with the store of the head in catch_up(): we see what the owner has retired. */
	atomic64_cond_read_acquire(row, VAL != WF_HEAD_RETIRING);
}

static void take_rows(struct wf_percpu_snapshot *snap, const struct wf_members *members,
		      unsigned int from, unsigned int to, u64 epoch)
{
	struct wf_walk walk = wf_walk(members);
	unsigned int depth;

	while (wf_walk_next(&walk)) {
		for (depth = from; depth < to; depth++)
			take_row(snap, wf_row_of(snap, walk.cpu, depth), epoch);
		cond_resched();
	}
}

/* Empty the snapshot, and put what it held in @values unless that is NULL. */
void wf_reset(struct wf_percpu_snapshot *snap, u64 *values)
{
	u64 old, step = WF_GENERATION_1 - WF_GENERATION_0;
	unsigned int i;

	mutex_lock(&snap->reset_mutex);
	atomic_inc(&snap->resets);
	if (atomic64_read(&snap->rows.epoch) & WF_GENERATION_1)
		step = -step;
	step += WF_EPOCH_STEP;
	/* Pairs with an update's load of the epoch: it sees all that the last reset emptied. */
	old = atomic64_fetch_add_release(step, &snap->rows.epoch);
	synchronize_rcu();
	wf_grace_wait_for_pins();

	take_rows(snap, snap->members, 0, 1, old + step);
	take_rows(snap, snap->nested, 1, WF_NESTING_MAX, old + step);
	values = values ?: snap->taken;
	for (i = 0; i < snap->words; i++) {
		values[i] = wf_field_flip(atomic64_read(&snap->retired[i]), wf_word_kind(snap, i));
		atomic64_set(&snap->retired[i], 0);
	}
	wf_spill_take(snap, old, values);
	mutex_unlock(&snap->reset_mutex);
}
