/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The papers' processes have fixed ids and do one operation at a time.  Here
 * such a process, a participant, is a CPU at a nesting depth.  An interrupt,
 * NMI or probe that lands inside an operation takes the next depth, and to the
 * algorithms is one more participant that happens to run very fast.
 */
#ifndef _WAITFREE_PRIVATE_PARTICIPANT_H
#define _WAITFREE_PRIVATE_PARTICIPANT_H

#include <linux/cpumask.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/percpu.h>
#include <linux/preempt.h>
#include <linux/smp.h>
#include <waitfree/limits.h>
#include <waitfree/private/compat.h>
#include <waitfree/private/events.h>

DECLARE_PER_CPU(unsigned int, wf_depth);

static inline unsigned int wf_participants(void)
{
	return nr_cpu_ids * WF_NESTING_MAX;
}

static __always_inline unsigned int wf_cpu_of(unsigned int participant)
{
	return participant / WF_NESTING_MAX;
}

static __always_inline unsigned int wf_depth_of(unsigned int participant)
{
	return participant % WF_NESTING_MAX;
}

/* The part of @participant, in a table of wf_areas_alloc() with @size bytes for each depth. */
static __always_inline void *wf_area_of(void *const *area, unsigned int participant,
					unsigned int size)
{
	return area[wf_cpu_of(participant)] + wf_depth_of(participant) * size;
}

/*
 * The operations that the caller is inside.  The answer holds even if it moves
 * to another CPU, since code that can move is not inside any operation.
 */
static __always_inline unsigned int wf_nesting(void)
{
	return this_cpu_read(wf_depth);
}

/* Whether wf_enter() would fail. */
static __always_inline bool wf_too_deep(void)
{
	return unlikely(wf_nesting() >= WF_NESTING_MAX);
}

/* What a call returns if so. */
static __always_inline int wf_refuse(void)
{
	wf_event(WF_EVENT_REFUSED, (void *)_THIS_IP_);
	return -EBUSY;
}

/*
 * Become a participant until wf_leave(), and return its id.  @depth is
 * wf_nesting(); where that is known to be 0, much of an operation folds away.
 *
 * The depth needs no atomic increment.  Whatever interrupts between the read
 * and the write uses the same depth, but is done with it before we begin.
 */
static __always_inline unsigned int wf_enter_at(unsigned int depth)
{
	preempt_disable_notrace();
	raw_cpu_write(wf_depth, depth + 1);
	barrier();
	return raw_smp_processor_id() * WF_NESTING_MAX + depth;
}

/* As wf_enter_at() for any depth, or -EBUSY. */
static __always_inline int wf_enter(void)
{
	unsigned int depth = wf_nesting();

	return unlikely(depth >= WF_NESTING_MAX) ? wf_refuse() : wf_enter_at(depth);
}

static __always_inline void wf_leave(unsigned int me)
{
	barrier();
	raw_cpu_write(wf_depth, wf_depth_of(me));
	preempt_enable_notrace();
}

#endif /* _WAITFREE_PRIVATE_PARTICIPANT_H */
