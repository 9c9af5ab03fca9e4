// SPDX-License-Identifier: GPL-2.0
/*
 * Words with a row of counts for each participant, and linearizable totals of them.
 *
 * The epochs are those of the counter's scan.c: a scan opens one and takes effect then, and an
 * update that finds one open first sets its row aside.  That leaves the update that was under way
 * when the epoch opened, which has several words to change and may stop between them.  So an
 * update notes its counts before it changes them, where a scan can find them to put back.  The
 * note belongs to the participant, and serves every snapshot.
 *
 * Four rows that could each be set aside would take 64 bytes a word on every CPU.  Only the
 * first two depths have that room.  An update that is deeper, which takes an interrupt inside a
 * call inside a call, closes the open epoch in place of setting its row aside.  One that is too
 * deep to be a participant has no row, and goes to spill.c.
 *
 * <waitfree/private/rows.h> has the update of a row, sum.c and totals.c the scan, and reset.c the
 * reset.  tests/spin/percpu_snapshot.pml is a model of the first two.  percpu_tso.pml and
 * percpu_rows_tso.pml are of the barriers that x86 does without.
 */
#include <linux/export.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "../core/memory.h"
#include "reset.h"
#include "spill.h"
#include "totals.h"

#define FIRST_EPOCH		(WF_EPOCH_STEP | WF_GENERATION_0)

/* Setting so many words aside costs less than the cache misses that tell if there is a need. */
#define ALWAYS_ASIDE_WORDS	16

static_assert(!offsetof(struct wf_percpu_snapshot, rows));
static_assert(WF_PERCPU_SNAPSHOT_ADD_MAX == WF_CHANGES_MAX);
static_assert(WF_PERCPU_SNAPSHOT_MAX <= 64 * WF_PART_WORDS);
/* The updates that miss an epoch must not bring a row's sequence round to where a sum found it. */
static_assert(2 * (WF_UPDATES_FOR_A_BARRIER + 1) < WF_HEAD_CARRY);

DEFINE_PER_CPU_ALIGNED(struct wf_undo_notes, wf_undo_notes);
EXPORT_PER_CPU_SYMBOL_GPL(wf_undo_notes);

/* Lay out @snap in @base, which is NULL to measure.  Returns the footprint of that block. */
static long layout(struct wf_percpu_snapshot *snap, void *base, unsigned int m)
{
	struct wf_arena arena = { base, offsetof(typeof(*snap), result) + wf_slim_size() };

	snap->members = wf_carve(&arena, 1, sizeof(*snap->members) + wf_members_size());
	snap->nested = wf_carve(&arena, 1, sizeof(*snap->nested) + wf_members_size());
	snap->kinds = wf_carve(&arena, m, sizeof(*snap->kinds));
	snap->area = wf_rows_are_percpu(m) ? NULL :
					     wf_carve(&arena, nr_cpu_ids, sizeof(*snap->area));
	snap->retired = wf_carve(&arena, m, sizeof(*snap->retired));
	snap->taken = wf_carve(&arena, m, sizeof(*snap->taken));
	snap->spill = wf_carve(&arena, wf_spill_words(m), sizeof(*snap->spill));
	return wf_footprint(arena.size);
}

static noinline long block_footprint(unsigned int m)
{
	struct wf_percpu_snapshot plan;

	return layout(&plan, NULL, m);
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
	long own;
	u64 rows;

	if (!m)
		return -EINVAL;
	if (m > WF_PERCPU_SNAPSHOT_MAX)
		return -E2BIG;
	rows = wf_rows_are_percpu(m) ? wf_packed_footprint(wf_rows_size(m)) :
				       wf_areas_footprint(wf_rows_size(m));
	own = wf_footprint_plus(block_footprint(m), rows);
	return own < 0 ? own : own + wf_slim_footprint(m + 1);
}
EXPORT_SYMBOL_GPL(wf_percpu_snapshot_footprint);

