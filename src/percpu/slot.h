/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The per-CPU form of a counter.  percpu_counter.c has the protocol.
 *
 * Whoever has a slot from a counter's form is in a section of private/grace.h, and may use
 * the slot until that ends.  The cells may be used unless the gate was first seen QUIET.
 */
#ifndef _WF_SLOT_H
#define _WF_SLOT_H

#include <linux/cache.h>
#include <linux/list.h>
#include <waitfree/percpu_counter.h>

#include "members.h"

/* The gate is an epoch, from 1 on, and a state.  A slot that has neither flag is LOCAL. */
#define WF_DRAIN		1
#define WF_QUIET		2
#define WF_STATE		(WF_DRAIN | WF_QUIET)
#define WF_EPOCH		4

/*
 * A cell's count is a signed field, so that it can share a word:
 *
 *	count:	position in its window * 2^40 + the count
 *	aside:	the count before an epoch * 2^24 + the gate in that epoch
 *
 * A slot drains before a count or an epoch outgrows its field.  A position is signed too.  It is
 * the count's distance above the middle of its window, the drift, plus the slot's plain
 * allowance.  So one unsigned comparison tells whether a plain add may leave it there.
 *
 * Two marks can be added to the word.  Each puts the position far outside any window, so that no
 * add takes its usual path:
 *
 *	WF_MOVING	an add is moving the window: see cell.c
 *	WF_PENDING	a limited add has yet to land: see limit.c
 */
#define WF_COUNT_BITS		40
#define WF_GATE_BITS		(64 - WF_COUNT_BITS)
#define WF_GATE_MASK		(BIT(WF_GATE_BITS) - 1)
#define WF_MOVING		((s64)BIT_ULL(62))
#define WF_PENDING		S64_MIN
#define WF_UNJOINED		(3LL << 59)	/* a count of 0, at a position that no window has */
#define WF_ALLOWANCE_MAX	((1 << (WF_GATE_BITS - 4)) - 1)

/* An epoch that is closed, and in the low bits who closed it. */
#define WF_CLOSED_SHIFT		16
#define WF_SLOTS_MAX		BIT(WF_CLOSED_SHIFT)

static_assert(WF_CPUS_MAX * WF_NESTING_MAX <= BIT(WF_CLOSED_SHIFT));

/* Only its own CPU writes to it, except that any may cancel a pending add. */
struct wf_cell {
	atomic64_t count;
	atomic64_t aside;		/* 0 until the CPU has joined the slot */
	u32 adds;			/* that stayed in the window; a hint for the form */
	u32 sums;			/* that this CPU has made; likewise */
	atomic64_t won[WF_NESTING_MAX];	/* by depth, the last sum to close an epoch */
};

struct wf_counter_slot {
	/* What every add loads.  While it is LOCAL the gate changes once for each sum. */
	atomic64_t gate;
	struct wf_cell __percpu *entry;	/* the cells, or once QUIET some that are never ready */
	u64 top;		/* the greatest count word that a plain add may leave */
	struct wf_cell __percpu *cells;
	s64 seed;		/* the counter's base when it took the slot */
	s32 allowance;		/* half of a window */
	atomic_t settled;	/* all adds that missed the attach are over */

	/* The seed and all the counts are between these, at every moment. */
	atomic64_t low ____cacheline_aligned;
	atomic64_t high;
	atomic64_t rough;	/* the seed and the middles of the windows */
	atomic64_t closed;
	atomic_t abandoned;	/* the rough total may be too far out, so reads walk the cells */
	atomic_t cramped;	/* a window had to move that its batch would let be wider */
	atomic_t adds_seen;	/* by the last sum to look */
	atomic_t sums;		/* since then, roughly */
	u16 id;			/* no other slot with cells has it */
	atomic_t attached;	/* a counter's form has named it */
	atomic64_t total;	/* the seed and the counts, once it is QUIET */
	struct wf_counter_slot *next_retired;

	/*
	 * The reach: the bounds have never been further than this above and below the seed.  Each
	 * is one less than a power of two.  A compare uses them until the slot has settled.  They
	 * change seldom, but still must not be on the line that every add loads.
	 */
	atomic64_t above, below;

	/* The worker's. */
	struct hlist_node node;
	unsigned long reviewed_at;
	u32 adds_reviewed;
	u8 reviews, due;

	struct wf_members members;
};

/* A counter's form is twice its base, or one more than the address of its slot. */
static __always_inline bool wf_has_slot(s64 form)
{
	return form & 1;
}

static __always_inline struct wf_counter_slot *wf_slot_of(s64 form)
{
	return (void *)(unsigned long)form - 1;
}

