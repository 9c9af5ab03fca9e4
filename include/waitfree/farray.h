/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An array of s64 components, and a function of them all that is read at once.
 *
 * Pick this for a sum, minimum or other summary.  To read the components
 * themselves pick <waitfree/snapshot.h>, and to learn which one is least,
 * <waitfree/pq.h>.  wf_farray_create() suits any associative function;
 * wf_farray_create_flat() and wf_farray_create_tree() are for the rest.
 *
 * A function of your own runs in the context of whoever changes a component,
 * with preemption off.  It must be pure and bounded.  It must also be total,
 * because it can be shown values that never stood together; what it makes of
 * those is never read.
 *
 * Progress: wait-free, but for fetch_max and fetch_min on a machine with no 16-byte swap.
 *
 *	static struct wf_farray *create_depths(unsigned int queues)
 *	{
 *		return wf_farray_create(&wf_aggregate_max, queues, 0, GFP_KERNEL);
 *	}
 *
 *	static int enqueued(struct wf_farray *depths, unsigned int queue, s64 *deepest)
 *	{
 *		return wf_farray_fetch_add(depths, queue, 1, NULL) ?:
 *		       wf_farray_read(depths, deepest, sizeof(*deepest));
 *	}
 */
#ifndef _WAITFREE_FARRAY_H
#define _WAITFREE_FARRAY_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/types.h>
#include <waitfree/limits.h>

/* Components in one array. */
#define WF_FARRAY_MAX		(1024 * 1024)
/* Terms in a tree of functions. */
#define WF_FARRAY_TERMS_MAX	(2 * WF_FARRAY_MAX)
/* Bytes in the result of an aggregate or function. */
#define WF_FARRAY_RESULT_MAX	8192

struct wf_farray;

/**
 * struct wf_aggregate - a function that can be computed piecewise
 * @size: bytes in a result, at most %WF_FARRAY_RESULT_MAX
 * @lift: set @result to the aggregate of component @i alone, which holds @value
 * @combine: extend @result with @next, the aggregate of the components that
 *	follow its own.  It must be associative, and need not be commutative.
 *
 * Results are aligned to 8 bytes.
 */
struct wf_aggregate {
	size_t size;
	void (*lift)(void *result, unsigned int i, s64 value);
	void (*combine)(void *result, const void *next);
};

/* Each of these reads as one s64.  The sum and the product wrap. */
extern const struct wf_aggregate wf_aggregate_sum;
extern const struct wf_aggregate wf_aggregate_min;
extern const struct wf_aggregate wf_aggregate_max;
extern const struct wf_aggregate wf_aggregate_product;

/**
 * struct wf_stats - the result of wf_aggregate_stats, for a mean and a variance
 * @count: number of components
 * @sum: their sum, which wraps
 * @sum_squares: the sum of their squares, which wraps
 */
struct wf_stats {
	u64 count;
	s64 sum;
	u64 sum_squares;
};

extern const struct wf_aggregate wf_aggregate_stats;

/**
 * struct wf_sorted - the result of wf_aggregate_sorted
 * @sorted: 1 if no component is greater than the next, else 0
 * @first: the first component
 * @last: the last component
 */
struct wf_sorted {
	u64 sorted;
	s64 first;
	s64 last;
};

extern const struct wf_aggregate wf_aggregate_sorted;

/**
 * struct wf_function - a function that sees all of its arguments at once
 * @size: bytes in a result, at most %WF_FARRAY_RESULT_MAX
 * @apply: compute @result from the @count arguments at @args.  They lie end to
 *	end, each padded to a multiple of 8 bytes, so components and results of
 *	that size form an array of s64.
 */
struct wf_function {
	size_t size;
	void (*apply)(void *result, const void *args, unsigned int count);
};

/**
 * struct wf_term - one node of a tree of functions, written in postfix order
 * @f: the function, or NULL for the next component
 * @arity: how many of the subtrees just before are its arguments; 0 for a
 *	component
 *
 * For example, x0 * (x1 + x2) is::
 *
 *	{ WF_COMPONENT, WF_COMPONENT, WF_COMPONENT, { &add, 2 }, { &multiply, 2 } }
 */
struct wf_term {
	const struct wf_function *f;
	unsigned int arity;
};

#define WF_COMPONENT	{ NULL, 0 }

struct wf_farray * __must_check
wf_farray_create(const struct wf_aggregate *f, unsigned int m, s64 initial, gfp_t gfp);
struct wf_farray * __must_check
wf_farray_create_flat(const struct wf_function *f, unsigned int m, s64 initial, gfp_t gfp);
struct wf_farray * __must_check
wf_farray_create_tree(const struct wf_term *terms, unsigned int count, s64 initial, gfp_t gfp);
void wf_farray_destroy(struct wf_farray *array);
long wf_farray_footprint(const struct wf_aggregate *f, unsigned int m);
long wf_farray_footprint_flat(const struct wf_function *f, unsigned int m);
long wf_farray_footprint_tree(const struct wf_term *terms, unsigned int count);

int __must_check wf_farray_write(struct wf_farray *array, unsigned int i, s64 value);
int __must_check wf_farray_fetch_add(struct wf_farray *array, unsigned int i, s64 delta, s64 *old);
int __must_check wf_farray_fetch_max(struct wf_farray *array, unsigned int i, s64 value, s64 *old);
int __must_check wf_farray_fetch_min(struct wf_farray *array, unsigned int i, s64 value, s64 *old);
int __must_check wf_farray_xchg(struct wf_farray *array, unsigned int i, s64 value, s64 *old);
int __must_check wf_farray_cas(struct wf_farray *array, unsigned int i, s64 expected, s64 desired,
			       s64 *old);
int __must_check wf_farray_read(struct wf_farray *array, void *out, size_t size);

#endif /* _WAITFREE_FARRAY_H */