static int alloc_parts(struct wf_percpu_snapshot *snap, unsigned int m, gfp_t gfp)
{
	if (snap->area)
		return wf_areas_alloc(snap->area, wf_rows_size(m), gfp) ?:
		       wf_slim_init(&snap->result, m + 1, gfp);
	snap->rows.percpu = wf_packed_alloc(wf_rows_size(m), gfp);
	return snap->rows.percpu ? wf_slim_init(&snap->result, m + 1, gfp) : -ENOMEM;
}

/* Fill in the kinds from a declaration's @extremes, which may be NULL. */
static int mark_extremes(struct wf_percpu_snapshot *snap, const u32 *extremes)
{
	unsigned int i, j;
	bool any = false;
	u8 *kind;

	for (j = 0; extremes && j < WF_CHANGES_MAX; j++) {
		kind = snap->kinds + WF_EXTREME_FIRST(extremes[j]);
		for (i = 0; i < WF_EXTREME_WORDS(extremes[j]); i++) {
			if (kind[i])
				return -EINVAL;
			kind[i] = WF_EXTREME_KIND(extremes[j]);
			any = true;
		}
	}
	if (!any)
		snap->kinds = NULL;
	return 0;
}

static struct wf_percpu_snapshot *create(unsigned int m, const u32 *extremes, gfp_t gfp)
{
	long block, footprint = wf_percpu_snapshot_footprint(m);
	struct wf_percpu_snapshot *snap;

	if (footprint < 0)
		return ERR_PTR(footprint);
	/* The per-CPU allocator has its own limits for a caller that cannot block. */
	if (wf_rows_are_percpu(m))
		footprint -= wf_packed_footprint(wf_rows_size(m));
	block = block_footprint(m);
	snap = wf_alloc_less(footprint, footprint - block, gfp);
	if (IS_ERR(snap))
		return snap;
	layout(snap, snap, m);
	if (mark_extremes(snap, extremes)) {
		kvfree(snap);
		return ERR_PTR(-EINVAL);
	}
	if (alloc_parts(snap, m, gfp)) {
		wf_percpu_snapshot_destroy(snap);
		return ERR_PTR(-ENOMEM);
	}
	snap->words = m;
	mutex_init(&snap->reset_mutex);
	/* No epoch is 0, so that the first update of a row is never up with it. */
	atomic64_set(&snap->rows.epoch, FIRST_EPOCH);
	atomic64_set(&wf_slim_words(&snap->result, atomic64_read(&snap->result.tag))[m],
		     FIRST_EPOCH);
	return snap;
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
	return create(m, NULL, gfp);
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
	free_percpu(snap->rows.percpu);
	kvfree(snap);
}
EXPORT_SYMBOL_GPL(wf_percpu_snapshot_destroy);

int __wf_percpu_snapshot_init(struct wf_percpu_snapshot **snap, unsigned int m,
			      const u32 *extremes, gfp_t gfp)
{
	struct wf_percpu_snapshot *made = create(m, extremes, gfp);

	*snap = IS_ERR(made) ? NULL : made;
	return PTR_ERR_OR_ZERO(made);
}
EXPORT_SYMBOL_GPL(__wf_percpu_snapshot_init);

void __wf_percpu_snapshot_exit(struct wf_percpu_snapshot **snap)
{
	wf_percpu_snapshot_destroy(*snap);
	*snap = NULL;
}
EXPORT_SYMBOL_GPL(__wf_percpu_snapshot_exit);

static void set_aside(atomic64_t *row, unsigned int words)
{
	atomic64_t *counts = wf_row_counts(row, words);
	struct wf_part part;

	for (part = wf_parts(wf_row_parts(row, words)); wf_part_next(&part, words);)
		wf_straight_move(counts + words + part.first, counts + part.first, part.words);
}

