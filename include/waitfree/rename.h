/* SPDX-License-Identifier: GPL-2.0 */
/* Small names from reads and writes.  <waitfree/renaming.h> is the faster way, with cmpxchg. */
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
int wf_rename_release(struct wf_rename *object, unsigned int id);

#endif /* _WAITFREE_RENAME_H */
