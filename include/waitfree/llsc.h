/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Load-linked and store-conditional on one 64-bit word or on many.
 *
 * Unlike cmpxchg, a store-conditional fails if anything was stored since the
 * load, even the same value.  Unlike the hardware instructions, it fails for
 * no other reason, and any code may run in between.
 *
 * Pick try_cmpxchg() if a value that comes back does no harm.  For a change that
 * must not fail, pick <waitfree/universal.h>.
 *
 * Progress: each call is wait-free.  A loop that retries its store is only lock-free.
 *
 *	static int try_to_double(struct wf_llsc *var)
 *	{
 *		struct wf_link link;
 *		u64 value = wf_ll(var, &link);
 *
 *		return wf_sc(var, &link, 2 * value);
 *	}
 */
#ifndef _WAITFREE_LLSC_H
#define _WAITFREE_LLSC_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/types.h>
#include <waitfree/limits.h>

/* Words in a wide variable. */
#define WF_LLSC_WORDS_MAX	4096

struct wf_llsc;
struct wf_llsc_wide;

/**
 * struct wf_link - what a load-linked saw
 *
 * A link holds no resource.  It may be copied, dropped, or kept across a sleep
 * and a move to another CPU.
 */
struct wf_link {
	/* private: */
	const void *var;
	u64 tag;
};

struct wf_llsc * __must_check wf_llsc_create(u64 initial, gfp_t gfp);
void wf_llsc_destroy(struct wf_llsc *var);
long wf_llsc_footprint(void);
u64 wf_ll(struct wf_llsc *var, struct wf_link *link);
int __must_check wf_sc(struct wf_llsc *var, struct wf_link *link, u64 value);
bool __must_check wf_vl(struct wf_llsc *var, struct wf_link *link);
u64 wf_llsc_read(struct wf_llsc *var);

struct wf_llsc_wide * __must_check
wf_llsc_wide_create(unsigned int words, const u64 *initial, gfp_t gfp);
void wf_llsc_wide_destroy(struct wf_llsc_wide *var);
long wf_llsc_wide_footprint(unsigned int words);
int __must_check wf_ll_wide(struct wf_llsc_wide *var, struct wf_link *link, u64 *value);
int __must_check wf_sc_wide(struct wf_llsc_wide *var, struct wf_link *link, const u64 *value);
bool __must_check wf_vl_wide(struct wf_llsc_wide *var, struct wf_link *link);
int __must_check wf_llsc_wide_read(struct wf_llsc_wide *var, u64 *value);

#endif /* _WAITFREE_LLSC_H */
