/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the parts of wf_multi share.  Documentation/multi.rst has the algorithm.
 *
 * A word's cell, and a participant's record of its operation, are each a wide LL/SC
 * variable.  Nobody posts a request for one.  A load that fails has seen a store that
 * was made for a neighbour, and help.c says why there are only so many of those.
 */
#ifndef _WF_MULTI_STATE_H
#define _WF_MULTI_STATE_H

#include <waitfree/multi.h>

#include "../core/wide.h"

/* Variables are numbered this far apart, so that each tag has a cache line. */
#define WF_SPACING	(SMP_CACHE_BYTES / sizeof(atomic64_t))
#define WF_WORDS_OF(type) DIV_ROUND_UP(sizeof(type), sizeof(u64))

/* An oid names one attempt.  It is a count, and below that the participant plus 1. */
#define WF_OID_STEP	BIT_ULL(16)

/* What an operation must know of, to colour itself and its parent.  See colour.c. */
#define WF_ANCESTORS	11

/* Which of a level's two markers holds its lock. */
enum wf_locked_by { WF_UNLOCKED, WF_LOCKED_BY_PARENT, WF_LOCKED_BY_CHILD };

/* One level of the recursion at one word.  @child is the value of the level below. */
struct wf_cell_level {
	u64 parent;			/* the oid whose highest word this is */
	u64 child;			/* the oid of which it is a lower word */
	u16 ancestors[WF_ANCESTORS];	/* of @parent, if @sealed */
	u8 sealed;			/* it is a root, and nobody may mark @child */
	u8 lock;			/* an enum wf_locked_by */
};

struct wf_cell_head {
	u64 value;
	u64 depth;	/* levels that are stored; the rest are zeroes */
	u64 claim;	/* the oid of a short operation; only if there are no levels */
	u64 pending;	/* the value if that commits */
};

/* A word of the array, with the marks and locks that are on it. */
struct wf_cell {
	struct wf_cell_head head;
	struct wf_cell_level level[WF_MULTI_MAX];
};

/* In the order in which an attempt goes through them, from its deepest level up. */
enum wf_phase {
	WF_PHASE_DONE,
	WF_PHASE_WAIT,
	WF_PHASE_MARK,
	WF_PHASE_RETREAT,
	WF_PHASE_DECIDE,
	WF_PHASE_LOCK,
	WF_PHASE_RELEASE,
};

/* An attempt, for as long as it is not past this phase of this level. */
struct wf_blocker {
	u64 oid;
	u32 level;
	u32 phase;
};

struct wf_record {
	struct wf_blocker now;
	struct wf_blocker blocker;	/* what it failed at; 0 if it has not */
	u16 ancestors[WF_ANCESTORS];
	u16 k;
	u32 index[WF_MULTI_MAX];	/* ascending; a level has all but that many last */
	u8 position[WF_MULTI_MAX];	/* of each in the caller's order */
	s64 status;
	wf_multi_fn fn;
	union {
		u64 arg[WF_MULTI_ARG_MAX / sizeof(u64)];
		struct {		/* once it has been executed */
			u64 old[WF_MULTI_MAX];
			u64 new[WF_MULTI_MAX];
		};
	};
} __aligned(sizeof(u64));

/* A call whose arguments have been checked.  With no @fn it is a read. */
struct wf_multi_request {
	unsigned int k;
	const unsigned int *index;
	wf_multi_fn fn;
	const void *arg;
	size_t arg_size;
	u64 old[WF_MULTI_MAX];
	int status;
};

/* The argument of wf_swap_words() is one of these for each word. */
struct wf_swap {
	u64 expected;
	u64 desired;
};

static_assert(WF_MULTI_MAX * sizeof(struct wf_swap) <= WF_MULTI_ARG_MAX);

struct wf_multi_desk {
	atomic64_t verdict;	/* of its latest short operation */
	atomic64_t finished;	/* the last oid of its latest operation that has ended */
	atomic_t unlisted[WF_MULTI_MAX]; /* each word whose list it found full, plus 1; then 0 */

	/* The rest is private, and is here to spare the stack. */
	u64 claims;
	struct wf_multi_request request;
	/* Of whichever operation it is working on. */
	u64 link;
	u64 seen[WF_MULTI_MAX];
	struct wf_record record, other;
	struct wf_cell cell;
} ____cacheline_aligned;

/* What an operation adds to the count of a word, if it has a slot there and if not. */
#define WF_LISTED	1
#define WF_UNLISTED	65536U

static_assert(WF_CPUS_MAX * WF_NESTING_MAX < WF_UNLISTED);

/* The operations that are active on one word. */
struct wf_enrolled {
	atomic_t count;
	atomic_t slot[];	/* a participant plus 1, or 0 */
};

struct wf_multi {
	unsigned int words, callers;
	unsigned int callers_size;
	bool limited;			/* a full list refuses a caller */
	void *active;
	struct wf_multi_desk __percpu *desks;	/* one for each depth */
	struct wf_wide cells, records;
};

static inline unsigned int wf_oid_owner(u64 oid)
{
	return (oid & (WF_OID_STEP - 1)) - 1;
}

static inline struct wf_multi_desk *wf_multi_desk_of(const struct wf_multi *multi,
						     unsigned int participant)
{
	return per_cpu_ptr(multi->desks, wf_cpu_of(participant)) + wf_depth_of(participant);
}

static inline struct wf_enrolled *wf_enrolled_at(const struct wf_multi *multi, unsigned int index)
{
	return multi->active + (size_t)index * multi->callers_size;
}

#endif /* _WF_MULTI_STATE_H */
