// SPDX-License-Identifier: GPL-2.0
/* The calls of wf_multi.  Each has one try in short.c, and then goes to help.c. */
#include <linux/errno.h>
#include <linux/export.h>
#include <linux/slab.h>

#include "help.h"
#include "short.h"

#define DESKS_SIZE	(WF_NESTING_MAX * sizeof(struct wf_multi_desk))

/* So many variables of at least so many @words, in buffers that share no cache line. */
static void layout_variables(struct wf_wide *wide, struct wf_arena *arena, unsigned int count,
			     unsigned int words)
{
	unsigned int extra = WF_WORDS_OF(struct wf_buffer);

	wf_wide_layout(wide, arena, ALIGN(extra + words, WF_SPACING) - extra, count * WF_SPACING,
		       wf_participants(), count * wf_wide_buffers(0));
}

static int init_variables(struct wf_wide *wide, unsigned int count, long footprint, gfp_t gfp)
{
	int err = wf_wide_alloc_seats(wide, gfp);
	unsigned int i;

	for (i = 0; !err && i < count; i++) {
		wf_wide_init(wide, i * WF_SPACING, 0, 0);
		if (wf_abandoned(footprint))
			err = -ENOMEM;
	}
	return err;
}

static u64 apart(void)
{
	return wf_percpu_footprint(DESKS_SIZE) + 2 * wf_wide_apart();
}

static void layout(struct wf_multi *multi, struct wf_arena *arena, unsigned int m,
		   unsigned int callers)
{
	multi->words = m;
	multi->callers = callers;
	multi->callers_size = ALIGN(sizeof(struct wf_enrolled) + callers * sizeof(atomic_t),
				    SMP_CACHE_BYTES);
	multi->active = wf_carve(arena, m, multi->callers_size);
	layout_variables(&multi->cells, arena, m, WF_WORDS_OF(struct wf_cell));
	layout_variables(&multi->records, arena, wf_participants(), WF_WORDS_OF(struct wf_record));
}

/**
 * wf_multi_footprint() - the memory that wf_multi_create_limited() takes
 * @m: as for that call
 * @callers: likewise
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
	layout(&plan, &arena, m, callers);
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
	layout(multi, &(struct wf_arena){ multi, sizeof(*multi) }, m, callers);
	multi->limited = limited;
	multi->desks = wf_percpu_alloc(DESKS_SIZE, gfp);
	if (!multi->desks || init_variables(&multi->cells, m, footprint, gfp) ||
	    init_variables(&multi->records, wf_participants(), footprint, gfp)) {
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
 * It takes the memory of one that is limited to %WF_MULTI_CALLERS_DEFAULT callers.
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
	wf_wide_free_seats(&multi->cells);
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

static __always_inline int operate(struct wf_multi *multi, unsigned int k,
				   const unsigned int *index, wf_multi_fn fn, const void *arg,
				   size_t arg_size, u64 *old)
{
	int me, err = check_indices(multi, k, index);
	struct wf_multi_request *request;
	unsigned int i;

	if (err)
		return err;
	me = wf_enter();
	if (me < 0)
		return me;
	request = &wf_multi_desk_of(multi, me)->request;
	request->k = k;
	request->index = index;
	request->fn = fn;
	request->arg = arg;
	request->arg_size = arg_size;
	request->status = 0;
	if (!wf_short_try(multi, me, request))
		err = wf_run_and_help(multi, me, request);
	for (i = 0; old && !err && i < k; i++)
		old[i] = request->old[i];
	err = err ?: request->status;
	wf_leave(me);
	return err;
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
	struct wf_swap swaps[WF_MULTI_MAX];
	unsigned int i;

	if (k > WF_MULTI_MAX)
		return -E2BIG;
	for (i = 0; i < k; i++)
		swaps[i] = (struct wf_swap){ expected[i], desired[i] };
	return operate(multi, k, index, wf_swap_words, swaps, k * sizeof(*swaps), NULL);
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
