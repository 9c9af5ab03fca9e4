/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An exact 64-bit counter that is read in constant time.
 *
 * It starts at 0 and wraps like atomic64_t, which is the one to pick among a few
 * CPUs.  On a machine with a 16-byte swap, many CPUs that add at once share their
 * accesses to the count.  Every add still writes shared memory, so for a count
 * that is often written and seldom read pick <waitfree/percpu_counter.h>.
 *
 * Progress: wait-free.
 *
 *	static bool submit_and_throttle(struct wf_counter *in_flight, s64 mark)
 *	{
 *		return wf_counter_add(in_flight, 1) || wf_counter_read(in_flight) > mark;
 *	}
 */
#ifndef _WAITFREE_COUNTER_H
#define _WAITFREE_COUNTER_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/types.h>
#include <waitfree/limits.h>

struct wf_counter;

struct wf_counter * __must_check wf_counter_create(gfp_t gfp);
void wf_counter_destroy(struct wf_counter *counter);
long wf_counter_footprint(void);
int __must_check wf_counter_add(struct wf_counter *counter, s64 delta);
s64 wf_counter_read(struct wf_counter *counter);

#endif /* _WAITFREE_COUNTER_H */
