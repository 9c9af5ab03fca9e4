// SPDX-License-Identifier: GPL-2.0
/*
 * Words with a row of counts for each participant, and linearizable totals of them.
 *
 * The epochs are those of the counter's scan.c: a scan opens one and takes effect then, and an
 * add that finds one open first sets its row aside.  That leaves the add that was under way
 * when the epoch opened, which has several words to change and may stop between them.  So an
 * add notes each count before it changes it, where a scan can find it to put back.  The
 * note belongs to the participant, and serves every snapshot.
 *
 * Four rows that could each be set aside would take 64 bytes a word on every CPU.  Only the
 * first two depths have that room.  An add that is deeper, which takes an interrupt inside a
 * call inside a call, closes the open epoch in place of setting its row aside.
 *
 * tests/spin/percpu_snapshot.pml is a model of this.  percpu_tso.pml and percpu_rows_tso.pml
 * are of the barriers that x86 does without.
 */
#include <linux/export.h>
#include <linux/overflow.h>
#include <linux/slab.h>

#include "../core/memory.h"
#include "totals.h"

/* On x86 a row makes a barrier after so many adds. */
#define ADDS_FOR_A_BARRIER	16
#define BETWEEN_BARRIERS	((2 * ADDS_FOR_A_BARRIER - 1) * WF_HEAD_STEP)

/* Setting so many words aside costs less than the cache misses that tell if there is a need. */
#define ALWAYS_ASIDE_WORDS	16

/* The most that the per-CPU allocator gives. */
#define PERCPU_BYTES_MAX	(32 * 1024)

DEFINE_PER_CPU_ALIGNED(struct wf_undo_notes, wf_undo_notes);

static size_t rows_size(unsigned int m)
{
	struct wf_rows *rows;

	return struct_size(rows, word, (WF_NESTING_MAX + WF_ASIDE_DEPTHS) * m);
}

static bool has_areas(unsigned int m)
{
	return rows_size(m) > PERCPU_BYTES_MAX;
}

/* Lay out @snap in @base, which is NULL to measure.  Returns the footprint of that block. */
static long layout(struct wf_percpu_snapshot *snap, void *base, unsigned int m)
{
	struct wf_arena arena = { base, offsetof(typeof(*snap), result) + wf_slim_size() };

	snap->members = wf_carve(&arena, 1, sizeof(*snap->members) + wf_members_size());
	snap->area = has_areas(m) ? wf_carve(&arena, nr_cpu_ids, sizeof(*snap->area)) : NULL;
	return wf_footprint(arena.size);
}

/**
 * wf_percpu_snapshot_footprint() - the memory that wf_percpu_snapshot_create() takes
 * @m: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_percpu_snapshot_footprint(unsigned int m)
{
	struct wf_percpu_snapshot plan;
	long own;
	u64 rows;

	if (!m)
		return -EINVAL;
	if (m > WF_PERCPU_SNAPSHOT_MAX)
		return -E2BIG;
	rows = has_areas(m) ? wf_areas_footprint(rows_size(m)) : wf_packed_footprint(rows_size(m));
	own = wf_footprint_plus(layout(&plan, NULL, m), rows);
	return own < 0 ? own : own + wf_slim_footprint(m + 1);
}
EXPORT_SYMBOL_GPL(wf_percpu_snapshot_footprint);

static int alloc_parts(struct wf_percpu_snapshot *snap, unsigned int m, gfp_t gfp)
{
	if (snap->area)
		return wf_areas_alloc(snap->area, rows_size(m), gfp) ?:
		       wf_slim_init(&snap->result, m + 1, gfp);
	snap->rows = wf_packed_alloc(rows_size(m), gfp);
	return snap->rows ? wf_slim_init(&snap->result, m + 1, gfp) : -ENOMEM;
}

/**
 * wf_percpu_snapshot_create() - create a per-CPU snapshot whose words are all 0
 * @m: how many words, from 1 to %WF_PERCPU_SNAPSHOT_MAX
 * @gfp: allocation flags, which past 128 words may have to allow blocking
 *
 * Context: Any that @gfp suits.
 * Return: The snapshot, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_percpu_snapshot *wf_percpu_snapshot_create(unsigned int m, gfp_t gfp)
{
	long block, footprint = wf_percpu_snapshot_footprint(m);
	struct wf_percpu_snapshot *snap, plan;

	if (footprint < 0)
		return ERR_PTR(footprint);
	/* The per-CPU allocator has its own limits for a caller that cannot block. */
	if (!has_areas(m))
		footprint -= wf_packed_footprint(rows_size(m));
	block = layout(&plan, NULL, m);
	snap = wf_alloc_less(footprint, footprint - block, gfp);
	if (IS_ERR(snap))
		return snap;
	layout(snap, snap, m);
	if (alloc_parts(snap, m, gfp)) {
		wf_percpu_snapshot_destroy(snap);
		return ERR_PTR(-ENOMEM);
	}
	snap->words = m;
	snap->quick_words = snap->rows ? WF_PERCPU_SNAPSHOT_ADD_MAX : 0;
	/* No epoch is 0, so that the first add to a row is never up with it. */
	atomic64_set(&snap->epoch, 1);
	atomic64_set(&wf_slim_words(&snap->result, atomic64_read(&snap->result.tag))[m], 1);
	return snap;
}
EXPORT_SYMBOL_GPL(wf_percpu_snapshot_create);

