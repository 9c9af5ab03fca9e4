/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A short try: an operation in O(k) steps, which gives up if another gets in its way.
 *
 * A try links each word, as word.c describes.  A read is good if no tag has changed by the
 * end.  A change posts the old and new values on its desk, swings each tag to a claim,
 * decides all the claims with one cmpxchg on its verdict, and settles them:
 *
 *	a verdict:   TRYING --with every word claimed-> COMMITTED
 *	                    --by anyone, otherwise----> ABORTED
 *
 * Nobody replaces a claim while its try can still commit.  So a commit that succeeds
 * finds all of its claims in place, and changes every word at once.
 *
 * Here A moves 1 from x to y, and B needs y:
 *
 *	A			B			x		y		verdict
 *	links x and y					5		0		TRYING
 *	claims x					A: 5 or 4
 *	claims y							A: 0 or 1
 *				links y
 *	commits										COMMITTED
 *				fails to abort A
 *				stores 1 in a cell			1, in a cell
 *	settles x					4
 *	settles y, in vain
 *
 * Had B's cmpxchg come before A's, B would have stored 0, and A would have put back 5.
 *
 * This file has the first try of a call, which needs every word at home.  short.c has the rest.
 */
#ifndef _WF_MULTI_SHORT_H
#define _WF_MULTI_SHORT_H

#include <linux/errno.h>

#include "word.h"

bool wf_retry(struct wf_multi *multi, unsigned int me, const struct wf_multi_request *request,
	      int *status);

static __always_inline int wf_swap_words(u64 *values, unsigned int k, const void *arg)
{
	const struct wf_swap *swap = arg;
	unsigned int i;

#pragma GCC unroll 2
	for (i = 0; i < k; i++) {
		if (values[i] != swap[i].expected)
			return -EAGAIN;
		values[i] = swap[i].desired;
	}
	return 0;
}

static __always_inline bool wf_try_valid(const struct wf_try_word *try, unsigned int k)
{
	unsigned int i;

#pragma GCC unroll 2
	for (i = 0; i < k; i++)
		if (unlikely(!wf_tag_valid(&try[i].word->tag, try[i].view.link)))
			return false;
	return true;
}

/* The same for a call that stores nothing, and so takes effect here. */
static __always_inline bool wf_try_final(const struct wf_try_word *try, unsigned int k)
{
	/* On x86 a cmpxchg reaches all CPUs at once and loads stay in order, which is enough. */
	if (!IS_ENABLED(CONFIG_X86)) {
		/* Pairs with itself: readers agree on the order of unrelated changes. */
		smp_mb();
	}
	return wf_try_valid(try, k);
}

/* A call may get in the way of a long operation only if it also finishes that operation. */
static __always_inline bool wf_try_quiet(const struct wf_try_word *try, unsigned int k)
{
	unsigned int i;

#pragma GCC unroll 2
	for (i = 0; i < k; i++)
		if (unlikely(atomic_read(&try[i].word->enrolled)))
			return false;
	return true;
}

/* Change words that are at home to @new, or return false and change none. */
static __always_inline bool wf_first_change(struct wf_multi *multi, unsigned int me,
					    struct wf_try_word *try, unsigned int k, const u64 *new)
{
	struct wf_multi_desk *desk = wf_multi_desk_of(multi, me);
	/* The claim of a single word is its commit too. */
	s64 verdict = wf_open_verdict(desk, k == 1 ? WF_COMMITTED : WF_TRYING);
	unsigned int i, claimed;
	bool committed;

#pragma GCC unroll 2
	for (claimed = 0; claimed < k; claimed++) {
		struct wf_multi_view *view = &try[claimed].view;

		view->lease = wf_claim_after(multi, view->link, me, claimed);
		wf_post(&desk->posting[claimed], view, new[claimed]);
		if (unlikely(!wf_tag_swing(&try[claimed].word->tag, view->link, view->lease)))
			break;
	}
	/* The cmpxchg of the last claim orders the commit. */
	committed = claimed == k &&
		    (k == 1 || atomic64_try_cmpxchg_relaxed(&desk->verdict, &verdict,
							    verdict | WF_COMMITTED));

#pragma GCC unroll 2
	for (i = 0; i < k; i++) {
		if (unlikely(i == claimed))
			break;
		wf_word_settle(try[i].word, &try[i].view,
			       likely(committed) ? new[i] : try[i].view.value);
	}
	return committed;
}

/*
 * Returns whether @request is done, and then sets @status.  If not, no value has changed.
 * @try and @new are room for each word.  @me is needed only if the request has a function.
 */
static __always_inline bool wf_first_try(struct wf_multi *multi, unsigned int me,
					 const struct wf_multi_request *request,
					 struct wf_try_word *try, u64 *new, int *status)
{
	unsigned int i, k = request->k;

#pragma GCC unroll 2
	for (i = 0; i < k; i++) {
		try[i].word = &multi->word[request->index[i]];
		wf_word_view_home(try[i].word, &try[i].view);
		new[i] = try[i].view.value;
	}
	*status = 0;
	if (request->fn) {
		/* The function sees only values that stood together. */
		if (!wf_try_valid(try, k))
			return false;
		/* An indirect call is dear where it needs a retpoline. */
		*status = request->fn == wf_swap_words ? wf_swap_words(new, k, request->arg) :
							 request->fn(new, k, request->arg);
	}
	if (request->fn && likely(*status >= 0)) {
		if (!wf_try_quiet(try, k) || !wf_first_change(multi, me, try, k, new))
			return false;
	} else if (!wf_try_final(try, k)) {
		return false;
	}
#pragma GCC unroll 2
	for (i = 0; i < k; i++)
		if (request->old)
			request->old[i] = try[i].view.value;
	return true;
}

#endif /* _WF_MULTI_SHORT_H */
