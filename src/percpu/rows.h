/* SPDX-License-Identifier: GPL-2.0 */
/* The memory of a per-CPU snapshot.  percpu_snapshot.c explains. */
#ifndef _WF_ROWS_H
#define _WF_ROWS_H

#include <waitfree/percpu_snapshot.h>

#include "../core/slim.h"
#include "members.h"

/* The depths whose rows have room to set their counts aside. */
#define WF_ASIDE_DEPTHS		2

/*
 * The head of a row, which is 0 until its first add:
 *
 *	 63      56      55      54                             0
 *	+----------+------------+--------------------------------+
 *	| sequence | set aside? | the epoch that the last add saw |
 *	+----------+------------+--------------------------------+
 *
 * The sequence is odd during an add.
 */
#define WF_EPOCH_BITS		55
#define WF_HEAD_ASIDE		BIT_ULL(WF_EPOCH_BITS)
#define WF_HEAD_EPOCH		(WF_HEAD_ASIDE - 1)
#define WF_HEAD_STEP		(2 * WF_HEAD_ASIDE)

/*
 * One CPU's.  The counts of each of the first depths are followed by what that depth has set
 * aside, so that a scan of a few words finds either in the cache line of the head.
 */
struct wf_rows {
	atomic64_t head[WF_NESTING_MAX];
	atomic64_t word[];
};

/* The words that a participant's add is changing, in any snapshot, and their counts before. */
struct wf_undo {
	atomic_t words;
	atomic_t index[WF_PERCPU_SNAPSHOT_ADD_MAX];
	atomic64_t count[WF_PERCPU_SNAPSHOT_ADD_MAX];
};

struct wf_undo_notes {
	struct wf_undo at[WF_NESTING_MAX];
};

DECLARE_PER_CPU_ALIGNED(struct wf_undo_notes, wf_undo_notes);

struct wf_percpu_snapshot {
	struct wf_rows __percpu *rows;
	void **area;		/* in place of @rows, if they are too large for that */
	struct wf_members *members;
	atomic64_t epoch;	/* the last to be opened */
	unsigned int words;
	unsigned int quick_words;	/* the most that an add to @rows may have */

	struct wf_slim result ____cacheline_aligned;	/* the totals, and then their epoch */
};

static __always_inline struct wf_rows *wf_rows_of(const struct wf_percpu_snapshot *snap,
						  unsigned int cpu)
{
	return unlikely(snap->area) ? snap->area[cpu] : per_cpu_ptr(snap->rows, cpu);
}

static __always_inline atomic64_t *wf_row_counts(struct wf_rows *rows, unsigned int words,
						 unsigned int depth)
{
	return rows->word + (depth + min_t(unsigned int, depth, WF_ASIDE_DEPTHS)) * words;
}

static __always_inline atomic64_t *wf_row_aside(struct wf_rows *rows, unsigned int words,
						unsigned int depth)
{
	return wf_row_counts(rows, words, depth) + words;
}

#endif /* _WF_ROWS_H */
