/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A value for each id that has put one, all read at one moment.
 *
 * It is for study: pick <waitfree/snapshot.h> for use.  Unlike in
 * <waitfree/content_snapshot.h>, an id that merely has a value adds no steps to a
 * call, and a value cannot be cleared.  <waitfree/ids.h> has the rules for ids.
 *
 * Progress: wait-free.  One for more than 153 ids refuses a crowd with -EBUSY.
 *
 *	static int report_and_scan(struct wf_adaptive_snapshot *loads, unsigned int id,
 *				   u64 load, struct wf_view_item *all)
 *	{
 *		return wf_adaptive_snapshot_put(loads, id, load) ?:
 *		       wf_adaptive_snapshot_scan(loads, id, all);
 *	}
 */
#ifndef _WAITFREE_ADAPTIVE_SNAPSHOT_H
#define _WAITFREE_ADAPTIVE_SNAPSHOT_H

#include <waitfree/ids.h>

struct wf_adaptive_snapshot;

struct wf_adaptive_snapshot * __must_check wf_adaptive_snapshot_create(unsigned int ids, gfp_t gfp);
void wf_adaptive_snapshot_destroy(struct wf_adaptive_snapshot *object);
long wf_adaptive_snapshot_footprint(unsigned int ids);

int __must_check wf_adaptive_snapshot_put(struct wf_adaptive_snapshot *object, unsigned int id,
					  u64 value);
int __must_check wf_adaptive_snapshot_scan(struct wf_adaptive_snapshot *object, unsigned int id,
					   struct wf_view_item *items);

#endif /* _WAITFREE_ADAPTIVE_SNAPSHOT_H */