static __always_inline s64 wf_form_with(struct wf_counter_slot *slot)
{
	return (unsigned long)slot + 1;
}

static __always_inline s64 wf_base_of(s64 form)
{
	return form >> 1;
}

static __always_inline s64 wf_form(const struct wf_percpu_counter *c)
{
	/* Pairs with the cmpxchg that attached a slot: see what is in it. */
	return atomic64_read_acquire(&c->form);
}

static __always_inline unsigned int wf_slot_state(const struct wf_counter_slot *slot)
{
	/* Pairs with the worker's setting of QUIET: see the total, and the adds in it. */
	return atomic64_read_acquire(&slot->gate) & WF_STATE;
}

static __always_inline s64 wf_count_in(u64 word)
{
	return (s64)(word << WF_GATE_BITS) >> WF_GATE_BITS;
}

/* Without its marks, a count word is less than half of WF_MOVING from 0. */
static __always_inline s64 wf_marks_in(u64 word)
{
	return (word + WF_MOVING / 2) & (WF_MOVING | WF_PENDING);
}

/* The most drift that a plain add may leave.  It is no more than the allowance. */
static __always_inline s64 wf_plain_allowance(const struct wf_counter_slot *slot)
{
	return slot->top >> (WF_COUNT_BITS + 1);
}

/* How far a count is above the middle of its window.  A mark makes that huge. */
static __always_inline s64 wf_drift_in(const struct wf_counter_slot *slot, s64 word)
{
	return ((word - wf_count_in(word)) >> WF_COUNT_BITS) - wf_plain_allowance(slot);
}

/* An add to the word, or one to a cell that must not fail. */
static __always_inline void wf_add_ordered(atomic64_t *count, s64 delta)
{
	/* Pairs with a sum's load of it: see the form, state or epoch that we saw. */
	atomic64_fetch_add_release(delta, count);
	/* Pairs with the barrier after an epoch opens, as that in wf_swap_ordered() does. */
	smp_mb__after_atomic();
}

/* A cmpxchg of the word, or of a word of a cell, with the ordering that an add needs. */
static __always_inline bool wf_swap_ordered(atomic64_t *word, s64 *old, s64 new)
{
	/* Pairs with a scan's loads: see what came before an add, and what it set aside. */
	if (!atomic64_try_cmpxchg_release(word, old, new))
		return false;
	/*
	 * Pairs with the barrier after an epoch opens.  If an add that comes after this
	 * one misses the epoch, then the scan for it sees this one.
	 */
	smp_mb__after_atomic();
	return true;
}

static __always_inline const struct wf_cell *wf_cell_of(const struct wf_counter_slot *slot,
							unsigned long cpu)
{
	return per_cpu_ptr(slot->cells, cpu);
}

/* The seed and the counts as they are found, one after another. */
static inline s64 wf_slot_total(const struct wf_counter_slot *slot)
{
	u64 total = slot->seed;
	struct wf_walk walk = wf_walk(&slot->members);

	while (wf_walk_next(&walk))
		/* Pairs with wf_cell_swap(): see what came before an add. */
		total += wf_count_in(atomic64_read_acquire(&wf_cell_of(slot, walk.cpu)->count));
	return total;
}

/* What the CPUs that have added have done with a slot, modulo 2^32. */
struct wf_use {
	u32 cpus, adds;
};

static inline struct wf_use wf_slot_use(const struct wf_counter_slot *slot)
{
	struct wf_walk walk = wf_walk(&slot->members);
	struct wf_use use = {};

	while (wf_walk_next(&walk)) {
		use.cpus++;
		use.adds += data_race(wf_cell_of(slot, walk.cpu)->adds); /* It is only a hint. */
	}
	return use;
}

/* From here on, adds go to the word.  The worker must then make a pass. */
static inline void wf_slot_shut(struct wf_counter_slot *slot)
{
	atomic64_or(WF_DRAIN, &slot->gate);
}

/*
 * Give up on the rough total, because a cell keeps more from it than the kernel's counter would
 * and we cannot move that cell's window.  The worker must then make a pass.
 */
static inline void wf_slot_abandon(struct wf_counter_slot *slot)
{
	atomic_set(&slot->abandoned, true);
	wf_slot_shut(slot);
}

/*
 * For two readers to agree on the order of two writers' stores.  On these machines a
 * store reaches all other CPUs at once, and it is enough to keep loads in order.
 */
static __always_inline void wf_readers_mb(void)
{
	if (IS_ENABLED(CONFIG_X86) || IS_ENABLED(CONFIG_ARM64))
		smp_rmb(); /* Pairs with wf_add_ordered(). */
	else
		smp_mb(); /* Also with itself, and with the barrier after an epoch opens. */
}

#endif /* _WF_SLOT_H */
