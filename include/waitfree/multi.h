/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An array of words, up to eight of which are read or changed at one moment.
 *
 * Pick this if each call names a few words of many.  For words that always go
 * together pick <waitfree/universal.h>, and to change one and read all,
 * <waitfree/snapshot.h>.
 *
 * Progress: wait-free, but after a conflict the bound is too large to be a deadline.
 *
 *	static int exchange(u64 *values, unsigned int k, const void *arg)
 *	{
 *		u64 first = values[0];
 *
 *		values[0] = values[1];
 *		values[1] = first;
 *		return 0;
 *	}
 *
 *	static int trade_slots(struct wf_multi *slots, unsigned int a, unsigned int b)
 *	{
 *		return wf_multi_apply(slots, 2, (unsigned int[]){ a, b }, exchange, NULL, 0, NULL);
 *	}
 */
#ifndef _WAITFREE_MULTI_H
#define _WAITFREE_MULTI_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/types.h>
#include <waitfree/limits.h>

#define WF_MULTI_MAX			8	/* words of one operation */
#define WF_MULTI_WORDS_MAX		1048576	/* of the array */
#define WF_MULTI_ARG_MAX		128	/* bytes */
#define WF_MULTI_CALLERS_MAX		1024	/* at once, on one word */
#define WF_MULTI_CALLERS_DEFAULT	64	/* for the footprint of wf_multi_create() */

struct wf_multi;

/**
 * typedef wf_multi_fn - change some words, in place
 * @values: the words, in the order of the caller's indices
 * @k: how many there are
 * @arg: the caller's argument, or a copy that is aligned as a u64
 *
 * It must be pure, bounded and total.  It may run several times for one call, on any
 * CPU and in any context, and even just after the call has returned.
 *
 * Return: 0, or a negative errno, in which case what it wrote is dropped.
 */
typedef int (*wf_multi_fn)(u64 *values, unsigned int k, const void *arg);

struct wf_multi * __must_check wf_multi_create(unsigned int m, gfp_t gfp);
struct wf_multi * __must_check
wf_multi_create_limited(unsigned int m, unsigned int callers, gfp_t gfp);
void wf_multi_destroy(struct wf_multi *multi);
long wf_multi_footprint(unsigned int m, unsigned int callers);

int __must_check wf_multi_read(struct wf_multi *multi, unsigned int k, const unsigned int *index,
			       u64 *values);
int __must_check wf_multi_cas(struct wf_multi *multi, unsigned int k, const unsigned int *index,
			      const u64 *expected, const u64 *desired);
int __must_check wf_multi_apply(struct wf_multi *multi, unsigned int k, const unsigned int *index,
				wf_multi_fn fn, const void *arg, size_t arg_size, u64 *old);
int __must_check wf_multi_take(struct wf_multi *multi, unsigned int k, const unsigned int *index,
			       u64 holder);
int __must_check wf_multi_give(struct wf_multi *multi, unsigned int k, const unsigned int *index,
			       u64 holder);

#endif /* _WAITFREE_MULTI_H */
