/* SPDX-License-Identifier: GPL-2.0 */
/* How a file of workloads gives their objects and loops to the device and to the host. */
#ifndef _WF_WORKLOAD_H
#define _WF_WORKLOAD_H

#include <linux/bug.h>
#include <linux/preempt.h>
#include <linux/smp.h>

#include "peers.h"

/* Define NAME_footprint() and NAME_create(), which return those expressions, and NAME_destroy(). */
#define WF_OBJECT(name, footprint, create, destroy)		\
static __maybe_unused long name##_footprint(void)		\
{								\
	return footprint;					\
}								\
static void *name##_create(void)				\
{								\
	return create;						\
}								\
static __maybe_unused void name##_destroy(void *object)		\
{								\
	destroy(object);					\
}

/* The same for one of our objects, whose footprint and create take the same arguments. */
#define WF_OURS(name, type, ...)				\
	WF_OBJECT(name, wf_##type##_footprint(__VA_ARGS__),	\
		  wf_##type##_create(__VA_ARGS__, WF_DEVICE_GFP), wf_##type##_destroy)

/* The same for @size zeroed bytes, called object, which the expression @init then prepares. */
#define WF_BLOCK(name, size, init)				\
static size_t name##_size(void)					\
{								\
	return size;						\
}								\
WF_OBJECT(name, wf_peer_footprint(name##_size()), ({		\
	void *object = wf_peer_alloc(name##_size());		\
								\
	if (object)						\
		init;						\
	object;							\
}), wf_peer_destroy)

/* For a peer in the file of its loop: the compiler may assume no more than of our calls. */
#ifdef __clang__
#define WF_OUT_OF_LINE	noinline
#else
#define WF_OUT_OF_LINE	__attribute__((noipa))
#endif

/* An entry of a list that ends with one that has no create(). */
struct wf_variant {
	enum wf_ioc_workload variant;
	struct wf_workload workload;
};

/* The object NAME with one loop, which ignores the percentage of reads. */
#define WF_LOOP(variant, name, loop, ...)					\
	{ WF_WORKLOAD_##variant,						\
	  { name##_create, name##_destroy, loop, .footprint = name##_footprint, __VA_ARGS__ } }

/* The object NAME with the loops OPS_write, OPS_read and OPS_mixture. */
#define WF_LOOPS(variant, name, ops, ...) \
	WF_LOOP(variant, name, ops##_write, .read = ops##_read, .mixture = ops##_mixture, \
		__VA_ARGS__)

/* Each is in the file NAME.c. */
extern const struct wf_variant wf_counter_variants[], wf_cpudl_variants[], wf_farray_variants[],
	wf_herlihy_variants[], wf_lock_variants[], wf_multi_variants[], wf_peak_variants[],
	wf_percpu_counter_variants[], wf_percpu_snapshot_variants[], wf_pq_variants[],
	wf_rcu_variants[], wf_snapshot_variants[], wf_snapshot_typed_variants[],
	wf_universal_variants[];

/* Call @add on each of the first @cpus that are online. */
static inline void wf_on_cpus(unsigned int cpus, void (*add)(void *object), void *object)
{
	unsigned int cpu;

	for_each_possible_cpu(cpu)
		if (cpus && !smp_call_function_single(cpu, add, object, true))
			cpus--;
}

#endif /* _WF_WORKLOAD_H */