/**
 * wf_percpu_snapshot_destroy() - free a per-CPU snapshot that nobody is using
 * @snap: the snapshot, or NULL or an ERR_PTR()
 *
 * Context: May sleep.  If it was created with flags that do not, that of free_percpu().
 */
void wf_percpu_snapshot_destroy(struct wf_percpu_snapshot *snap)
{
	if (IS_ERR_OR_NULL(snap))
		return;
	wf_slim_destroy(&snap->result);
	if (snap->area)
		wf_areas_free(snap->area);
	free_percpu(snap->rows);
	kvfree(snap);
}
EXPORT_SYMBOL_GPL(wf_percpu_snapshot_destroy);

/* Whether the row of @head has seen the present epoch. */
static __always_inline bool is_ready(const struct wf_percpu_snapshot *snap, u64 head)
{
	return likely(!((head ^ atomic64_read(&snap->epoch)) << (64 - WF_EPOCH_BITS)));
}

/* Make the row of @me safe to change in the present epoch.  Returns its new head. */
static u64 catch_up(struct wf_percpu_snapshot *snap, struct wf_rows *rows, unsigned int me,
		    u64 head)
{
	unsigned int depth = wf_depth_of(me), words = snap->words;
	/* Pairs with the cmpxchg that opened it: see the epoch before closed. */
	u64 link, epoch = atomic64_read_acquire(&snap->epoch);
	bool pinned = wf_section_open();

	if (!head)
		wf_members_join(snap->members);
	head = round_down(head, WF_HEAD_STEP) | epoch;
	if (depth >= WF_ASIDE_DEPTHS) {
		if (wf_totals_are_open(snap, epoch, &link))
			wf_totals_close(snap, epoch, link, me);
	} else if (words <= ALWAYS_ASIDE_WORDS || wf_totals_are_open(snap, epoch, &link)) {
		wf_straight_move(wf_row_aside(rows, words, depth),
				 wf_row_counts(rows, words, depth), words);
		head |= WF_HEAD_ASIDE;
	}
	wf_section_close(pinned);
	/* Pairs with a scan's loads of it: see what we set aside, or the epoch closed. */
	atomic64_set_release(&rows->head[depth], head);
	return head;
}

static __always_inline void end_add(atomic64_t *row_head, u64 head)
{
	/* Pairs with a scan's loads of it: see the counts, and what came before the add. */
	atomic64_set_release(row_head, head);
	/*
	 * Pairs with the barrier in wf_totals_close().  If an add that comes after this one
	 * misses an epoch, then the scan for it sees this one.  On x86 that holds anyway for any
	 * add that can tell, bar the one that add_slowly() sees to.  There a barrier only limits
	 * how many of ours can still be on their way to memory, and so a scan's copies of the row.
	 */
	if (!IS_ENABLED(CONFIG_X86_64) || unlikely(!(head & BETWEEN_BARRIERS)))
		smp_mb(); /* See above. */
}

/* For an add that has found a bad index after its first.  No scan has counted any of it. */
static noinline int refuse(atomic64_t *row_head, u64 head, atomic64_t *counts, unsigned int words,
			   const struct wf_undo *undo)
{
	wf_take_back(undo, counts, words);
	end_add(row_head, head + 2 * WF_HEAD_STEP);
	return -EINVAL;
}

