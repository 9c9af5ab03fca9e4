/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Statistics that each CPU adds to in its own memory, and whose totals belong together.
 *
 * Pick this in place of u64_stats, or for a histogram.  One add changes several words at
 * one moment, from any context and with no lock, and a scan gives all the totals as they
 * stood at one moment.  A scan visits each CPU that has added.
 *
 * Progress: wait-free.
 *
 *	enum { PACKETS, BYTES, TOTALS };
 *
 *	static int count_packet(struct wf_percpu_snapshot *stats, u32 length, s64 now[TOTALS])
 *	{
 *		static const unsigned int index[] = { PACKETS, BYTES };
 *
 *		return wf_percpu_snapshot_add(stats, 2, index, (s64[]){ 1, length }) ?:
 *		       wf_percpu_snapshot_scan(stats, now);
 *	}
 */
#ifndef _WAITFREE_PERCPU_SNAPSHOT_H
#define _WAITFREE_PERCPU_SNAPSHOT_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/types.h>
#include <waitfree/limits.h>

#define WF_PERCPU_SNAPSHOT_MAX		4096	/* words in one snapshot */
#define WF_PERCPU_SNAPSHOT_ADD_MAX	8	/* words in one add */

struct wf_percpu_snapshot;

struct wf_percpu_snapshot * __must_check wf_percpu_snapshot_create(unsigned int m, gfp_t gfp);
void wf_percpu_snapshot_destroy(struct wf_percpu_snapshot *snap);
long wf_percpu_snapshot_footprint(unsigned int m);
int __must_check wf_percpu_snapshot_add(struct wf_percpu_snapshot *snap, unsigned int k,
					const unsigned int *index, const s64 *delta);
int __must_check wf_percpu_snapshot_scan(struct wf_percpu_snapshot *snap, s64 *values);

#endif /* _WAITFREE_PERCPU_SNAPSHOT_H */
