// SPDX-License-Identifier: GPL-2.0
/* The calls of wf_multi.  Each tries short.h first, then short.c, and last help.c. */
#include <linux/errno.h>
#include <linux/export.h>
#include <linux/slab.h>

#include "help.h"
#include "short.h"

#define DESKS_SIZE	(WF_NESTING_MAX * sizeof(struct wf_multi_desk))

static u64 apart(void)
{
	return wf_percpu_footprint(DESKS_SIZE) + wf_wide_apart();
}

static void layout(struct wf_multi *multi, struct wf_arena *arena, unsigned int m)
{
	unsigned int header = WF_WORDS_OF(struct wf_buffer), participants = wf_participants();

	multi->words = m;
	multi->step = wf_tag_step(2 * max(m + participants, participants * WF_MULTI_MAX));
	multi->word = wf_carve(arena, m, sizeof(*multi->word));
	multi->cells = wf_carve(arena, m + participants, sizeof(*multi->cells));
	/* No two records share a cache line. */
	wf_wide_layout(&multi->records, arena,
		       ALIGN(header + WF_WORDS_OF(struct wf_record), WF_SPACING) - header,
		       participants * WF_SPACING, participants, participants * wf_wide_buffers(0));
}

/* Give each word and each participant a cell.  A word of zeroes is at home. */
static int deal(struct wf_multi *multi, long footprint, gfp_t gfp)
{
	unsigned int i;

	multi->desks = wf_percpu_alloc(DESKS_SIZE, gfp);
	if (!multi->desks || wf_wide_alloc_seats(&multi->records, gfp))
		return -ENOMEM;
	for (i = 0; i < wf_participants(); i++) {
		wf_wide_init(&multi->records, i * WF_SPACING, 0, 0);
		if (cpu_possible(wf_cpu_of(i)))
			wf_multi_desk_of(multi, i)->spare = multi->words + i;
	}
	for (i = 0; i < multi->words; i++) {
		atomic_set(&multi->word[i].cell, i);
		if (wf_abandoned(footprint))
			return -ENOMEM;
	}
	return 0;
}

/**
 * wf_multi_footprint() - the memory that wf_multi_create_limited() takes
 * @m: as for that call
 * @callers: likewise; it is checked, but every limit takes the same memory
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_multi_footprint(unsigned int m, unsigned int callers)
{
	struct wf_multi plan;
	struct wf_arena arena = { NULL, sizeof(plan) };

	if (!m || !callers)
		return -EINVAL;
	if (m > WF_MULTI_WORDS_MAX || callers > WF_MULTI_CALLERS_MAX)
		return -E2BIG;
	layout(&plan, &arena, m);
	return wf_footprint_plus(wf_footprint(arena.size), apart());
}
EXPORT_SYMBOL_GPL(wf_multi_footprint);

static struct wf_multi *create(unsigned int m, unsigned int callers, bool limited, gfp_t gfp)
{
	long footprint = wf_multi_footprint(m, callers);
	struct wf_multi *multi;

	if (!gfpflags_allow_blocking(gfp))
		return ERR_PTR(-EINVAL);
	multi = wf_alloc_less(footprint, apart(), gfp);
	if (IS_ERR(multi))
		return multi;
	layout(multi, &(struct wf_arena){ multi, sizeof(*multi) }, m);
	multi->callers = limited ? callers : UINT_MAX;
	multi->slots = WF_LIST_SLOTS;
	multi->polite_tries = WF_POLITE_TRIES;
	multi->forceful_tries = WF_FORCEFUL_TRIES;
	if (deal(multi, footprint, gfp)) {
		wf_multi_destroy(multi);
		return ERR_PTR(-ENOMEM);
	}
	return multi;
}

/**
 * wf_multi_create_limited() - create an array of words, all 0, that refuses a crowd
 * @m: how many, from 1 to %WF_MULTI_WORDS_MAX
 * @callers: how many calls may contend for any one word, from 1 to %WF_MULTI_CALLERS_MAX
 * @gfp: allocation flags, which must allow blocking
 *
 * A call that finds @callers others on one of its words returns -EBUSY.
 *
 * Context: May sleep.
 * Return: The array, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_multi *wf_multi_create_limited(unsigned int m, unsigned int callers, gfp_t gfp)
{
	return create(m, callers, true, gfp);
}
EXPORT_SYMBOL_GPL(wf_multi_create_limited);

/**
 * wf_multi_create() - create an array of words, all 0, for any number of callers
 * @m: as for wf_multi_create_limited()
 * @gfp: likewise
 *
 * For its memory, give %WF_MULTI_CALLERS_DEFAULT to wf_multi_footprint().
 *
 * Context: May sleep.
 * Return: The array, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_multi *wf_multi_create(unsigned int m, gfp_t gfp)
{
	return create(m, WF_MULTI_CALLERS_DEFAULT, false, gfp);
}
EXPORT_SYMBOL_GPL(wf_multi_create);

/**
 * wf_multi_destroy() - free an array that nobody is using
 * @multi: the array, or NULL or an ERR_PTR()
 *
 * Context: May sleep.
 */
