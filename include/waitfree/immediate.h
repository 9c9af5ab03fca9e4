/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Snapshots in which one call both puts a value and scans.
 *
 * They are for study: pick <waitfree/snapshot.h> for use.  Each id has only so
 * many calls between resets.  <waitfree/ids.h> has the rules for ids.
 *
 * Progress: wait-free.  One for more than 153 ids refuses a crowd with -EBUSY.
 *
 *	static struct wf_immediate *create_round(unsigned int ids)
 *	{
 *		return wf_immediate_create(WF_IMMEDIATE, ids, 1, GFP_KERNEL);
 *	}
 *
 *	static bool saw_only_itself(struct wf_immediate *round, unsigned int id, u64 vote,
 *				    struct wf_view_item *votes)
 *	{
 *		return wf_immediate_upscan(round, id, vote, votes) == 1;
 *	}
 */
#ifndef _WAITFREE_IMMEDIATE_H
#define _WAITFREE_IMMEDIATE_H

#include <waitfree/ids.h>

/* Calls by each id, between resets. */
#define WF_IMMEDIATE_MAX	1048576

struct wf_immediate;

/**
 * enum wf_immediate_kind - how closely the scan follows the put
 * @WF_IMMEDIATE: at once: whoever sees your value sees all that you saw
 * @WF_PROXIMATE: after at most one more put by each other id
 */
enum wf_immediate_kind {
	WF_IMMEDIATE,
	WF_PROXIMATE,
};

struct wf_immediate * __must_check
wf_immediate_create(enum wf_immediate_kind kind, unsigned int ids, unsigned int capacity,
		    gfp_t gfp);
void wf_immediate_destroy(struct wf_immediate *object);
long wf_immediate_footprint(enum wf_immediate_kind kind, unsigned int ids, unsigned int capacity);

int __must_check wf_immediate_upscan(struct wf_immediate *object, unsigned int id, u64 value,
				     struct wf_view_item *items);
void wf_immediate_reset(struct wf_immediate *object);

#endif /* _WAITFREE_IMMEDIATE_H */
