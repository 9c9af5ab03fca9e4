/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The best word among the children of a node.  The words are compared in rounds, and not in
 * a row, so that the comparisons overlap.  There is no branch, which random words would
 * mispredict.
 */
#ifndef _WF_BEST_H
#define _WF_BEST_H

#include <linux/atomic.h>
#include <linux/build_bug.h>

#include "shape.h"

enum wf_best_order { WF_LEAST_U64, WF_LEAST_S64, WF_GREATEST_S64 };

struct wf_best {
	u64 value;
	atomic64_t *word;	/* from which it was loaded */
};

static __always_inline u64 wf_best_value(enum wf_best_order order, u64 a, u64 b)
{
	if (order == WF_LEAST_U64)
		return min(b, a);
	return order == WF_LEAST_S64 ? min_t(s64, b, a) : max_t(s64, b, a);
}

static __always_inline bool wf_beats(enum wf_best_order order, u64 a, u64 b)
{
	if (order == WF_LEAST_U64)
		return a < b;
	return order == WF_LEAST_S64 ? (s64)a < (s64)b : (s64)a > (s64)b;
}

static __always_inline struct wf_best wf_better(enum wf_best_order order, struct wf_best a,
						struct wf_best b)
{
	return (struct wf_best){ wf_best_value(order, a.value, b.value),
				 wf_beats(order, b.value, a.value) ? b.word : a.word };
}

static __always_inline struct wf_best wf_best_word(atomic64_t *word)
{
	return (struct wf_best){ atomic64_read(word), word };
}

static __always_inline struct wf_best wf_best_of_four(enum wf_best_order order, atomic64_t *first,
						      size_t stride)
{
	struct wf_best a = wf_best_word(first), b = wf_best_word(first + stride);
	struct wf_best c = wf_best_word(first + 2 * stride), d = wf_best_word(first + 3 * stride);

	return wf_better(order, wf_better(order, a, b), wf_better(order, c, d));
}

/* Each child has @size bytes, and @first is the word of the first.  The first of equals wins. */
static __always_inline struct wf_best wf_best_child(enum wf_best_order order, atomic64_t *first,
						    size_t size)
{
	size_t stride = size / sizeof(*first);
	struct wf_best left = wf_best_of_four(order, first, stride);

	static_assert(WF_FANOUT == 8);
	return wf_better(order, left, wf_best_of_four(order, first + 4 * stride, stride));
}

#endif /* _WF_BEST_H */
