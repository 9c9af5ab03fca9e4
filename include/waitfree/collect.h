/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A value for each id that has one.  As in <waitfree/gather.h>, a read is not of one
 * moment, but here it never has an older value than a read that ended before it began.
 *
 * It is for study: pick per-CPU data, or <waitfree/snapshot.h>, for use.
 * <waitfree/ids.h> has the rules for ids.
 *
 * Progress: wait-free.
 *
 *	static int advance_and_read(struct wf_collect *epochs, unsigned int id, u64 epoch,
 *				    struct wf_view_item *all)
 *	{
 *		return wf_collect_put(epochs, id, epoch) ?: wf_collect_read(epochs, id, all);
 *	}
 */
#ifndef _WAITFREE_COLLECT_H
#define _WAITFREE_COLLECT_H

#include <waitfree/ids.h>

struct wf_collect;

struct wf_collect * __must_check wf_collect_create(unsigned int ids, gfp_t gfp);
void wf_collect_destroy(struct wf_collect *object);
long wf_collect_footprint(unsigned int ids);

int __must_check wf_collect_put(struct wf_collect *object, unsigned int id, u64 value);
int __must_check wf_collect_clear(struct wf_collect *object, unsigned int id);
int __must_check wf_collect_read(struct wf_collect *object, unsigned int id,
				 struct wf_view_item *items);

#endif /* _WAITFREE_COLLECT_H */
