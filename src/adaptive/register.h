/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Atomic registers of one word.
 *
 * The algorithms here assume that all accesses happen in one order.  A full barrier
 * after each gives that.  On x86 only a store needs one.  On 32-bit x86 the kernel
 * makes a 64-bit load or store out of cmpxchg8b.
 *
 * A layout function carves an object and its arrays from a block, and returns it,
 * or NULL while the block is only being measured.  Zeroes are every first value.
 */
#ifndef _WF_REGISTER_H
#define _WF_REGISTER_H

#include <linux/atomic.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>
#include <waitfree/ids.h>
#include <waitfree/private/compat.h>

#include "../core/memory.h"

/* A word that names an id keeps it in this many low bits. */
#define WF_ID_BITS	16

static __always_inline unsigned int wf_id_in(u64 word)
{
	return word & ((1U << WF_ID_BITS) - 1);
}

static __always_inline void wf_after_load(void)
{
	if (IS_ENABLED(CONFIG_X86))
		barrier();
	else
		smp_mb();	/* pairs with every other here */
}

static __always_inline void wf_after_store(void)
{
	smp_mb();	/* pairs with every other here */
}

static __always_inline u64 wf_reg_load(const atomic64_t *reg)
{
	u64 value = atomic64_read(reg);

	wf_after_load();
	return value;
}

static __always_inline void wf_reg_store(atomic64_t *reg, u64 value)
{
	atomic64_set(reg, value);
	wf_after_store();
}

/* Spin until @condition holds of the register's value, VAL. */
#define wf_await(reg, condition)				\
do {								\
	atomic64_cond_read_relaxed(reg, condition);		\
	wf_after_load();					\
} while (0)

static __always_inline unsigned int wf_reg_load32(const atomic_t *reg)
{
	unsigned int value = atomic_read(reg);

	wf_after_load();
	return value;
}

static __always_inline void wf_reg_store32(atomic_t *reg, unsigned int value)
{
	atomic_set(reg, value);
	wf_after_store();
}

/* Whether @id is in range.  All that the caller has done comes before what follows. */
static __always_inline bool wf_call_begins(unsigned int id, unsigned int ids)
{
	wf_after_store();
	return likely(id < ids);
}

static inline int wf_ids_check(unsigned int ids, unsigned int most)
{
	if (!ids)
		return -EINVAL;
	return ids > most ? -E2BIG : 0;
}

/* The layout function of an object that is made from its number of ids alone. */
typedef void *(*wf_layout_fn)(struct wf_arena *arena, unsigned int ids);

static inline long wf_ids_footprint(wf_layout_fn layout, unsigned int ids, unsigned int most)
{
	struct wf_arena arena = {};
	int err = wf_ids_check(ids, most);

	if (err)
		return err;
	layout(&arena, ids);
	return wf_footprint(arena.size);
}

/* @footprint may be an errno. */
static inline void *wf_ids_create(wf_layout_fn layout, unsigned int ids, long footprint, gfp_t gfp)
{
	struct wf_arena arena = { wf_alloc(footprint, gfp) };

	return IS_ERR(arena.base) ? arena.base : layout(&arena, ids);
}

/* End a layout function: put @plan where it was carved, unless that is NULL. */
static inline void *wf_layout_end(void *place, const void *plan, size_t size)
{
	return place ? memcpy(place, plan, size) : NULL;
}

#endif /* _WF_REGISTER_H */
