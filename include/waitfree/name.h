/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Names, by which operators and BPF programs find objects.
 *
 * "wfctl list" and debugfs show each named object with its kind, value and memory.  A name
 * costs the object's own calls nothing, and must be destroyed before the object is.
 *
 * Progress: blocking.  Both calls may sleep.
 *
 *	static struct wf_name *show_requests(struct wf_percpu_counter *requests)
 *	{
 *		return wf_name_create(requests, "mydriver.requests", 0);
 *	}
 */
#ifndef _WAITFREE_NAME_H
#define _WAITFREE_NAME_H

#include <linux/build_bug.h>
#include <linux/err.h>
#include <linux/types.h>
#include <uapi/linux/waitfree.h>

/* Names at one time. */
#define WF_NAMES_MAX		4096

/* BPF programs may change the object.  Without this they may only read it. */
#define WF_NAME_BPF_WRITE	0x1

struct wf_name;
struct wf_counter;
struct wf_farray;
struct wf_llsc;
struct wf_llsc_wide;
struct wf_percpu_counter;
struct wf_percpu_snapshot;
struct wf_pq;
struct wf_priolock;
struct wf_snapshot;

struct wf_name * __must_check __wf_name_create(enum wf_ioc_type type, void *object,
					       const char *text, unsigned int flags);
void wf_name_destroy(struct wf_name *name);

#define __WF_IF(type, kind, number) (__same_type(type, struct wf_##kind *) * (number))
#define __WF_TYPE_OF(object)								\
	(__WF_IF(typeof(object), counter, WF_TYPE_COUNTER) +				\
	 __WF_IF(typeof(object), farray, WF_TYPE_FARRAY) +				\
	 __WF_IF(typeof(object), llsc, WF_TYPE_LLSC) +				\
	 __WF_IF(typeof(object), llsc_wide, WF_TYPE_LLSC_WIDE) +			\
	 __WF_IF(typeof(object), percpu_counter, WF_TYPE_PERCPU_COUNTER) +		\
	 __WF_IF(typeof(object), percpu_snapshot, WF_TYPE_PERCPU_SNAPSHOT) +		\
	 __WF_IF(typeof(object), pq, WF_TYPE_PQ) +					\
	 __WF_IF(typeof(object), priolock, WF_TYPE_PRIOLOCK) +			\
	 __WF_IF(typeof(object), snapshot, WF_TYPE_SNAPSHOT))

/* Any other kind of object does not compile. */
#define __WF_NAMEABLE(object) \
	(BUILD_BUG_ON_ZERO(!__WF_TYPE_OF(typeof(object))) | __WF_TYPE_OF(typeof(object)))

/**
 * wf_name_create() - give an object a name
 * @object: a pointer to either counter, to an LL/SC variable, or to a wf_snapshot,
 *	wf_percpu_snapshot, wf_farray, wf_pq or wf_priolock
 * @text: up to 63 of A-Z a-z 0-9 _ . : and -, which are copied
 * @flags: 0, or %WF_NAME_BPF_WRITE unless @object is from wf_snapshot_of()
 *
 * Context: May sleep.
 * Return: The name, or an ERR_PTR() of -EINVAL, -ENAMETOOLONG, -EEXIST if @text is taken,
 * -EALREADY if @object has a name, -ENOSPC past %WF_NAMES_MAX, or -ENOMEM.
 */
#define wf_name_create(object, text, flags) \
	__wf_name_create(__WF_NAMEABLE(typeof(object)), object, text, flags)

#endif /* _WAITFREE_NAME_H */
