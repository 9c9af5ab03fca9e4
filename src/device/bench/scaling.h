/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The workloads that show how an object scales.  make manycore runs them on a model of a large
 * machine, make bench in two threads, and wfctl bench on the machine at hand.
 *
 * Each has one loop, which draws its own mixture of calls, so the percentage of reads is ignored.
 */
#ifndef _WF_SCALING_H
#define _WF_SCALING_H

#include <linux/ktime.h>
#include <linux/preempt.h>

#include "peers.h"

/* An entry of a list that ends with one that has no create(). */
struct wf_scaling {
	enum wf_ioc_workload variant;
	struct wf_workload workload;
};

/* The object has the functions PREFIX_create(), PREFIX_destroy() and PREFIX_footprint(). */
#define WF_SCALING(variant, prefix, loop)	\
	{ WF_WORKLOAD_##variant,		\
	  { prefix##_create, prefix##_destroy, loop, .footprint = prefix##_footprint } }

/* Define those three for an object that is just @size bytes, which @init prepares. */
#define WF_BLOCK(prefix, size, init)			\
static size_t prefix##_size(void)			\
{							\
	return size;					\
}							\
static long prefix##_footprint(void)			\
{							\
	return wf_peer_footprint(prefix##_size());	\
}							\
static void *prefix##_create(void)			\
{							\
	void *object = wf_peer_alloc(prefix##_size());	\
							\
	if (object)					\
		init(object);				\
	return object;					\
}							\
static void prefix##_destroy(void *object)		\
{							\
	wf_peer_destroy(object);			\
}

/* For one that is ready when it is zeroed. */
static inline void wf_zeroed(void *object)
{
}

static __always_inline bool wf_one_in(struct wf_worker *worker, unsigned int calls)
{
	return wf_draw(worker) % calls == 0;
}

/* A call that is refused returns at once, and must not pass for a fast one. */
static __always_inline bool wf_served(struct wf_worker *worker, int status)
{
	if (unlikely(status < 0))
		worker->refused++;
	return status >= 0;
}

/* Each is in the file scaling_NAME.c. */
extern const struct wf_scaling wf_percpu_scaling[], wf_tree_scaling[], wf_snapshot_scaling[],
	wf_lock_scaling[], wf_multi_scaling[], wf_universal_scaling[];

#endif /* _WF_SCALING_H */
