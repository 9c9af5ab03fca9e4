// SPDX-License-Identifier: GPL-2.0
/*
 * The totals of a per-CPU snapshot.
 *
 * As in the counter's scan.c, readers share one sum at a time: one opens an epoch, any may sum
 * it, and the first to store its sum closes it.  The sum is stored in a variable of slim.c, so the
 * snapshot has room for only one.  A reader takes the totals of any epoch that was opened during
 * its call.
 *
 * A reader opens an epoch only when the last is closed, and so spoils nobody's sum.  A reset, and a
 * reader that is too deep to be a participant, open one at any time.  The epoch before may then
 * never be closed, and its readers go on to the new one.
 *
 * Two sums of one epoch can differ, as each may see a different update that missed the epoch.  So
 * only one of them may be returned.  tests/spin/percpu_deep.pml is a model of how that is chosen.
 */
#include <linux/sched.h>

#include "spill.h"
#include "sum.h"
#include "totals.h"

/*
 * Of the stores that follow a reader's first link, the first may be of any epoch.  The second is of
 * the epoch that the reader found or a later one, and the third is of a later one.
 */
#define STORES_ENOUGH	3

/* The last epoch to be closed, and a @link to its totals.  False if one was closed meanwhile. */
static bool last_closed(struct wf_percpu_snapshot *snap, u64 *epoch, u64 *link)
{
	*link = wf_tag_link(&snap->result.tag);
	*epoch = atomic64_read(&wf_slim_words(&snap->result, *link)[snap->words]);
	return wf_tag_valid(&snap->result.tag, *link);
}

/* False only if @epoch or a later one is known to be closed. */
bool wf_totals_are_open(struct wf_percpu_snapshot *snap, u64 epoch)
{
	u64 closed, link;

	return !last_closed(snap, &closed, &link) || closed < epoch;
}

/* The epoch that a reader finds.  Its totals must be those of a later one. */
static u64 begin(struct wf_percpu_snapshot *snap)
{
	u64 first;

	/* Pairs with the barrier in open_epoch(): a later epoch's sum sees our own last update. */
	if (IS_ENABLED(CONFIG_X86_64))
		smp_mb(); /* Elsewhere wf_row_end() has one, which wf_spill_look() may complete. */
	first = atomic64_read(&snap->rows.epoch);
	/* Pairs with open_epoch(): we see the epoch before closed, and STORES_ENOUGH holds. */
	if (IS_ENABLED(CONFIG_X86_64))
		barrier();
	else
		smp_mb(); /* See above. */
	return first;
}

/* An epoch after @closed, which is the last to be closed.  The caller may then sum it. */
static u64 open_epoch(struct wf_percpu_snapshot *snap, u64 closed)
{
	s64 epoch = atomic64_read(&snap->rows.epoch);

	/*
	 * Pairs with the barriers after the loads of it in begin() and catch_up().
	 * Unchecked: without it a sum of the last epoch could fail, and be tried again, before its
	 * reader saw that epoch closed.  That stays within the checker's bounds.
	 */
	if (epoch == closed &&
	    atomic64_try_cmpxchg_release(&snap->rows.epoch, &epoch, closed + WF_EPOCH_STEP)) {
		/* Pairs with the barrier in wf_row_end(). */
		smp_mb__after_atomic();
		return closed + WF_EPOCH_STEP;
	}
	/* Pairs with the barrier in wf_row_end(). */
	smp_mb();
	return epoch;
}

/* Try to close @epoch by replacing @link, with the totals in @summed, or with a new sum if NULL. */
static bool close_epoch(struct wf_percpu_snapshot *snap, u64 epoch, u64 link, unsigned int me,
			const u64 *summed)
{
	struct wf_slim *result = &snap->result;
	struct wf_desk *desk = wf_own_desk(result->depot, me);
	atomic64_t *totals;

	/* Nobody gives orders here. */
	if (wf_slim_has_requests(result) && wf_slim_serve(result, link, me) < 0)
		return false;
	totals = wf_slim_open(result, desk->spare);
	if (summed)
		wf_straight_put(totals, summed, snap->words);
	else if (!wf_sum_shared(snap, epoch, totals, wf_slim_note(result, me)))
		return false;
	atomic64_set(&totals[snap->words], epoch);
	return wf_slim_commit(result, link, desk, desk->spare);
}

/*
 * See to it that an epoch after @first is closed.  Each turn ends with a store to the result, or
 * because an epoch was opened out of turn.  A reset can do that only once in the caller's section.
 */
void wf_totals_close_after(struct wf_percpu_snapshot *snap, u64 first, unsigned int me)
{
	unsigned int stores = 0;
	u64 epoch, link;

	while (stores < STORES_ENOUGH) {
		if (last_closed(snap, &epoch, &link)) {
			if (epoch > first)
				return;
			epoch = open_epoch(snap, epoch);
			if (close_epoch(snap, epoch, link, me, NULL) && epoch > first)
				return;
		}
		stores += !wf_tag_valid(&snap->result.tag, link);
	}
}

static void copy_result(struct wf_percpu_snapshot *snap, unsigned int me, u64 *values)
{
	if (!wf_slim_copy(&snap->result, values, snap->words))
		wf_slim_read(&snap->result, me, values, snap->words);
}

