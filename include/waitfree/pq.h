/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A priority queue of ids, each with at most one key.
 *
 * An id is a CPU, a hardware queue, a task slot: something with one caller at
 * a time.  Anyone may ask for the minimum.  Every u64 is a key, and ties go to
 * the lower id.  Nobody can remove another's id; to pop, pick <waitfree/heap.h>.
 *
 * Progress: wait-free.
 *
 *	static bool arm_and_is_first(struct wf_pq *deadlines, unsigned int cpu, u64 expires)
 *	{
 *		return !wf_pq_insert(deadlines, cpu, expires) &&
 *		       wf_pq_findmin(deadlines, NULL) == cpu;
 *	}
 */
#ifndef _WAITFREE_PQ_H
#define _WAITFREE_PQ_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/types.h>
#include <waitfree/limits.h>

/* Ids in one queue. */
#define WF_PQ_MAX	(1024 * 1024)

/* Orders other than the least key first.  They may be ORed. */
#define WF_PQ_GREATEST	0x1	/* the greatest key comes first */
#define WF_PQ_WRAPPING	0x2	/* keys are times, which compare as in time_before64() */

struct wf_pq;

struct wf_pq * __must_check wf_pq_create(unsigned int n, gfp_t gfp);
struct wf_pq * __must_check wf_pq_create_ordered(unsigned int n, unsigned int order, gfp_t gfp);
void wf_pq_destroy(struct wf_pq *pq);
long wf_pq_footprint(unsigned int n);
int __must_check wf_pq_insert(struct wf_pq *pq, unsigned int id, u64 key);
int __must_check wf_pq_update(struct wf_pq *pq, unsigned int id, u64 key);
int __must_check wf_pq_delete(struct wf_pq *pq, unsigned int id);
int __must_check wf_pq_findmin(struct wf_pq *pq, u64 *key);

/* The same call, by a name that suits any order. */
static inline int __must_check wf_pq_first(struct wf_pq *pq, u64 *key)
{
	return wf_pq_findmin(pq, key);
}

#endif /* _WAITFREE_PQ_H */
