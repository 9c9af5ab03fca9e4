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

/* A gate is QUIET only if it drains too. */
static_assert(WF_CELL_HELD == WF_QUIET);

/* <waitfree/private/percpu_cell.h> has the fields of a cell's words. */
#define WF_GATE_MASK		(BIT(WF_GATE_BITS) - 1)
#define WF_PENDING		S64_MIN		/* a limited add has yet to land: see limit.c */
#define WF_UNJOINED		(3LL << 59)	/* a count of 0, at a position that no window has */
#define WF_ALLOWANCE_MAX	((1 << (WF_GATE_BITS - 4)) - 1)

/* An epoch that is closed, and in the low bits who closed it. */
#define WF_CLOSED_SHIFT		16
#define WF_SLOTS_MAX		BIT(WF_CLOSED_SHIFT)

static_assert(WF_CPUS_MAX * WF_NESTING_MAX <= BIT(WF_CLOSED_SHIFT));

/*
 * A cell counts its uses: 1 for each add that stayed in the window, and this for each sum by its
 * CPU.  So the adds are known modulo this, and now and then carry into the sums.
 */
#define WF_USE_SUM		((u32)BIT(28))

struct wf_counter_slot {
	struct wf_slot_head head;
	struct wf_counter_cell __percpu *cells;
	s64 seed;		/* the counter's base when it took the slot */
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

static __always_inline struct wf_counter_slot *wf_slot_of(s64 form)
{
	return container_of(wf_head_of(form), struct wf_counter_slot, head);
}

static __always_inline s64 wf_form_with(struct wf_counter_slot *slot)
{
	return (unsigned long)&slot->head + 1;
}

static __always_inline s64 wf_base_of(s64 form)
{
	return form >> 1;
}

static __always_inline s64 wf_form(const struct wf_percpu_counter *c)
{
	return wf_load_form(&c->form);
}

static __always_inline unsigned int wf_slot_state(const struct wf_counter_slot *slot)
{
	/* Pairs with the worker's setting of QUIET: see the total, and the adds in it. */
	return atomic64_read_acquire(&slot->head.gate) & WF_STATE;
}

/* WF_PENDING or 0.  Without that mark, a count word is less than 2^62 from 0. */
static __always_inline s64 wf_pending_in(u64 word)
{
	return (word + BIT_ULL(62)) & WF_PENDING;
}

/* A cmpxchg of the word, or of a word of a cell, with the ordering that an add needs. */
static __always_inline bool wf_swap_ordered(atomic64_t *word, s64 *old, s64 new)
{
	/*
	 * Pairs with a scan's loads: see what came before an add, and what it set aside.
	 * Unchecked: a full barrier comes earlier in each caller, or ends the cell's last add.
	 * It misses only what a limited add to the word has since loaded from a slot that drains,
	 * and no search has drawn a sum that lacks that.
	 */
	if (!atomic64_try_cmpxchg_release(word, old, new))
		return false;
	/* Pairs with the barrier after an epoch opens, as that in wf_add_ordered() does. */
	smp_mb__after_atomic();
	return true;
}

static __always_inline const struct wf_counter_cell *wf_cell_of(const struct wf_counter_slot *slot,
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
		/* Pairs with wf_cell_land(): see what came before an add. */
		total += wf_count_in(atomic64_read_acquire(&wf_cell_of(slot, walk.cpu)->count));
	return total;
}

/* What the CPUs that have added have done with a slot. */
struct wf_use {
	u32 cpus;
	u32 adds;	/* for wf_adds_between() */
};

static inline struct wf_use wf_slot_use(const struct wf_counter_slot *slot)
{
	struct wf_walk walk = wf_walk(&slot->members);
	struct wf_use use = {};

	while (wf_walk_next(&walk)) {
		use.cpus++;
		use.adds += data_race(wf_cell_of(slot, walk.cpu)->uses); /* It is only a hint. */
	}
	return use;
}

/* The adds between two looks at a slot's use, unless there were WF_USE_SUM or more. */
static inline u32 wf_adds_between(u32 before, u32 after)
{
	return (after - before) % WF_USE_SUM;
}

/* From here on, adds go to the word.  The worker must then make a pass. */
static inline void wf_slot_shut(struct wf_counter_slot *slot)
{
	atomic64_or(WF_DRAIN, &slot->head.gate);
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