static void read_rows(struct wf_percpu_snapshot *snap, struct wf_spill_view *view, u64 *values)
{
	unsigned int me = wf_enter_at(wf_nesting());

	wf_totals_close_after(snap, begin(snap), me);
	copy_result(snap, me, values);
	wf_leave(me);
}

/*
 * With no participant we have no buffer in which to close an epoch, and cannot wait for that: its
 * reader may be the call that we interrupted.  So we open an epoch out of turn, and sum that.  If
 * it is still open once we have counted ourselves in snap->deep, our sum stands, and every other
 * reader of the epoch starts again.
 */
static void read_rows_too_deep(struct wf_percpu_snapshot *snap, struct wf_spill_view *view,
			       u64 *values)
{
	u64 epoch, link, first = atomic64_fetch_add_relaxed(WF_EPOCH_STEP, &snap->rows.epoch);
	int deep;

	for (;;) {
		if (!last_closed(snap, &epoch, &link))
			continue;
		if (epoch > first) {
			if (wf_slim_get(&snap->result, link, values, snap->words))
				return;
		} else if (wf_sum_private(snap, open_epoch(snap, epoch), values, false)) {
			deep = view->deep;
			/*
			 * Pairs with the load in wf_spill_look().  A failure restarts our caller.
			 * Unchecked: without it a later sum could lack an update that ours has.
			 * No search has drawn the schedule.
			 */
			if (!atomic_try_cmpxchg_release(&snap->deep, &deep, deep + WF_DEEP_READ))
				return;
			/*
			 * Pairs with wf_spill_merge(): a rival sees our count, or we its store.
			 * Unchecked: searches draw that schedule too seldom to be relied on.
			 */
			smp_mb__after_atomic(); /* For a rival's store. */
			view->deep += WF_DEEP_READ;
			if (wf_tag_valid(&snap->result.tag, link))
				return;
		}
	}
}

/*
 * Close @epoch with the totals in @values, if @closed is still the last to be closed.  Our link has
 * not outlasted its section.  A sum must begin after the one that it replaces, or it could lack an
 * update that the other has.
 */
static bool offer(struct wf_percpu_snapshot *snap, u64 closed, u64 epoch, const u64 *values)
{
	unsigned int me = wf_enter_at(wf_nesting());
	bool pinned = wf_section_open();
	u64 last, link;
	bool stored;

	stored = last_closed(snap, &last, &link) && last == closed &&
		 close_epoch(snap, epoch, link, me, values);
	wf_section_close(pinned);
	wf_leave(me);
	return stored;
}

/*
 * As read_rows(), but each sum is made in @values, outside any section.  Resets could then spoil
 * one sum after another, so this returns false if an epoch is opened out of turn.
 */
static bool read_rows_sleepable(struct wf_percpu_snapshot *snap, u64 *values)
{
	u64 closed, epoch, link, first = begin(snap);
	unsigned int me, stores;
	bool pinned, known;

	for (stores = 0; stores < STORES_ENOUGH; stores++) {
		pinned = wf_section_begin();
		known = last_closed(snap, &closed, &link);
		wf_section_end(pinned);
		if (known) {
			if (closed > first)
				break;
			epoch = open_epoch(snap, closed);
			if (wf_sum_private(snap, epoch, values, true) &&
			    offer(snap, closed, epoch, values) && epoch > first)
				return true;
		}
		if (wf_tag_valid(&snap->result.tag, link))
			return false;
		cond_resched();
	}
	me = wf_enter_at(wf_nesting());
	pinned = wf_section_open();
	copy_result(snap, me, values);
	wf_section_close(pinned);
	wf_leave(me);
	return true;
}

/* The totals of the rows, which @read gives, with those of the spill area at the same moment. */
static __always_inline void read_with_spill(struct wf_percpu_snapshot *snap, u64 *values,
					    typeof(read_rows) *read)
{
	struct wf_spill_view view;

	do {
		wf_spill_look(snap, &view);
		read(snap, &view, values);
	} while (unlikely(!wf_spill_merge(snap, &view, values)));
}

/* The totals at one moment during the call.  The caller is not too deep to be a participant. */
void wf_totals_read(struct wf_percpu_snapshot *snap, u64 *values)
{
	bool pinned = wf_section_begin();

	read_with_spill(snap, values, read_rows);
	wf_section_end(pinned);
}

void wf_totals_read_too_deep(struct wf_percpu_snapshot *snap, u64 *values)
{
	bool pinned = wf_section_begin();

	read_with_spill(snap, values, read_rows_too_deep);
	wf_section_end(pinned);
}

static bool try_sleepable(struct wf_percpu_snapshot *snap, u64 *values)
{
	struct wf_spill_view view;

	wf_spill_look(snap, &view);
	return read_rows_sleepable(snap, values) && wf_spill_merge(snap, &view, values);
}

/* Once a reset has spoiled a try, the next keeps resets out, so that they cannot starve us. */
void wf_totals_read_sleepable(struct wf_percpu_snapshot *snap, u64 *values)
{
	int resets = atomic_read(&snap->resets);
	bool locked = false;

	while (!try_sleepable(snap, values)) {
		if (!locked && atomic_read(&snap->resets) != resets) {
			mutex_lock(&snap->reset_mutex);
			locked = true;
		}
		cond_resched();
	}
	if (locked)
		mutex_unlock(&snap->reset_mutex);
}