/* Add to a row whose @head is ready.  The loop is a straight line, left after the last word. */
static __always_inline int add_to_row(atomic64_t *row_head, u64 head, atomic64_t *counts,
				      unsigned int words, struct wf_undo *undo, unsigned int k,
				      const unsigned int *index, const s64 *delta)
{
	unsigned int i, j;
	u64 count;

#pragma GCC unroll 8
	for (j = 0; j < WF_PERCPU_SNAPSHOT_ADD_MAX; j++) {
		i = index[j];
		if (unlikely(i >= words))
			return j ? refuse(row_head, head, counts, words, undo) : -EINVAL;
		count = atomic64_read(&counts[i]);
		atomic_set(&undo->index[j], i);
		atomic64_set(&undo->count[j], count);
		/* Pairs with the load of it in wf_take_back(). */
		atomic_set_release(&undo->words, j + 1);
		/* Pairs with a scan's loads of it: see the note begun. */
		if (!j)
			atomic64_set_release(row_head, head + WF_HEAD_STEP);
		/* Pairs with the barriers after a scan's copy: see the note and the head. */
		atomic64_set_release(&counts[i], count + delta[j]);
		if (j + 1 == k)
			break;
	}
	end_add(row_head, head + 2 * WF_HEAD_STEP);
	return 0;
}

static noinline int add_slowly(struct wf_percpu_snapshot *snap, unsigned int k,
			       const unsigned int *index, const s64 *delta)
{
	struct wf_rows *rows;
	unsigned int depth;
	int err, me;
	u64 head;

	if (!k || k > WF_PERCPU_SNAPSHOT_ADD_MAX)
		return -EINVAL;
	me = wf_enter();
	if (me < 0)
		return me;
	depth = wf_depth_of(me);
	rows = wf_rows_of(snap, wf_cpu_of(me));
	head = atomic64_read(&rows->head[depth]);
	/*
	 * Pairs with the barrier in wf_totals_close(), in place of one in end_add().  A scan
	 * copies the rows of a CPU outermost first, and must not see this add without the last
	 * one to a row that it has passed.  A probe can nest us with no interrupt to drain that.
	 */
	if (IS_ENABLED(CONFIG_X86_64) && depth)
		smp_mb(); /* See above. */
	if (!is_ready(snap, head))
		head = catch_up(snap, rows, me, head);
	err = add_to_row(&rows->head[depth], head, wf_row_counts(rows, snap->words, depth),
			 snap->words, raw_cpu_ptr(&wf_undo_notes)->at + depth, k, index, delta);
	wf_leave(me);
	return err;
}

/**
 * wf_percpu_snapshot_add() - add to several words at one moment
 * @snap: the snapshot
 * @k: how many, from 1 to %WF_PERCPU_SNAPSHOT_ADD_MAX
 * @index: which words.  One that is there twice gets both amounts.
 * @delta: what to add to each, of either sign; the words wrap
 *
 * After a CPU's first at each depth it writes only that CPU's memory, unless it interrupts
 * two other calls while a scan is in progress.  It orders nothing that comes after it.
 *
 * Context: Any.
 * Return: 0, -EINVAL if @k or an index is out of range, or -EBUSY if nested too deeply.
 */
int wf_percpu_snapshot_add(struct wf_percpu_snapshot *snap, unsigned int k,
			   const unsigned int *index, const s64 *delta)
{
	struct wf_rows *rows;
	unsigned int me;
	u64 head;
	int err;

	if (unlikely(k - 1 >= snap->quick_words || wf_nesting()))
		return add_slowly(snap, k, index, delta);
	me = wf_enter_at(0);
	rows = raw_cpu_ptr(snap->rows);
	head = atomic64_read(rows->head);
	if (!is_ready(snap, head)) {
		wf_leave(me);
		return add_slowly(snap, k, index, delta);
	}
	err = add_to_row(rows->head, head, rows->word, snap->words, raw_cpu_ptr(&wf_undo_notes)->at,
			 k, index, delta);
	wf_leave(me);
	return err;
}
EXPORT_SYMBOL_GPL(wf_percpu_snapshot_add);

/**
 * wf_percpu_snapshot_scan() - read all totals as they stood at one moment
 * @snap: the snapshot
 * @values: room for all of its words
 *
 * It visits each CPU that has added once, or twice if it meets another reader, with
 * preemption disabled.  During the call @values may hold totals of several moments, but never
 * the words of another object.
 *
 * Context: Any.
 * Return: 0, or -EBUSY if nested too deeply.
 */
int wf_percpu_snapshot_scan(struct wf_percpu_snapshot *snap, s64 *values)
{
	int me = wf_enter();

	if (me < 0)
		return me;
	wf_totals_read(snap, me, (u64 *)values);
	wf_leave(me);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_percpu_snapshot_scan);
