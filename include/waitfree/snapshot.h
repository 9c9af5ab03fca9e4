/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Words that anyone may change one at a time or all together, and scan all at once.
 *
 * A scan does not wait for a writer, even one that it has interrupted.  Every
 * write copies all the words, so keep them few.
 *
 * Of the snapshots, this is the one to pick: those of content_snapshot.h,
 * adaptive_snapshot.h and immediate.h are for study.  For statistics that are
 * added to far more than they are read, pick <waitfree/percpu_snapshot.h>.
 *
 * Progress: wait-free.
 *
 *	enum { SENT, FAILED, WORDS };
 *
 *	static int count_failure(struct wf_snapshot *stats, u64 now[WORDS])
 *	{
 *		return wf_snapshot_fetch_add(stats, FAILED, 1, NULL) ?:
 *		       wf_snapshot_scan(stats, now);
 *	}
 */
#ifndef _WAITFREE_SNAPSHOT_H
#define _WAITFREE_SNAPSHOT_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/types.h>
#include <waitfree/limits.h>

/* Words in one snapshot. */
#define WF_SNAPSHOT_MAX	4096

struct wf_snapshot;

struct wf_snapshot * __must_check wf_snapshot_create(unsigned int m, gfp_t gfp);
void wf_snapshot_destroy(struct wf_snapshot *snap);
long wf_snapshot_footprint(unsigned int m);
int __must_check wf_snapshot_write(struct wf_snapshot *snap, unsigned int i, u64 value);
int __must_check wf_snapshot_fetch_add(struct wf_snapshot *snap, unsigned int i, u64 delta,
				       u64 *old);
int __must_check wf_snapshot_xchg(struct wf_snapshot *snap, unsigned int i, u64 value, u64 *old);
int __must_check wf_snapshot_cas(struct wf_snapshot *snap, unsigned int i, u64 expected,
				 u64 desired, u64 *old);
int __must_check wf_snapshot_store(struct wf_snapshot *snap, const u64 *values);
int __must_check wf_snapshot_scan(struct wf_snapshot *snap, u64 *values);

#endif /* _WAITFREE_SNAPSHOT_H */
