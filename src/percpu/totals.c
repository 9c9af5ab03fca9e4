// SPDX-License-Identifier: GPL-2.0
/*
 * The totals of a per-CPU snapshot.
 *
 * As in the counter's scan.c, readers share one scan at a time: one opens an epoch, any may sum
 * it, and the first to store its sum closes it.  The sum is made in the reader's spare of a
 * variable of slim.c, so the snapshot has room for only one.
 */
#include "totals.h"

/* Put back in @counts what the add of @undo has changed.  That is anything once it is over. */
void wf_take_back(const struct wf_undo *undo, atomic64_t *counts, unsigned int words)
{
	unsigned int i, j;

	/* Pairs with the store of a count: see it noted. */
	smp_rmb();
	/* Pairs with the store of it: see the notes that it counts. */
	j = atomic_read_acquire(&undo->words);
	while (j--) {
		i = atomic_read(&undo->index[j]);
		if (i < words)
			atomic64_set(&counts[i], atomic64_read(&undo->count[j]));
	}
}

/*
 * The counts of a row from before @epoch, given its @head.  They may be put in @copy.
 * Returns NULL if the epoch has been closed.
 *
 * Only an add that has missed the epoch sends this round again, three times at most.  After
 * the barrier that opened it, there is one of those for each barrier that the row has yet to
 * make: see end_add().
 */
static const atomic64_t *counts_before(const struct wf_percpu_snapshot *snap, u64 epoch,
				       unsigned int cpu, unsigned int depth, u64 head,
				       atomic64_t *copy)
{
	struct wf_rows *rows = wf_rows_of(snap, cpu);
	unsigned int words = snap->words;
	u64 copied;

	while (likely((head & WF_HEAD_EPOCH) < epoch)) {
		wf_straight_move(copy, wf_row_counts(rows, words, depth), words);
		if (unlikely(head & WF_HEAD_STEP))
			wf_take_back(per_cpu_ptr(&wf_undo_notes, cpu)->at + depth, copy, words);
		copied = head;
		/* Pairs with the stores of counts, and with the barrier that ends an add. */
		head = wf_tag_link_again(&rows->head[depth]);
		if (likely(head == copied))
			return copy;
	}
	if ((head & (WF_HEAD_ASIDE | WF_HEAD_EPOCH)) != (WF_HEAD_ASIDE | epoch))
		return NULL;
	return wf_row_aside(rows, words, depth);
}

/* False if @epoch has been closed.  Once it has, @sum may be anything. */
static bool sum_before(const struct wf_percpu_snapshot *snap, u64 epoch, atomic64_t *sum,
		       atomic64_t *copy)
{
	struct wf_walk walk = wf_walk(snap->members);
	unsigned int i, depth, words = snap->words;
	const atomic64_t *counts;

	for (i = 0; i < words; i++)
		atomic64_set(&sum[i], 0);
	while (wf_walk_next(&walk)) {
		const struct wf_rows *rows = wf_rows_of(snap, walk.cpu);

		for (depth = 0; depth < WF_NESTING_MAX; depth++) {
			/* Pairs with each store of a head: see the counts that go with it. */
			u64 head = atomic64_read_acquire(&rows->head[depth]);

			if (!head)
				continue;
			counts = counts_before(snap, epoch, walk.cpu, depth, head, copy);
			if (unlikely(!counts))
				return false;
			for (i = 0; i < words; i++)
				atomic64_set(&sum[i], (u64)atomic64_read(&sum[i]) +
						      atomic64_read(&counts[i]));
		}
	}
	return true;
}

/* The last epoch to be closed, and a @link to its totals.  False if one was closed meanwhile. */
static bool last_closed(struct wf_percpu_snapshot *snap, u64 *epoch, u64 *link)
{
	*link = wf_tag_link(&snap->result.tag);
	*epoch = atomic64_read(&wf_slim_words(&snap->result, *link)[snap->words]);
	return wf_tag_valid(&snap->result.tag, *link);
}

/* Whether @epoch, which the caller has seen opened, has yet to be closed by replacing @link. */
bool wf_totals_are_open(struct wf_percpu_snapshot *snap, u64 epoch, u64 *link)
{
	u64 closed;

	return last_closed(snap, &closed, link) && closed < epoch;
}

/* See to it that @epoch, which is open, is closed. */
void wf_totals_close(struct wf_percpu_snapshot *snap, u64 epoch, u64 link, unsigned int me)
{
	struct wf_slim *result = &snap->result;
	struct wf_desk *desk = wf_own_desk(result->depot, me);
	atomic64_t *sum;

	/* Pairs with the barrier in end_add(). */
	smp_mb();
	/* Nobody gives orders here. */
	if (wf_slim_has_requests(result) && wf_slim_serve(result, link, me) < 0)
		return;
	sum = wf_slim_open(result, desk->spare);
	if (!sum_before(snap, epoch, sum, wf_slim_note(result, me)))
		return;
	atomic64_set(&sum[snap->words], epoch);
	wf_slim_commit(result, link, desk, desk->spare);
}

/* See to it that one more epoch is closed.  Returns whether we also opened it. */
static bool close_next(struct wf_percpu_snapshot *snap, unsigned int me)
{
	u64 epoch, link;
	s64 closed;
	bool opened;

	if (!last_closed(snap, &epoch, &link))
		return false;
	closed = epoch++;
	/* Pairs with the load in catch_up(): see the last epoch closed. */
	opened = atomic64_read(&snap->epoch) == closed &&
		 atomic64_try_cmpxchg_release(&snap->epoch, &closed, epoch);
	wf_totals_close(snap, epoch, link, me);
	return opened;
}

/* The totals as they were when some epoch opened during the call. */
void wf_totals_read(struct wf_percpu_snapshot *snap, unsigned int me, u64 *values)
{
	struct wf_slim *result = &snap->result;
	bool pinned = wf_section_open();

	/* Pairs with the barrier in wf_totals_close(): a later epoch sees our own last add. */
	if (IS_ENABLED(CONFIG_X86_64))
		smp_mb(); /* On other machines that add has made one. */
	if (!close_next(snap, me))
		close_next(snap, me);
	if (!wf_slim_copy(result, values, snap->words))
		wf_slim_read(result, me, values, snap->words);
	wf_section_close(pinned);
}