void wf_multi_destroy(struct wf_multi *multi)
{
	if (IS_ERR_OR_NULL(multi))
		return;
	wf_wide_free_seats(&multi->records);
	free_percpu(multi->desks);
	kvfree(multi);
}
EXPORT_SYMBOL_GPL(wf_multi_destroy);

static __always_inline int check_indices(const struct wf_multi *multi, unsigned int k,
					 const unsigned int *index)
{
	unsigned int i, j;

	if (k > WF_MULTI_MAX)
		return -E2BIG;
	for (i = 0; i < k; i++) {
		if (index[i] >= multi->words)
			return -EINVAL;
		for (j = 0; j < i; j++)
			if (index[j] == index[i])
				return -EINVAL;
	}
	return k ? 0 : -EINVAL;
}

/* A try on so few words runs in registers, with no loops. */
static __always_inline bool first_try_few(struct wf_multi *multi, unsigned int me,
					  struct wf_multi_request request, unsigned int k,
					  int *status)
{
	struct wf_try_word try[2] = {};
	u64 new[2] = {};

	request.k = k;
	return wf_first_try(multi, me, &request, try, new, status);
}

static noinline_for_stack bool first_try(struct wf_multi *multi, unsigned int me,
					 struct wf_multi_desk *desk, int *status)
{
	const struct wf_multi_request request = desk->request;

	if (request.k == 1)
		return first_try_few(multi, me, request, 1, status);
	if (request.k == 2)
		return first_try_few(multi, me, request, 2, status);
	return wf_first_try(multi, me, &request, desk->try, desk->new, status);
}

/* Make the request that is on the @desk of @me, and leave. */
static __always_inline int run(struct wf_multi *multi, unsigned int me, struct wf_multi_desk *desk)
{
	int status;

	if (unlikely(!first_try(multi, me, desk, &status)) &&
	    !wf_retry(multi, me, &desk->request, &status))
		status = wf_run_and_help(multi, me, &desk->request);
	wf_leave(me);
	return status;
}

/* Returns the caller's id as a participant, or an error. */
static __always_inline int enter(const struct wf_multi *multi, unsigned int k,
				 const unsigned int *index)
{
	return check_indices(multi, k, index) ?: wf_enter();
}

static noinline int operate(struct wf_multi *multi, unsigned int k, const unsigned int *index,
			    wf_multi_fn fn, const void *arg, size_t arg_size, u64 *old)
{
	int me = enter(multi, k, index);
	struct wf_multi_desk *desk;

	if (me < 0)
		return me;
	desk = wf_multi_desk_of(multi, me);
	desk->request = (struct wf_multi_request){ k, index, fn, arg, arg_size, old };
	return run(multi, me, desk);
}

static noinline int cas(struct wf_multi *multi, unsigned int k, const unsigned int *index,
			const u64 *expected, const u64 *desired)
{
	int me = enter(multi, k, index);
	struct wf_multi_desk *desk;
	unsigned int i;

	if (me < 0)
		return me;
	desk = wf_multi_desk_of(multi, me);
	for (i = 0; i < k; i++)
		desk->swaps[i] = (struct wf_swap){ expected[i], desired[i] };
	desk->request = (struct wf_multi_request){
		k, index, wf_swap_words, desk->swaps, k * sizeof(*desk->swaps), NULL
	};
	return run(multi, me, desk);
}

/*
 * Reads and swaps of two words are the usual calls, so each has a copy of the first try that
 * needs no request on the desk.  If that fails for any reason, the call starts afresh.
 */
static __always_inline bool read_two(struct wf_multi *multi, const unsigned int *index, u64 *values)
{
	const struct wf_multi_request request = { .index = index, .old = values };
	int status;

	/* It needs no participant, but a call that is nested too deeply is always refused. */
	return !check_indices(multi, 2, index) && !wf_too_deep() &&
	       first_try_few(multi, 0, request, 2, &status);
}

