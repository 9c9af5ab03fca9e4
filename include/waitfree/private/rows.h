/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The rows of a per-CPU snapshot, and the update of one.  src/percpu/percpu_snapshot.c explains.
 *
 * A row belongs to one participant.  It is an array of words: the head, a map of the parts in use
 * if the row is wide, the counts, and at the first two depths room to set the counts aside.
 */
#ifndef _WAITFREE_PRIVATE_ROWS_H
#define _WAITFREE_PRIVATE_ROWS_H

#include <linux/bits.h>
#include <waitfree/private/changes.h>
#include <waitfree/private/grace.h>
#include <waitfree/private/participant.h>

/*
 * The head of a row, which is 0 until its first update:
 *
 *	 63            11 10         9       8       7   6        0
 *	+----------------+------------+------------+---+----------+
 *	|  epoch number  | generation | set aside? | 0 | sequence |
 *	+----------------+------------+------------+---+----------+
 *
 * The first two fields are the epoch that the row's last update saw.  Generations alternate, and
 * each has a bit of its own.  The sequence is odd during an update, and its carry is dropped.
 */
#define WF_HEAD_BUSY		1ULL
#define WF_HEAD_CARRY		BIT_ULL(7)
#define WF_HEAD_ASIDE		BIT_ULL(8)
#define WF_GENERATION_0		BIT_ULL(9)
#define WF_GENERATION_1		BIT_ULL(10)
#define WF_EPOCH_STEP		BIT_ULL(11)

/* On x86 a row makes a barrier after so many updates. */
#define WF_UPDATES_FOR_A_BARRIER 16

/* The depths whose rows have room to set their counts aside. */
#define WF_ASIDE_DEPTHS		2

/* A row of more words than this is wide, and has a bit for each part of so many. */
#define WF_PART_WORDS		64

/* The most that the per-CPU allocator gives. */
#define WF_PERCPU_BYTES_MAX	(32 * 1024)

/* What an inline update needs of a struct wf_percpu_snapshot, which starts with this. */
struct wf_rows {
	atomic64_t __percpu *percpu;	/* the rows of each CPU, unless they are too large */
	atomic64_t epoch;		/* the last to be opened */
};

/* The words that a participant's update is changing, in any snapshot, and their counts before. */
struct wf_undo {
	atomic64_t words[WF_CHANGES_MAX / 4];	/* 16 bits of each index plus 1, ended by a 0 */
	atomic64_t count[WF_CHANGES_MAX];
};

struct wf_undo_notes {
	struct wf_undo at[WF_NESTING_MAX];
};

DECLARE_PER_CPU_ALIGNED(struct wf_undo_notes, wf_undo_notes);

struct wf_percpu_snapshot;

void wf_rows_update_slowly(struct wf_percpu_snapshot *snap, const struct wf_changes *changes);
void __cold wf_rows_count_strays(struct wf_percpu_snapshot *snap, unsigned int strays);

static __always_inline bool wf_row_is_wide(unsigned int words)
{
	return words > WF_PART_WORDS;
}

/* The words that come before the row of @depth, among those of one CPU. */
static __always_inline unsigned int wf_row_start(unsigned int words, unsigned int depth)
{
	return depth * (1 + wf_row_is_wide(words) + words) +
	       (depth < WF_ASIDE_DEPTHS ? depth : WF_ASIDE_DEPTHS) * words;
}

static __always_inline size_t wf_rows_size(unsigned int words)
{
	return wf_row_start(words, WF_NESTING_MAX) * sizeof(atomic64_t);
}

static __always_inline bool wf_rows_are_percpu(unsigned int words)
{
	return wf_rows_size(words) <= WF_PERCPU_BYTES_MAX;
}

static __always_inline atomic64_t *wf_row_counts(atomic64_t *row, unsigned int words)
{
	return row + 1 + wf_row_is_wide(words);
}

/* An update's load of the epoch.  With WF_HAS_RCSC it completes the barrier of wf_row_end(). */
static __always_inline u64 wf_rows_epoch(const struct wf_rows *rows)
{
	return wf_load_rcsc(atomic64_read, &rows->epoch);
}

/* Whether the row of @head has seen the present epoch. */
static __always_inline bool wf_row_is_ready(const struct wf_rows *rows, u64 head)
{
	return likely((head ^ wf_rows_epoch(rows)) < WF_GENERATION_0);
}

