/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A value for each id that has one, all read at one moment.
 *
 * It is for study: pick <waitfree/snapshot.h> for use.  Unlike in
 * <waitfree/adaptive_snapshot.h>, a value can be cleared, and each id that has one
 * adds steps to every call.  <waitfree/ids.h> has the rules for ids.
 *
 * Progress: wait-free.  One for more than 153 ids refuses a crowd with -EBUSY.
 *
 *	static int withdraw_and_scan(struct wf_content_snapshot *bids, unsigned int id,
 *				     struct wf_view_item *rest)
 *	{
 *		return wf_content_snapshot_clear(bids, id) ?:
 *		       wf_content_snapshot_scan(bids, id, rest);
 *	}
 */
#ifndef _WAITFREE_CONTENT_SNAPSHOT_H
#define _WAITFREE_CONTENT_SNAPSHOT_H

#include <waitfree/ids.h>

struct wf_content_snapshot;

struct wf_content_snapshot * __must_check wf_content_snapshot_create(unsigned int ids, gfp_t gfp);
void wf_content_snapshot_destroy(struct wf_content_snapshot *object);
long wf_content_snapshot_footprint(unsigned int ids);

int __must_check wf_content_snapshot_put(struct wf_content_snapshot *object, unsigned int id,
					 u64 value);
int __must_check wf_content_snapshot_clear(struct wf_content_snapshot *object, unsigned int id);
int __must_check wf_content_snapshot_scan(struct wf_content_snapshot *object, unsigned int id,
					  struct wf_view_item *items);

#endif /* _WAITFREE_CONTENT_SNAPSHOT_H */
