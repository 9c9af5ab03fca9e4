/* SPDX-License-Identifier: GPL-2.0 */
/* What a lock may cost, and how long it may keep a waiter.  lock_theory.rst derives each. */
#ifndef _CHECK_LOCK_BOUNDS_H
#define _CHECK_LOCK_BOUNDS_H

#include "object.h"

struct lock_shape {
	enum wf_ioc_lock_kind kind;	/* without WF_KIND_BARE */
	bool bare;
	unsigned int rank;		/* of its primitive, or 0 for the kind's own */
	unsigned int cpus, callers;
};

/* The levels of its fixed tree, or 0 if it has none. */
unsigned int lock_levels(const struct lock_shape *lock);
/* Remote references in a passage, but for those that late callers cost a word's waiter. */
unsigned int lock_references(const struct lock_shape *lock);
/* Entries ahead of a waiter that has its place, at any speeds; 0 if only fairness bounds them. */
unsigned int lock_turns(const struct lock_shape *lock);
/* Entries during a lock call, between any two of which each CPU has had a chance to move. */
u64 lock_overtakings(const struct lock_shape *lock);

#endif /* _CHECK_LOCK_BOUNDS_H */
