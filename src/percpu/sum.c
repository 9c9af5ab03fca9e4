// SPDX-License-Identifier: GPL-2.0
/*
 * One pass over the rows of a per-CPU snapshot, which merges their counts from before an epoch.
 *
 * A row that has seen the epoch has set those counts aside.  Any other row still has them, but an
 * update that missed the epoch may change the row while we read it.  So we load its head before
 * and after, and if an update is under way we take the counts that it noted.
 *
 * A shared sum is made in a buffer of slim.c.  It copies a row before it merges it, and so can try
 * that row again.  A private sum is made in the caller's memory, and needs no participant.  It has
 * no room for a copy, so a row that changes makes the whole sum fail.
 */
#include <linux/sched.h>

#include "sum.h"

/* Rows of up to so many words are summed in registers. */
#define NARROW_WORDS	8

/* The functions below take @shared as a constant, and are compiled once for each kind of sum. */
struct sum {
	const struct wf_percpu_snapshot *snap;
	u64 epoch;
	u64 *totals;
	atomic64_t *copy;
	bool may_sleep;
};

/* A copy of a struct wf_undo. */
struct note {
	unsigned int changes;
	u16 word[WF_CHANGES_MAX];
	u64 count[WF_CHANGES_MAX];
};

static __always_inline u64 get_total(const u64 *total, bool shared)
{
	return shared ? atomic64_read((const atomic64_t *)total) : *total;
}

static __always_inline void set_total(u64 *total, bool shared, u64 value)
{
	wf_straight_word(total, shared, &value, false);
}

static __always_inline void merge_word(u64 *total, bool shared, u64 count, bool extreme)
{
	set_total(total, shared, wf_field_merge(get_total(total, shared), count, extreme));
}

/*
 * If the update has ended, the note may belong to a later one, even of another snapshot.  The
 * caller finds that out from the row's head.
 */
static void read_note(struct note *note, unsigned int cpu, unsigned int depth)
{
	const struct wf_undo *undo = per_cpu_ptr(&wf_undo_notes, cpu)->at + depth;
	unsigned int j;
	u64 words = 0;

	for (j = 0; j < WF_CHANGES_MAX; j++) {
		words = j % 4 ? words >> 16 : atomic64_read(&undo->words[j / 4]);
		if (!(u16)words)
			break;
		note->word[j] = words - 1;
		note->count[j] = atomic64_read(&undo->count[j]);
	}
	note->changes = j;
}

/* Word @i of @counts as it was before the update of @note. */
static u64 count_before(const atomic64_t *counts, unsigned int i, const struct note *note)
{
	unsigned int j;

	for (j = 0; j < note->changes; j++)
		if (note->word[j] == i)
			return note->count[j];
	return atomic64_read(&counts[i]);
}

/* Whether the eight words from @i, a multiple of 8, are all sums.  Zeroes follow the array. */
static __always_inline bool are_sums(const u8 *kinds, size_t i)
{
	return !kinds || !*(const u64 *)&kinds[i];
}

/* Take the minima and maxima out of their stored form. */
static __always_inline void flip_extremes(const struct sum *sum, bool shared)
{
	const u8 *kinds = sum->snap->kinds;
	unsigned int i;

	for (i = 0; kinds && i < sum->snap->words; i++) {
		if (i % 8 == 0 && are_sums(kinds, i))
			i += 7;
		else if (kinds[i])
			set_total(&sum->totals[i], shared,
				  wf_field_flip(get_total(&sum->totals[i], shared), kinds[i]));
	}
}

static __always_inline void merge_parts(const struct sum *sum, bool shared,
					const atomic64_t *counts, u64 parts)
{
	const u8 *kinds = sum->snap->kinds;
	u64 *totals = sum->totals;
	struct wf_part part;
	size_t i, j, end;

	for (part = wf_parts(parts); wf_part_next(&part, sum->snap->words);) {
		end = part.first + part.words;
		for (i = part.first; i < end; i += 8) {
			if (likely(i + 8 <= end && are_sums(kinds, i))) {
#pragma GCC unroll 8
				for (j = 0; j < 8; j++)
					merge_word(&totals[i + j], shared,
						   atomic64_read(&counts[i + j]), false);
				continue;
			}
			for (j = i; j < min(i + 8, end); j++)
				merge_word(&totals[j], shared, atomic64_read(&counts[j]),
					   kinds && kinds[j]);
		}
	}
}