static __always_inline void wf_row_end(atomic64_t *row, u64 head)
{
	/* Pairs with a scan's loads of the head: it sees the counts, and what came before them. */
	atomic64_set_release(row, head);
	/*
	 * Pairs with the barrier that begins a sum.  If an update that comes after this one misses
	 * an epoch, then the sum for that epoch sees this one.  On x86 that holds anyway for any
	 * update that can tell, bar a nested one, which has its own barrier.  There this
	 * limits how many of ours can be on their way to memory.  That bounds a scan's copies of
	 * the row, and keeps the sequence from wrapping during one.
	 *
	 * On arm64 the release and the first load of our next update or scan are that barrier.
	 * The tests named rows-* in tests/litmus/arm64 check that.
	 */
	if (WF_HAS_RCSC)
		return;
	if (!IS_ENABLED(CONFIG_X86_64) || unlikely(!(head % (2 * WF_UPDATES_FOR_A_BARRIER))))
		smp_mb(); /* See above. */
}

/* Make @changes to a @row whose @head is ready.  With constant changes it is a straight line. */
static __always_inline void wf_row_update(atomic64_t *row, u64 head, unsigned int words,
					  struct wf_undo *undo, const struct wf_changes *changes)
{
	u64 count, noted[WF_CHANGES_MAX / 4] = {}, parts = 0;
	atomic64_t *word, *counts = wf_row_counts(row, words);
	unsigned int j;

#pragma GCC unroll 8
	for (j = 0; j < WF_CHANGES_MAX; j++) {
		if (j == changes->count)
			break;
		atomic64_set(&undo->count[j], atomic64_read(&counts[changes->word[j]]));
		noted[j / 4] |= (changes->word[j] + 1ULL) << (j % 4 * 16);
		parts |= BIT_ULL(changes->word[j] / WF_PART_WORDS);
	}
	atomic64_set(&undo->words[0], noted[0]);
	if (changes->count >= 4)
		atomic64_set(&undo->words[1], noted[1]);
	if (wf_row_is_wide(words))
		atomic64_set(&row[1], atomic64_read(&row[1]) | parts);
	/* Pairs with a scan's loads of the head: if it sees the head odd, it sees the note. */
	atomic64_set_release(row, head + 1);
#pragma GCC unroll 8
	for (j = 0; j < WF_CHANGES_MAX; j++) {
		if (j == changes->count)
			break;
		word = &counts[changes->word[j]];
		/* It is loaded again, since an update may name a word twice. */
		count = wf_field_merge(atomic64_read(word), changes->value[j],
				       changes->extremes >> j & 1);
		/* Pairs with the barrier after a scan's copy: it then sees that the head moved. */
		atomic64_set_release(word, count);
	}
	wf_row_end(row, (head + 2) & ~WF_HEAD_CARRY);
}

/* Update the row of depth 0, unless the call is nested or the row must first catch up. */
static __always_inline bool wf_rows_try_update(struct wf_percpu_snapshot *snap, unsigned int words,
					       const struct wf_changes *changes)
{
	struct wf_rows *rows = (struct wf_rows *)snap;
	unsigned int me;
	atomic64_t *row;
	u64 head;

	if (unlikely(!wf_rows_are_percpu(words) || wf_nesting()))
		return false;
	me = wf_enter_at(0);
	row = raw_cpu_ptr(rows->percpu);
	head = atomic64_read(row);
	/* A reset waits for updates as RCU readers. */
	if (unlikely(!wf_rcu_sees_caller() || !wf_row_is_ready(rows, head))) {
		wf_leave(me);
		return false;
	}
	wf_row_update(row, head, words, raw_cpu_ptr(&wf_undo_notes)->at, changes);
	wf_leave(me);
	return true;
}

/* Only a copy of @changes has its address taken, so that they can stay in registers. */
static __always_inline void wf_rows_update_by_copy(struct wf_percpu_snapshot *snap,
						   const struct wf_changes *changes)
{
	struct wf_changes copy;
	unsigned int j;

	copy.count = changes->count;
	copy.extremes = changes->extremes;
#pragma GCC unroll 8
	for (j = 0; j < WF_CHANGES_MAX; j++) {
		if (j == changes->count)
			break;
		copy.word[j] = changes->word[j];
		copy.value[j] = changes->value[j];
	}
	wf_rows_update_slowly(snap, &copy);
}

static __always_inline void wf_rows_update(struct wf_percpu_snapshot *snap, unsigned int words,
					   const struct wf_changes *changes)
{
	if (unlikely(!wf_rows_try_update(snap, words, changes)))
		wf_rows_update_by_copy(snap, changes);
}

#endif /* _WAITFREE_PRIVATE_ROWS_H */
