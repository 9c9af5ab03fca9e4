/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A value for each id that has one.  A read has every put that ended before it began,
 * and may have those that overlap it.
 *
 * It is for study: pick per-CPU data, or <waitfree/snapshot.h>, for use.
 * <waitfree/collect.h> also keeps reads in order.  <waitfree/ids.h> has the rules for ids.
 *
 * Progress: wait-free.
 *
 *	static int post_and_read(struct wf_gather *needs, unsigned int id, u64 need,
 *				 struct wf_view_item *all)
 *	{
 *		return wf_gather_put(needs, id, need) ?: wf_gather_read(needs, id, all);
 *	}
 */
#ifndef _WAITFREE_GATHER_H
#define _WAITFREE_GATHER_H

#include <waitfree/ids.h>

struct wf_gather;

struct wf_gather * __must_check wf_gather_create(unsigned int ids, gfp_t gfp);
void wf_gather_destroy(struct wf_gather *object);
long wf_gather_footprint(unsigned int ids);

int __must_check wf_gather_put(struct wf_gather *object, unsigned int id, u64 value);
int __must_check wf_gather_clear(struct wf_gather *object, unsigned int id);
int __must_check wf_gather_read(struct wf_gather *object, unsigned int id,
				struct wf_view_item *items);

#endif /* _WAITFREE_GATHER_H */