/* For a shared sum, copy a row that has not seen the epoch.  For a private one, merge it. */
static __always_inline void read_row(const struct sum *sum, bool shared, const atomic64_t *counts,
				     u64 parts, const struct note *note)
{
	unsigned int i, words = sum->snap->words;
	struct wf_part part;

	if (shared) {
		for (part = wf_parts(parts); wf_part_next(&part, words);)
			wf_straight_move(sum->copy + part.first, counts + part.first, part.words);
		for (i = 0; i < note->changes; i++)
			if (note->word[i] < words)
				atomic64_set(&sum->copy[note->word[i]], note->count[i]);
	} else if (likely(!note->changes)) {
		merge_parts(sum, false, counts, parts);
	} else {
		for (part = wf_parts(parts); wf_part_next(&part, words);)
			for (i = part.first; i < part.first + part.words; i++)
				merge_word(&sum->totals[i], false, count_before(counts, i, note),
					   wf_word_kind(sum->snap, i));
	}
}

/*
 * Merge one row.  Returns false if the sum has failed.
 *
 * Only an update that has missed the epoch sends this round again, three times at most.  After
 * the barrier that began the sum, there is one such update for each barrier that the row has yet
 * to make: see wf_row_end().
 */
static __always_inline bool add_row(const struct sum *sum, bool shared, unsigned int cpu,
				    unsigned int depth)
{
	atomic64_t *row = wf_row_of(sum->snap, cpu, depth);
	unsigned int words = sum->snap->words;
	const atomic64_t *counts = wf_row_counts(row, words);
	/* Pairs with each store of a head: we see the counts that go with it. */
	u64 parts, seen, head = atomic64_read_acquire(row);
	struct note note;

	for (;;) {
		if (!wf_head_is_current(head, sum->epoch))
			return true;
		parts = wf_row_parts(row, words);
		if (head >= sum->epoch)
			break;
		note.changes = 0;
		if (unlikely(head & WF_HEAD_BUSY))
			read_note(&note, cpu, depth);
		read_row(sum, shared, counts, parts, &note);
		seen = head;
		/* Pairs with the stores of counts, and with the barrier that ends an update. */
		head = wf_tag_link_again(row);
		if (likely(head == seen)) {
			if (shared)
				merge_parts(sum, true, sum->copy, parts);
			return true;
		}
		if (!shared)
			return false;
	}
	/* A row that has set nothing aside for this epoch has seen it closed. */
	if (round_down(head, WF_HEAD_ASIDE) != (sum->epoch | WF_HEAD_ASIDE))
		return false;
	merge_parts(sum, shared, counts + words, parts);
	return true;
}

/* The rows of depth 0 of one word of members, and the totals of those that have been merged. */
struct narrow {
	atomic64_t __percpu *rows;
	u64 epoch;
	unsigned long first;
	unsigned int extremes;		/* a bit for each word */
	u64 totals[NARROW_WORDS];
};

static __always_inline void merge_narrow(u64 *totals, const atomic64_t *counts, unsigned int words,
					 unsigned int extremes)
{
	unsigned int i;

#pragma GCC unroll 8
	for (i = 0; i < words; i++)
		totals[i] = wf_field_merge(totals[i], atomic64_read(&counts[i]), extremes >> i & 1);
}

/*
 * Merge the rows of @cpus that need no care, and return the other CPUs.  If a row changes while we
 * read it, which is rare, we merge none.
 */
static __always_inline u64 add_narrow_as(struct narrow *narrow, u64 cpus, unsigned int words,
					 unsigned int extremes)
{
	u64 epoch = narrow->epoch, unusual = WF_HEAD_BUSY | (~epoch & WF_GENERATIONS);
	u64 head, left, carried, others = 0, totals[NARROW_WORDS] = {};
	atomic64_t __percpu *rows = narrow->rows;
	unsigned long cpu, end, first = narrow->first;
	const atomic64_t *row;
	unsigned int i;

#pragma GCC unroll 8
	for (i = 0; i < words; i++)
		totals[i] = narrow->totals[i];
	/* Each turn takes a run of neighbours, as that needs no search for each of them. */
	for (left = cpus; left; left &= carried) {
		carried = left + (left & -left);
		end = first + (carried ? __ffs64(carried) : 64);
#pragma GCC unroll 2
		for (cpu = first + __ffs64(left); cpu < end; cpu++) {
			row = per_cpu_ptr(rows, cpu);
			/* Pairs with each store of a head: we see the counts that go with it. */
			head = atomic64_read_acquire(row);
			if (likely(head < epoch) && likely(!(head & unusual))) {
				merge_narrow(totals, row + 1, words, extremes);
				if (unlikely(!wf_tag_valid(row, head)))
					return cpus;
			} else if (round_down(head, WF_HEAD_ASIDE) == (epoch | WF_HEAD_ASIDE)) {
				merge_narrow(totals, row + 1 + words, words, extremes);
			} else {
				others |= BIT_ULL(cpu % 64);
			}
		}
	}
#pragma GCC unroll 8
	for (i = 0; i < words; i++)
		narrow->totals[i] = totals[i];
	return others;
}