/* Make the @row of @me safe to change in the present epoch.  Returns its new head. */
static u64 catch_up(struct wf_percpu_snapshot *snap, atomic64_t *row, unsigned int me)
{
	unsigned int depth = wf_depth_of(me), words = snap->words;
	u64 head, epoch = atomic64_read(&snap->rows.epoch);

	/*
	 * Pairs with the operation that opened the epoch: we see the epoch before it closed, and
	 * the head as the last reset left it.  Also pairs with the load of the epoch that ends a
	 * sum: one that sees our stores below sees this epoch.
	 */
	if (IS_ENABLED(CONFIG_X86_64))
		barrier();
	else
		smp_mb(); /* See above. */
	/*
	 * Pairs with the cmpxchg in take_row(): its copy of the row is complete.
	 * Unchecked: as there.
	 */
	head = atomic64_read_acquire(row);
	if (!head)
		wf_members_join(depth ? snap->nested : snap->members);
	else if (!wf_head_is_current(head, epoch))
		wf_row_renew(snap, row, depth, head);
	head = epoch | (round_down(head, 2) % WF_HEAD_CARRY);
	if (depth >= WF_ASIDE_DEPTHS) {
		wf_totals_close_after(snap, epoch - 1, me);
	} else if (words <= ALWAYS_ASIDE_WORDS || wf_totals_are_open(snap, epoch)) {
		set_aside(row, words);
		head |= WF_HEAD_ASIDE;
	}
	/* Pairs with a scan's loads of it: it sees what we set aside, or the epoch closed. */
	atomic64_set_release(row, head);
	return head;
}

static void update_row(struct wf_percpu_snapshot *snap, const struct wf_changes *changes,
		       unsigned int me)
{
	unsigned int depth = wf_depth_of(me);
	atomic64_t *row = wf_row_of(snap, wf_cpu_of(me), depth);
	u64 head = atomic64_read(row);

	/*
	 * Pairs with the barrier that begins a sum, in place of one in wf_row_end().  A sum
	 * reads the rows of a CPU outermost first, and must not see this update without the last
	 * one to a row that it has passed.  A probe can nest us with no interrupt to drain that.
	 */
	if (IS_ENABLED(CONFIG_X86_64) && depth)
		smp_mb(); /* See above. */
	if (!wf_row_is_ready(&snap->rows, head))
		head = catch_up(snap, row, me);
	wf_row_update(row, head, snap->words, raw_cpu_ptr(&wf_undo_notes)->at + depth, changes);
}

/* Make any update, at any depth. */
void wf_rows_update_slowly(struct wf_percpu_snapshot *snap, const struct wf_changes *changes)
{
	bool pinned = wf_section_begin();
	unsigned int me;

	if (wf_too_deep()) {
		wf_spill_update(snap, changes);
	} else {
		me = wf_enter_at(wf_nesting());
		update_row(snap, changes, me);
		wf_leave(me);
	}
	wf_section_end(pinned);
}
EXPORT_SYMBOL_GPL(wf_rows_update_slowly);

void wf_rows_count_strays(struct wf_percpu_snapshot *snap, unsigned int strays)
{
	atomic64_add(strays, &snap->strays);
}
EXPORT_SYMBOL_GPL(wf_rows_count_strays);

u64 __wf_percpu_snapshot_strays(struct wf_percpu_snapshot *snap)
{
	return atomic64_read(&snap->strays);
}
EXPORT_SYMBOL_GPL(__wf_percpu_snapshot_strays);

/* Returns false if an index is not that of a sum. */
static __always_inline bool list_adds(struct wf_changes *changes, const u8 *kinds,
				      unsigned int words, unsigned int k, const unsigned int *index,
				      const s64 *delta)
{
	unsigned int j;

	changes->count = k;
	changes->extremes = 0;
#pragma GCC unroll 8
	for (j = 0; j < WF_CHANGES_MAX; j++) {
		if (j == k)
			break;
		changes->word[j] = index[j];
		changes->value[j] = delta[j];
		if (unlikely(changes->word[j] >= words || (kinds && kinds[changes->word[j]])))
			return false;
	}
	return true;
}

