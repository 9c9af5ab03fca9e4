/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every name of <linux/percpu_counter.h> in Linux 6.12, with its signature and
 * its meaning, for a struct wf_percpu_counter.  Put "wf_" before each
 * "percpu_counter", or have scripts/percpu_counter.cocci do it.
 *
 * The names are not the kernel's own, because its headers embed its counters.
 * One that was included after such a redefinition would get the wrong type.
 *
 * Progress: wait-free, except that the limited add is lock-free.
 *
 *	static int start_counting(struct wf_percpu_counter *files)
 *	{
 *		return wf_percpu_counter_init(files, 0, GFP_KERNEL);
 *	}
 */
#ifndef _WAITFREE_PERCPU_COUNTER_COMPAT_H
#define _WAITFREE_PERCPU_COUNTER_COMPAT_H

#include <linux/limits.h>
#include <waitfree/percpu_counter.h>

#define WF_PERCPU_COUNTER_LOCAL_BATCH	INT_MAX
#define wf_percpu_counter_batch		WF_PERCPU_COUNTER_BATCH

struct lock_class_key;

/* Nothing is allocated, so it returns 0. */
static inline int wf_percpu_counter_init_many(struct wf_percpu_counter *c, s64 value, gfp_t gfp,
					      u32 count)
{
	while (count--)
		wf_percpu_counter_init(c++, value);
	return 0;
}

static inline int __wf_percpu_counter_init_many(struct wf_percpu_counter *c, s64 value, gfp_t gfp,
						u32 count, struct lock_class_key *key)
{
	return wf_percpu_counter_init_many(c, value, gfp, count);
}

/* With flags it is the kernel's call, and without them that of <waitfree/percpu_counter.h>. */
#define wf_percpu_counter_init(c, value, gfp...) \
	__wf_percpu_counter_init(c, value, ##gfp, 0)
#define __wf_percpu_counter_init(c, value, gfp, ...) wf_percpu_counter_init_many(c, value, gfp, 1)

static inline void wf_percpu_counter_destroy_many(struct wf_percpu_counter *c, u32 count)
{
	while (c && count--)
		wf_percpu_counter_destroy(c++);
}

/* Whether it has had an init and no destroy since.  Zeroes count, but have had no init. */
static inline bool wf_percpu_counter_initialized(struct wf_percpu_counter *c)
{
	return c->initialized;
}

static inline void wf_percpu_counter_add_local(struct wf_percpu_counter *c, s64 delta)
{
	wf_percpu_counter_add_batch(c, delta, WF_PERCPU_COUNTER_LOCAL_BATCH);
}

static inline void wf_percpu_counter_sub_local(struct wf_percpu_counter *c, s64 delta)
{
	wf_percpu_counter_add_local(c, -(u64)delta);
}

static inline s64 __wf_percpu_counter_sum(struct wf_percpu_counter *c)
{
	return wf_percpu_counter_sum(c);
}

static inline s64 wf_percpu_counter_sum_positive(struct wf_percpu_counter *c)
{
	s64 count = wf_percpu_counter_sum(c);

	return count > 0 ? count : 0;
}

static inline s64 wf_percpu_counter_read_positive(struct wf_percpu_counter *c)
{
	s64 count = wf_percpu_counter_read(c);

	return count > 0 ? count : 0;
}

/* The counter knows its own error, so the answer is exact whatever @batch is. */
static inline int __wf_percpu_counter_compare(struct wf_percpu_counter *c, s64 rhs, s32 batch)
{
	return wf_percpu_counter_compare(c, rhs);
}

#endif /* _WAITFREE_PERCPU_COUNTER_COMPAT_H */
