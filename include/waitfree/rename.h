/* SPDX-License-Identifier: GPL-2.0 */
/*
 * wf_rename: small names from loads and stores, for callers that have ids.
 *
 * It is for study.  For use pick wf_renaming, in <waitfree/renaming.h>, which takes
 * names with cmpxchg: it is faster and far smaller, needs no ids, and gives smaller
 * names.  <waitfree/ids.h> has the rules for ids.
 *
 * Progress: the grid and the sieve are wait-free.  The linear kind is only lock-free.
 *
 *	static int count_under_name(struct wf_rename *names, unsigned int id, u64 *counts)
 *	{
 *		int name = wf_rename_acquire(names, id);
 *
 *		if (name < 0)
 *			return name;
 *		counts[name]++;
 *		return wf_rename_release(names, id);
 *	}
 */
#ifndef _WAITFREE_RENAME_H
#define _WAITFREE_RENAME_H

#include <waitfree/ids.h>

struct wf_rename;

/**
 * enum wf_rename_kind - how names are found, among k ids that hold or seek one
 * @WF_RENAME_LINEAR: below 2k - 1, counting all that do so during the call; lock-free
 * @WF_RENAME_GRID: below (2k - 1)^2, counting likewise; wait-free
 * @WF_RENAME_SIEVE: below k(2k - 1), counting only those at one moment; wait-free
 *
 * A grid for more than 183 ids, or a sieve for more than 104, has a limit on k.
 */
enum wf_rename_kind {
	WF_RENAME_LINEAR,
	WF_RENAME_GRID,
	WF_RENAME_SIEVE,
};

struct wf_rename * __must_check
wf_rename_create(enum wf_rename_kind kind, unsigned int ids, gfp_t gfp);
void wf_rename_destroy(struct wf_rename *object);
long wf_rename_footprint(enum wf_rename_kind kind, unsigned int ids);

int __must_check wf_rename_acquire(struct wf_rename *object, unsigned int id);
int __must_check wf_rename_release(struct wf_rename *object, unsigned int id);

#endif /* _WAITFREE_RENAME_H */
