/* SPDX-License-Identifier: GPL-2.0 */
/*
 * percpu_counter, but exact, safe in NMIs, and with nothing to allocate.
 *
 * It is one shared word until it is busy, and counts on each CPU while it is.
 * Embed it anywhere: all zeroes is a counter at 0.  It wraps like atomic64_t.
 * No call fails, sleeps or allocates, and an add orders nothing.
 * <waitfree/percpu_counter_compat.h> has the rest of the kernel's calls.
 *
 * Progress: wait-free, except that the limited add is lock-free.
 *
 *	static DEFINE_WF_PERCPU_COUNTER(used);
 *
 *	static int charge(long pages)
 *	{
 *		return wf_percpu_counter_limited_add(&used, 100000, pages) ? 0 : -ENOSPC;
 *	}
 *
 *	static void uncharge(long pages)
 *	{
 *		wf_percpu_counter_sub(&used, pages);
 *	}
 */
#ifndef _WAITFREE_PERCPU_COUNTER_H
#define _WAITFREE_PERCPU_COUNTER_H

#include <linux/atomic.h>
#include <linux/cpumask.h>
#include <linux/types.h>
#include <waitfree/private/percpu_cell.h>

/* Its members are private. */
struct wf_percpu_counter {
	atomic64_t word;
	atomic64_t form;
	atomic_t word_adders;
	atomic_t heat;
	union {
		atomic_t samples;
		atomic_t promise;
	};
	u8 narrowing;
	bool initialized;
};

#define DEFINE_WF_PERCPU_COUNTER(name) struct wf_percpu_counter name = { .initialized = true }

/* A CPU keeps less than this from wf_percpu_counter_read().  It is the kernel's batch. */
#define WF_PERCPU_COUNTER_BATCH	(num_online_cpus() > 16 ? 2 * (int)num_online_cpus() : 32)

void wf_percpu_counter_destroy(struct wf_percpu_counter *c);
void wf_percpu_counter_set(struct wf_percpu_counter *c, s64 value);
void wf_percpu_counter_add_batch(struct wf_percpu_counter *c, s64 delta, s32 batch);
void wf_percpu_counter_sync(struct wf_percpu_counter *c);
s64 wf_percpu_counter_sum(struct wf_percpu_counter *c);
s64 wf_percpu_counter_read(struct wf_percpu_counter *c);
int wf_percpu_counter_compare(struct wf_percpu_counter *c, s64 rhs);
bool __must_check __wf_percpu_counter_limited_add(struct wf_percpu_counter *c, s64 limit,
						  s64 amount, s32 batch);

/**
 * wf_percpu_counter_init() - make a counter, whatever its memory held
 * @c: the counter
 * @value: its first value
 *
 * Context: Any.
 */
static inline void wf_percpu_counter_init(struct wf_percpu_counter *c, s64 value)
{
	*c = (struct wf_percpu_counter){ .word = ATOMIC64_INIT(value), .initialized = true };
}

/**
 * wf_percpu_counter_add() - add to a counter
 * @c: the counter
 * @delta: of either sign
 *
 * The usual add to a counter that is per-CPU is inline.
 *
 * Context: Any.
 */
static __always_inline void wf_percpu_counter_add(struct wf_percpu_counter *c, s64 delta)
{
	enum wf_cell_outcome outcome;
	s64 form;

	preempt_disable_notrace();
	form = wf_load_form(&c->form);
	outcome = wf_cell_try_add(form, delta, WF_PLAIN_BATCH);
	if (outcome == WF_CELL_NOT_READY)
		wf_plain_add_slowly(c, delta, form);
	else if (outcome == WF_CELL_MUST_MOVE)
		wf_plain_add_moving(c, delta, form);
	preempt_enable_notrace();
}

/**
 * wf_percpu_counter_limited_add() - add, unless that would pass a limit
 * @c: the counter
 * @limit: the most that a positive @amount may leave, or the least that a negative one may
 * @amount: of either sign
 *
 * The add is refused only if, at some moment during the call, the count plus @amount
 * passes @limit.  Only an overlapping add of the same sign, with no limit or a wider one,
 * can leave the count past @limit.
 *
 * The call is lock-free: it starts again only if another call has got in its way.
 * While the counter is per-CPU and far from @limit, only an interrupt on the same CPU can
 * make it do so.
 *
 * Context: Any.
 * Return: Whether @amount was added.  True if that is 0.
 */
static inline bool __must_check wf_percpu_counter_limited_add(struct wf_percpu_counter *c,
							      s64 limit, s64 amount)
{
	return __wf_percpu_counter_limited_add(c, limit, amount, WF_PERCPU_COUNTER_BATCH);
}

/**
 * wf_percpu_counter_sub() - subtract from a counter
 * @c: the counter
 * @delta: of either sign
 *
 * Context: Any.
 */
static inline void wf_percpu_counter_sub(struct wf_percpu_counter *c, s64 delta)
{
	wf_percpu_counter_add(c, -(u64)delta);
}

/**
 * wf_percpu_counter_inc() - add 1 to a counter
 * @c: the counter
 *
 * Context: Any.
 */
static inline void wf_percpu_counter_inc(struct wf_percpu_counter *c)
{
	wf_percpu_counter_add(c, 1);
}

/**
 * wf_percpu_counter_dec() - subtract 1 from a counter
 * @c: the counter
 *
 * Context: Any.
 */
static inline void wf_percpu_counter_dec(struct wf_percpu_counter *c)
{
	wf_percpu_counter_add(c, -1);
}

#endif /* _WAITFREE_PERCPU_COUNTER_H */
