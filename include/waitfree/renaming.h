/* SPDX-License-Identifier: GPL-2.0 */
/*
 * wf_renaming: small names, handed out without a lock.
 *
 * Among k callers that hold or seek a name, each gets one below k.  Pick this to
 * choose from a few scratch buffers where an ida cannot go, as in an NMI.  The
 * like-named wf_rename, in <waitfree/rename.h>, does without cmpxchg and is for study.
 *
 * Progress: wait-free.
 *
 *	static int count_in_free_slot(struct wf_renaming *slots, u64 *counts)
 *	{
 *		int name = wf_renaming_acquire(slots);
 *
 *		if (name < 0)
 *			return name;
 *		counts[name]++;
 *		return wf_renaming_release(slots, name);
 *	}
 */
#ifndef _WAITFREE_RENAMING_H
#define _WAITFREE_RENAMING_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/types.h>
#include <waitfree/limits.h>

/* Names in one object. */
#define WF_RENAMING_MAX	65536

struct wf_renaming;

struct wf_renaming * __must_check wf_renaming_create(unsigned int names, gfp_t gfp);
void wf_renaming_destroy(struct wf_renaming *renaming);
long wf_renaming_footprint(unsigned int names);
int __must_check wf_renaming_acquire(struct wf_renaming *renaming);
int __must_check wf_renaming_release(struct wf_renaming *renaming, unsigned int name);

#endif /* _WAITFREE_RENAMING_H */
