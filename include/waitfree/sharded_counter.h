/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An exact 64-bit counter whose adds do not compete with each other.
 *
 * It starts at 0 and wraps like atomic64_t.  Pick it only if adds must never compete,
 * however often it is read; otherwise <waitfree/percpu_counter.h> is smaller.  A read visits
 * every CPU that has added, so for a count that is often read pick <waitfree/counter.h>.
 *
 * Progress: wait-free.
 *
 *	static bool dequeued_the_last(struct wf_sharded_counter *queued)
 *	{
 *		s64 now;
 *
 *		return !wf_sharded_counter_add(queued, -1) &&
 *		       !wf_sharded_counter_read(queued, &now) && !now;
 *	}
 */
#ifndef _WAITFREE_SHARDED_COUNTER_H
#define _WAITFREE_SHARDED_COUNTER_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/types.h>
#include <waitfree/limits.h>

struct wf_sharded_counter;

struct wf_sharded_counter * __must_check wf_sharded_counter_create(gfp_t gfp);
void wf_sharded_counter_destroy(struct wf_sharded_counter *counter);
long wf_sharded_counter_footprint(void);
int __must_check wf_sharded_counter_add(struct wf_sharded_counter *counter, s64 delta);
int __must_check wf_sharded_counter_read(struct wf_sharded_counter *counter, s64 *value);

#endif /* _WAITFREE_SHARDED_COUNTER_H */