static __always_inline bool cas_two(struct wf_multi *multi, const unsigned int *index,
				    const u64 *expected, const u64 *desired, int *status)
{
	const struct wf_swap swaps[] = { { expected[0], desired[0] }, { expected[1], desired[1] } };
	const struct wf_multi_request request = { 2, index, wf_swap_words, swaps };
	unsigned int me;
	bool done;

	/* A nested call is rare, and the rest is shorter for knowing that the depth is 0. */
	if (check_indices(multi, 2, index) || unlikely(wf_nesting()))
		return false;
	me = wf_enter_at(0);
	done = first_try_few(multi, me, request, 2, status);
	wf_leave(me);
	return done;
}

/**
 * wf_multi_read() - read several words at one moment
 * @multi: the array
 * @k: how many, from 1 to %WF_MULTI_MAX
 * @index: which, in any order, and none twice
 * @values: set to the words, in that order
 *
 * Context: Any.
 * Return: 0, -EINVAL, -E2BIG if @k is too large, or -EBUSY.
 */
int wf_multi_read(struct wf_multi *multi, unsigned int k, const unsigned int *index, u64 *values)
{
	if (k == 2 && likely(read_two(multi, index, values)))
		return 0;
	return operate(multi, k, index, NULL, NULL, 0, values);
}
EXPORT_SYMBOL_GPL(wf_multi_read);

/**
 * wf_multi_apply() - change several words at one moment, by any function
 * @multi: the array
 * @k: as for wf_multi_read()
 * @index: likewise
 * @fn: the function
 * @arg: its argument, which is copied
 * @arg_size: bytes of that, at most %WF_MULTI_ARG_MAX
 * @old: NULL, or set to the words as @fn found them, even if it failed
 *
 * Context: Any.
 * Return: What @fn returned, or an error as from wf_multi_read().
 */
int wf_multi_apply(struct wf_multi *multi, unsigned int k, const unsigned int *index,
		   wf_multi_fn fn, const void *arg, size_t arg_size, u64 *old)
{
	if (!fn)
		return -EINVAL;
	if (arg_size > WF_MULTI_ARG_MAX)
		return -E2BIG;
	return operate(multi, k, index, fn, arg, arg_size, old);
}
EXPORT_SYMBOL_GPL(wf_multi_apply);

/**
 * wf_multi_cas() - compare and swap several words at one moment
 * @multi: the array
 * @k: as for wf_multi_read()
 * @index: likewise
 * @expected: what the words must all be
 * @desired: what they then become
 *
 * Context: Any.
 * Return: 0, -EAGAIN if a word differed, or an error as from wf_multi_read().
 */
int wf_multi_cas(struct wf_multi *multi, unsigned int k, const unsigned int *index,
		 const u64 *expected, const u64 *desired)
{
	int status;

	if (k == 2 && likely(cas_two(multi, index, expected, desired, &status)))
		return status;
	return cas(multi, k, index, expected, desired);
}
EXPORT_SYMBOL_GPL(wf_multi_cas);

static int swap_all(u64 *values, unsigned int k, const void *arg)
{
	int err = 0;

	while (k-- && !err)
		err = wf_swap_words(&values[k], 1, arg);
	return err;
}

static int hand_over(struct wf_multi *multi, unsigned int k, const unsigned int *index,
		     struct wf_swap holders)
{
	if (holders.expected == holders.desired)
		return -EINVAL;
	return operate(multi, k, index, swap_all, &holders, sizeof(holders), NULL);
}

/**
 * wf_multi_take() - take a set of resources all at once, or none of them
 * @multi: an array with a word for each resource, which is 0 or its holder
 * @k: as for wf_multi_read()
 * @index: likewise
 * @holder: any number but 0
 *
 * Context: Any.
 * Return: 0, -EAGAIN if one of them is held, or an error as from wf_multi_read().
 */
int wf_multi_take(struct wf_multi *multi, unsigned int k, const unsigned int *index, u64 holder)
{
	return hand_over(multi, k, index, (struct wf_swap){ 0, holder });
}
EXPORT_SYMBOL_GPL(wf_multi_take);

/**
 * wf_multi_give() - give a set of resources back all at once, or none of them
 * @multi: as for wf_multi_take()
 * @k: likewise
 * @index: likewise; they need not have been taken together
 * @holder: likewise
 *
 * Context: Any.
 * Return: 0, -EAGAIN if @holder lacks one of them, or an error as from wf_multi_read().
 */
int wf_multi_give(struct wf_multi *multi, unsigned int k, const unsigned int *index, u64 holder)
{
	return hand_over(multi, k, index, (struct wf_swap){ holder, 0 });
}
EXPORT_SYMBOL_GPL(wf_multi_give);
