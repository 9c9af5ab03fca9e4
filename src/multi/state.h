/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the parts of wf_multi share.  Documentation/multi.rst has the algorithm.
 *
 * Each word is an LL/SC variable of word.c, and each participant's record of its operation
 * is a wide one.  Nobody posts a request for a record.  A load that fails has seen a store
 * that was made for a neighbour, and help.c says why there are only so many of those.
 */
#ifndef _WF_MULTI_STATE_H
#define _WF_MULTI_STATE_H

#include <waitfree/multi.h>

#include "../core/wide.h"

/* Records are numbered this far apart, so that each tag has a cache line. */
#define WF_SPACING	(SMP_CACHE_BYTES / sizeof(atomic64_t))
#define WF_WORDS_OF(type) DIV_ROUND_UP(sizeof(type), sizeof(u64))

/* The tries that short.c makes after a call's first, before it takes the paper's path. */
#define WF_POLITE_TRIES		5
#define WF_FORCEFUL_TRIES	4096
/* It stops sooner once so many tries in a row find the same values, or the same rival. */
#define WF_FRUITLESS_TRIES	16

/* An oid names one attempt.  It is a count, and below that the participant plus 1. */
#define WF_OID_STEP	BIT_ULL(16)

/* What an operation must know of, to colour itself and its parent.  See colour.c. */
#define WF_ANCESTORS	11

/* Which of a level's two markers holds its lock. */
enum wf_locked_by { WF_UNLOCKED, WF_LOCKED_BY_PARENT, WF_LOCKED_BY_CHILD };

/*
 * The marks and locks on one word, for each level of the recursion.  A mark is the participant
 * whose operation made it, plus 1.  The rest of what the paper keeps in a word is in that
 * participant's record.
 */
struct wf_marks {
	u16 parent[WF_MULTI_MAX];	/* the operation whose highest word this is */
	u16 child[WF_MULTI_MAX];	/* one of which it is a lower word, or WF_SEALED */
	u8 lock[WF_MULTI_MAX];		/* an enum wf_locked_by */
} __aligned(sizeof(u64));

/* In a child field: the parent marker is a root, and nobody may mark this field. */
#define WF_SEALED	0xffff

static_assert(WF_CPUS_MAX * WF_NESTING_MAX < WF_SEALED);

/* The value of a word that is not at home, with the marks and locks that are on it. */
struct wf_cell {
	atomic64_t value;
	atomic64_t lease;
	atomic_t marked;	/* if not, @marks is not in use */
	atomic64_t marks[WF_WORDS_OF(struct wf_marks)];
} ____cacheline_aligned;

/* Slots in the list of a word, which fill its cache line. */
#define WF_LIST_SLOTS	8

/* A word of the array.  A call that meets nobody touches no other line for it. */
struct wf_multi_word {
	atomic64_t tag;
	atomic64_t settled;	/* the latest claim that has written @value and @cell */
	atomic64_t value;
	atomic_t cell;
	atomic_t enrolled;	/* counts the long operations that are active on it */
	atomic_t list[WF_LIST_SLOTS];	/* some of those: each is a participant plus 1, or 0 */
} ____cacheline_aligned;

/* A word as it is under one tag.  The other fields may be anything once @link is stale. */
struct wf_multi_view {
	u64 link;
	u64 value;
	u64 lease;		/* the latest claim that was allowed to write the word's home */
	unsigned int cell;	/* the cell that the word owns, whether or not it is in use */
	bool marked;		/* that cell is in use, and has marks */
};

/* One word of a short try, as its owner sees it. */
struct wf_try_word {
	struct wf_multi_word *word;
	struct wf_multi_view view;
};

/* One word of a short try, as others see it. */
struct wf_posting {
	atomic64_t old, new;	/* the word's value if the try aborts, and if it commits */
	atomic64_t lease, cell;	/* as in a struct wf_multi_view */

	/* For helpers: the tag of word @index is to go from @link to @claim. */
	atomic64_t index, link, claim;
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
	u64 *old;	/* NULL, or where the caller wants the values that it found */
};

/* The argument of wf_swap_words() is one of these for each word. */
struct wf_swap {
	u64 expected;
	u64 desired;
};

static_assert(WF_MULTI_MAX * sizeof(struct wf_swap) <= WF_MULTI_ARG_MAX);

struct wf_multi_desk {
	atomic64_t verdict;	/* of its latest short try */
	struct wf_posting posting[WF_MULTI_MAX];
	atomic64_t finished;	/* the last oid of its latest operation that has ended */
	atomic_t unlisted[WF_MULTI_MAX]; /* each word whose list it found full, plus 1; then 0 */

	/* The rest is private, and is here to spare the stack. */
	u64 trying;		/* the verdict with which that try began */
	unsigned int spare;	/* the cell that it owns */
	struct wf_multi_request request;
	struct wf_swap swaps[WF_MULTI_MAX];	/* the argument, if that is a compare-and-swap */
	u64 result[WF_MULTI_MAX];	/* the old values of its long operation, while it helps */
	union {
		struct {	/* of a short try */
			struct wf_try_word try[WF_MULTI_MAX];	/* in the order of its claims */
			u64 new[WF_MULTI_MAX];			/* in the caller's order */
		};
		struct {	/* of whichever long operation it is working on */
			u64 link;
			u64 seen[WF_MULTI_MAX];
			struct wf_record record, other;
			struct wf_marks marks;
		};
	};
} ____cacheline_aligned;

/* What an operation adds to the count of a word, if it has a slot there and if not. */
#define WF_LISTED	1
#define WF_UNLISTED	65536U

static_assert(WF_CPUS_MAX * WF_NESTING_MAX < WF_UNLISTED);

struct wf_multi {
	struct wf_multi_word *word;
	struct wf_multi_desk __percpu *desks;	/* one for each depth */
	u64 step;			/* of the sequence in a word's tag */
	unsigned int words;
	unsigned int callers;		/* the most long operations on one word */
	u16 slots;			/* of each list; tests lower this, to fill one */
	u16 polite_tries, forceful_tries;	/* tests lower these, to reach the long path */
	struct wf_cell *cells;
	struct wf_wide records;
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

#endif /* _WF_MULTI_STATE_H */
