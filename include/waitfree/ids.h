/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the objects built from loads and stores alone have in common.
 *
 * Each is made for a number of ids, and a caller says which it is.  An id has one
 * call in progress at a time.  If only one context of each CPU calls, use the CPU's
 * number.  Otherwise make the object for wf_ids() ids, four for each CPU, and take
 * one with wf_id_get().
 *
 * Made for so many, the snapshots and two kinds of wf_rename have room for only
 * some to be active at once, and return -EBUSY to more.  The manual gives each
 * one's limit.
 *
 * Progress: the calls here are wait-free.
 *
 *	#include <waitfree/collect.h>
 *
 *	static int read_from_any_context(struct wf_collect *collect, struct wf_view_item *all)
 *	{
 *		int count, id = wf_id_get();
 *
 *		if (id < 0)
 *			return id;
 *		count = wf_collect_read(collect, id, all);
 *		wf_id_put(id);
 *		return count;
 *	}
 */
#ifndef _WAITFREE_IDS_H
#define _WAITFREE_IDS_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/types.h>
#include <waitfree/limits.h>

/* Ids of one object.  Memory grows fast, and most of them stop sooner. */
#define WF_IDS_MAX	32768

/**
 * struct wf_view_item - one id's part of a view, which lists them in order
 * @id: the id
 * @value: its value
 */
struct wf_view_item {
	u64 id;
	u64 value;
};

unsigned int wf_ids(void);
int __must_check wf_id_get(void);
void wf_id_put(unsigned int id);

#endif /* _WAITFREE_IDS_H */
