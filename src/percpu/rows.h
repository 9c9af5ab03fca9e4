/* SPDX-License-Identifier: GPL-2.0 */
/* The memory of a per-CPU snapshot.  percpu_snapshot.c explains. */
#ifndef _WF_ROWS_H
#define _WF_ROWS_H

#include <linux/mutex.h>
#include <waitfree/percpu_snapshot.h>

#include "../core/slim.h"
#include "members.h"

#define WF_GENERATIONS		(WF_GENERATION_0 | WF_GENERATION_1)

/* The head of a row whose counts a reset has taken, and of one whose owner is handing them over. */
#define WF_HEAD_TAKEN		WF_GENERATIONS
#define WF_HEAD_RETIRING	(WF_HEAD_TAKEN | WF_HEAD_BUSY)

struct wf_percpu_snapshot {
	struct wf_rows rows;
	void **area;			/* in place of @rows.percpu, if the rows are too large */
	struct wf_members *members;	/* the CPUs that have used their row of depth 0 */
	struct wf_members *nested;	/* those that have used any other */
	u8 *kinds;			/* of each word, or NULL if all are sums */
	unsigned int words;
	atomic_t deep;			/* see spill.h */

	atomic64_t *spill;		/* see spill.c */
	atomic64_t *retired;		/* what a reset is clearing: see reset.c */
	u64 *taken;			/* a reset's copy of one row */
	struct mutex reset_mutex;	/* held by a reset, or by a get that one has spoiled */
	atomic_t resets;		/* how many have begun */
	atomic64_t strays;

	struct wf_slim result ____cacheline_aligned;	/* the totals, and then their epoch */
};

static __always_inline atomic64_t *wf_row_of(const struct wf_percpu_snapshot *snap,
					     unsigned int cpu, unsigned int depth)
{
	atomic64_t *rows = unlikely(snap->area) ? snap->area[cpu] :
						  per_cpu_ptr(snap->rows.percpu, cpu);

	return rows + wf_row_start(snap->words, depth);
}

static __always_inline unsigned int wf_word_kind(const struct wf_percpu_snapshot *snap,
						 unsigned int word)
{
	return snap->kinds ? snap->kinds[word] : WF_FIELD_SUM;
}

static __always_inline u64 wf_head_epoch(u64 head)
{
	return round_down(head, WF_GENERATION_0);
}

/* Whether the row of @head has counts of the generation of @epoch. */
static __always_inline bool wf_head_is_current(u64 head, u64 epoch)
{
	return !((head ^ epoch) & WF_GENERATIONS);
}

/* Whether it has counts of the other generation. */
static __always_inline bool wf_head_is_old(u64 head, u64 epoch)
{
	return wf_head_is_current(head, ~epoch);
}

/* A bit for each part of @row that may not be all 0, in its counts or in what it has set aside. */
static __always_inline u64 wf_row_parts(const atomic64_t *row, unsigned int words)
{
	return wf_row_is_wide(words) ? atomic64_read(&row[1]) : 1;
}

/* A run of @words words from word @first, and the parts that are left after it. */
struct wf_part {
	unsigned int first, words;
	u64 left;
};

static __always_inline bool wf_part_next(struct wf_part *part, unsigned int words)
{
	if (!part->left)
		return false;
	part->first = __ffs64(part->left) * WF_PART_WORDS;
	part->words = min_t(unsigned int, words - part->first, WF_PART_WORDS);
	part->left &= part->left - 1;
	return true;
}

static __always_inline struct wf_part wf_parts(u64 parts)
{
	return (struct wf_part){ .left = parts };
}

#endif /* _WF_ROWS_H */