/* Each length of a row of sums has a loop of its own, which keeps the totals in registers. */
static noinline u64 add_narrow(struct narrow *narrow, u64 cpus, unsigned int words)
{
	static_assert(NARROW_WORDS == 8);
	switch (narrow->extremes ? 0 : words) {
	case 1: return add_narrow_as(narrow, cpus, 1, 0);
	case 2: return add_narrow_as(narrow, cpus, 2, 0);
	case 3: return add_narrow_as(narrow, cpus, 3, 0);
	case 4: return add_narrow_as(narrow, cpus, 4, 0);
	case 5: return add_narrow_as(narrow, cpus, 5, 0);
	case 6: return add_narrow_as(narrow, cpus, 6, 0);
	case 7: return add_narrow_as(narrow, cpus, 7, 0);
	case 8: return add_narrow_as(narrow, cpus, 8, 0);
	}
	return add_narrow_as(narrow, cpus, min_t(unsigned int, words, NARROW_WORDS),
			     narrow->extremes);
}

/* Merge the rows of @members from depth @from up to @to. */
static __always_inline bool add_rows(const struct sum *sum, bool shared, struct narrow *narrow,
				     const struct wf_members *members, unsigned int from,
				     unsigned int to)
{
	struct wf_walk walk = wf_walk(members);
	unsigned int depth;

	while (wf_walk_word(&walk)) {
		if (narrow) {
			narrow->first = walk.first;
			walk.cpus = add_narrow(narrow, walk.cpus, sum->snap->words);
		}
		do {
			if (!shared && sum->may_sleep)
				cond_resched();
			if (!wf_walk_bit(&walk))
				break;
			for (depth = from; depth < to; depth++)
				if (unlikely(!add_row(sum, shared, walk.cpu, depth)))
					return false;
		} while (walk.cpus);
	}
	return true;
}

static __always_inline bool add_all(const struct sum *sum, bool shared)
{
	const struct wf_percpu_snapshot *snap = sum->snap;
	struct narrow narrow = { snap->rows.percpu, sum->epoch };
	unsigned int i, words = snap->words;
	bool is_narrow = words <= NARROW_WORDS;
	u64 *totals = sum->totals;

	for (i = 0; is_narrow && snap->kinds && i < words; i++)
		narrow.extremes |= !!snap->kinds[i] << i;
#pragma GCC unroll 4
	for (i = 0; i < words; i++)
		set_total(&totals[i], shared, 0);
	/* On x86 the nested rows must come last: see update_row(). */
	if (!add_rows(sum, shared, is_narrow ? &narrow : NULL, snap->members, 0, 1) ||
	    !add_rows(sum, shared, NULL, snap->nested, 1, WF_NESTING_MAX))
		return false;
	for (i = 0; is_narrow && i < words; i++)
		merge_word(&totals[i], shared, narrow.totals[i], narrow.extremes >> i & 1);
	flip_extremes(sum, shared);
	/*
	 * Pairs with the barrier in catch_up().  A row that has seen a later epoch may have
	 * overwritten what it had set aside, or have been emptied.
	 */
	return wf_tag_valid(&snap->rows.epoch, sum->epoch);
}

/*
 * Fill @totals with those from before @epoch, using @copy as room for one row.  The caller has made
 * a full barrier since it saw the epoch.  Returns false only if the epoch has been closed or a
 * later one has been opened, and @totals may then be anything.
 */
bool wf_sum_shared(const struct wf_percpu_snapshot *snap, u64 epoch, atomic64_t *totals,
		   atomic64_t *copy)
{
	const struct sum sum = { snap, epoch, (u64 *)totals, copy };

	return add_all(&sum, true);
}

/* The same, but this also fails if it meets an update that has missed the epoch. */
bool wf_sum_private(const struct wf_percpu_snapshot *snap, u64 epoch, u64 *totals, bool may_sleep)
{
	const struct sum sum = { snap, epoch, totals, .may_sleep = may_sleep };

	return add_all(&sum, false);
}