static noinline int add_slowly(struct wf_percpu_snapshot *snap, unsigned int k,
			       const unsigned int *index, const s64 *delta)
{
	struct wf_changes changes;

	if (!k || k > WF_CHANGES_MAX ||
	    !list_adds(&changes, snap->kinds, snap->words, k, index, delta))
		return -EINVAL;
	if (wf_too_deep())
		return wf_refuse();
	wf_rows_update_slowly(snap, &changes);
	return 0;
}

/* An add to a snapshot of sums, for a constant @k. */
static __always_inline bool try_add(struct wf_percpu_snapshot *snap, unsigned int k,
				    const unsigned int *index, const s64 *delta)
{
	unsigned int words = snap->words;
	struct wf_changes changes = {};

	return list_adds(&changes, NULL, words, k, index, delta) &&
	       wf_rows_try_update(snap, words, &changes);
}

/**
 * wf_percpu_snapshot_add() - add to several words at one moment
 * @snap: the snapshot
 * @k: how many, from 1 to %WF_PERCPU_SNAPSHOT_ADD_MAX
 * @index: which words.  One that is there twice gets both amounts.
 * @delta: what to add to each, of either sign; the words wrap
 *
 * After a CPU's first at each depth it writes only that CPU's memory, unless it interrupts
 * two other calls while a scan is in progress, or meets a reset.  It orders nothing that comes
 * after it.
 *
 * Context: Any.
 * Return: 0, -EINVAL if @k is out of range or an index is not that of a sum, or -EBUSY if nested
 * too deeply.
 */
int wf_percpu_snapshot_add(struct wf_percpu_snapshot *snap, unsigned int k,
			   const unsigned int *index, const s64 *delta)
{
	if (likely(!snap->kinds) &&
	    likely(k == 2 ? try_add(snap, 2, index, delta) :
		   k == 1 ? try_add(snap, 1, index, delta) :
		   k == 3 && try_add(snap, 3, index, delta)))
		return 0;
	return add_slowly(snap, k, index, delta);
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
	if (wf_too_deep())
		return wf_refuse();
	wf_totals_read(snap, (u64 *)values);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_percpu_snapshot_scan);

void __wf_percpu_snapshot_get(struct wf_percpu_snapshot *snap, s64 *values)
{
	if (wf_too_deep())
		wf_totals_read_too_deep(snap, (u64 *)values);
	else
		wf_totals_read(snap, (u64 *)values);
}
EXPORT_SYMBOL_GPL(__wf_percpu_snapshot_get);

/**
 * wf_percpu_snapshot_scan_sleepable() - read all totals, without holding the CPU
 * @snap: the snapshot
 * @values: room for all of its words, which nobody else uses during the call
 *
 * It visits the CPUs with preemption enabled, and offers to reschedule between them.  Preemption is
 * disabled only while it copies the totals for other readers, or from them.  If a reset comes
 * meanwhile it may wait for that to end, and starts again with later resets held off.
 *
 * Context: May sleep.
 */
void wf_percpu_snapshot_scan_sleepable(struct wf_percpu_snapshot *snap, s64 *values)
{
	might_sleep();
	wf_totals_read_sleepable(snap, (u64 *)values);
}
EXPORT_SYMBOL_GPL(wf_percpu_snapshot_scan_sleepable);

/**
 * wf_percpu_snapshot_scan_reset() - read all totals and empty them, at one moment
 * @snap: the snapshot
 * @values: room for all of its words, or NULL
 *
 * Each update is either in @values or left in the snapshot, all of it.  Resets of one snapshot take
 * turns.  Of other calls, only a scan that may sleep ever waits for one.
 *
 * Context: Sleeps for an RCU grace period.
 */
void wf_percpu_snapshot_scan_reset(struct wf_percpu_snapshot *snap, s64 *values)
{
	wf_reset(snap, (u64 *)values);
}
EXPORT_SYMBOL_GPL(wf_percpu_snapshot_scan_reset);
