// SPDX-License-Identifier: GPL-2.0
/* The public W-word LL/SC variable.  The algorithm is in wide.c. */
#include <linux/export.h>
#include <linux/slab.h>
#include <waitfree/llsc.h>

#include "llsc_wide.h"
#include "wide.h"

struct wf_llsc_wide {
	struct wf_wide wide;
};

unsigned int wf_llsc_wide_words(const struct wf_llsc_wide *var)
{
	return var->wide.words;
}

/* Lay out @var in @base, which is NULL to measure.  Returns its footprint. */
static long layout(struct wf_llsc_wide *var, void *base, unsigned int words)
{
	struct wf_arena arena = { base, sizeof(*var) };

	return wf_wide_layout_one(&var->wide, &arena, words);
}

/**
 * wf_llsc_wide_footprint() - the memory that wf_llsc_wide_create() takes
 * @words: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_llsc_wide_footprint(unsigned int words)
{
	struct wf_llsc_wide plan;

	if (!words)
		return -EINVAL;
	if (words > WF_LLSC_WORDS_MAX)
		return -E2BIG;
	return layout(&plan, NULL, words);
}
EXPORT_SYMBOL_GPL(wf_llsc_wide_footprint);

/**
 * wf_llsc_wide_create() - create a variable of several words
 * @words: how many, from 1 to %WF_LLSC_WORDS_MAX
 * @initial: their first values, or NULL for zeroes
 * @gfp: allocation flags, which past %WF_ATOMIC_BYTES_MAX must allow blocking
 *
 * Context: Any that @gfp suits.
 * Return: The variable, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_llsc_wide *wf_llsc_wide_create(unsigned int words, const u64 *initial, gfp_t gfp)
{
	struct wf_llsc_wide *var;
	atomic64_t *value;

	var = wf_alloc_less(wf_llsc_wide_footprint(words), wf_wide_apart(), gfp);
	if (IS_ERR(var))
		return var;
	layout(var, var, words);
	if (wf_wide_alloc_seats(&var->wide, gfp)) {
		wf_llsc_wide_destroy(var);
		return ERR_PTR(-ENOMEM);
	}
	value = wf_wide_init(&var->wide, 0, 0, wf_participants());
	if (initial)
		wf_words_put(value, initial, words);
	return var;
}
EXPORT_SYMBOL_GPL(wf_llsc_wide_create);

/**
 * wf_llsc_wide_destroy() - free a wide variable that nobody is using
 * @var: the variable, or NULL or an ERR_PTR()
 *
 * Context: May sleep.  If it was created with flags that do not, that of free_percpu().
 */
void wf_llsc_wide_destroy(struct wf_llsc_wide *var)
{
	if (IS_ERR_OR_NULL(var))
		return;
	wf_wide_free_seats(&var->wide);
	kvfree(var);
}
EXPORT_SYMBOL_GPL(wf_llsc_wide_destroy);

/**
 * wf_ll_wide() - load-linked on a wide variable
 * @var: the variable
 * @link: set for a later wf_sc_wide() or wf_vl_wide()
 * @value: set to all of its words
 *
 * Context: Any.
 * Return: 0, or -EBUSY if nested too deeply.
 */
int wf_ll_wide(struct wf_llsc_wide *var, struct wf_link *link, u64 *value)
{
	int err = wf_wide_load(&var->wide, 0, &link->tag, value, var->wide.words);

	if (!err)
		link->var = var;
	return err;
}
EXPORT_SYMBOL_GPL(wf_ll_wide);

/**
 * wf_sc_wide() - store-conditional on a wide variable
 * @var: the variable
 * @link: from wf_ll_wide()
 * @value: all of its new words
 *
 * Context: Any.
 * Return: 0, -EAGAIN if anyone has stored since @link was set, -EINVAL if
 * @link is not to @var, or -EBUSY if nested too deeply.
 */
int wf_sc_wide(struct wf_llsc_wide *var, struct wf_link *link, const u64 *value)
{
	bool stored;
	int me;

	if (unlikely(link->var != var))
		return -EINVAL;
	me = wf_enter();
	if (me < 0)
		return me;
	/* Look first: it spares a stale link the copy, and follows no made-up one. */
	stored = wf_tag_link(var->wide.tag) == link->tag &&
		 wf_wide_store(&var->wide, 0, link->tag, me, value, var->wide.words);
	wf_leave(me);
	return stored ? 0 : -EAGAIN;
}
EXPORT_SYMBOL_GPL(wf_sc_wide);

/**
 * wf_vl_wide() - validate a link to a wide variable
 * @var: the variable
 * @link: from wf_ll_wide()
 *
 * Like read_seqretry(), it comes after the caller's earlier loads.
 *
 * Context: Any, at any nesting depth.
 * Return: True if @link is to @var and nobody has stored since it was set.
 */
bool wf_vl_wide(struct wf_llsc_wide *var, struct wf_link *link)
{
	return link->var == var && wf_tag_valid(var->wide.tag, link->tag);
}
EXPORT_SYMBOL_GPL(wf_vl_wide);

/**
 * wf_llsc_wide_read() - read a wide variable without linking
 * @var: the variable
 * @value: set to all of its words
 *
 * Context: Any.
 * Return: 0, or -EBUSY if nested too deeply.
 */
int wf_llsc_wide_read(struct wf_llsc_wide *var, u64 *value)
{
	return wf_wide_load(&var->wide, 0, NULL, value, var->wide.words);
}
EXPORT_SYMBOL_GPL(wf_llsc_wide_read);
