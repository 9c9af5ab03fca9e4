// SPDX-License-Identifier: GPL-2.0
/* The public renaming object.  The algorithm is in names.h. */
#include <linux/export.h>
#include <linux/slab.h>
#include <waitfree/renaming.h>

#include "../core/memory.h"
#include "../core/names.h"

struct wf_renaming {
	unsigned int names;
	atomic_t taken[];
};

/**
 * wf_renaming_footprint() - the memory that wf_renaming_create() takes
 * @names: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_renaming_footprint(unsigned int names)
{
	if (!names)
		return -EINVAL;
	if (names > WF_RENAMING_MAX)
		return -E2BIG;
	return wf_footprint(sizeof(struct wf_renaming) + names * sizeof(atomic_t));
}
EXPORT_SYMBOL_GPL(wf_renaming_footprint);

/**
 * wf_renaming_create() - create a set of names, all free
 * @names: how many, from 1 to %WF_RENAMING_MAX
 * @gfp: allocation flags, which past %WF_ATOMIC_BYTES_MAX must allow blocking
 *
 * Context: Any that @gfp suits.
 * Return: The set, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_renaming *wf_renaming_create(unsigned int names, gfp_t gfp)
{
	struct wf_renaming *renaming = wf_alloc_less(wf_renaming_footprint(names), 0, gfp);

	if (!IS_ERR(renaming))
		renaming->names = names;
	return renaming;
}
EXPORT_SYMBOL_GPL(wf_renaming_create);

/**
 * wf_renaming_destroy() - free a set of names that nobody is using
 * @renaming: the set, or NULL or an ERR_PTR()
 *
 * Context: May sleep.  If it was created with flags that do not, that of free_percpu().
 */
void wf_renaming_destroy(struct wf_renaming *renaming)
{
	if (!IS_ERR(renaming))
		kvfree(renaming);
}
EXPORT_SYMBOL_GPL(wf_renaming_destroy);

/**
 * wf_renaming_acquire() - take a small name
 * @renaming: the set
 *
 * If at most k callers at once, this one included, hold or seek a name during
 * the call, the name is below k.
 *
 * Context: Any, at any nesting depth.
 * Return: The name, or -ENOSPC if each was taken when it was looked at.
 */
int wf_renaming_acquire(struct wf_renaming *renaming)
{
	return wf_name_acquire(renaming->taken, renaming->names);
}
EXPORT_SYMBOL_GPL(wf_renaming_acquire);

/**
 * wf_renaming_release() - give a name back
 * @renaming: the set
 * @name: from wf_renaming_acquire(), on any CPU
 *
 * Context: Any, at any nesting depth.
 * Return: 0, -EINVAL if @name is out of range, or -ENOENT if it is free.
 */
int wf_renaming_release(struct wf_renaming *renaming, unsigned int name)
{
	if (name >= renaming->names)
		return -EINVAL;
	/* Pairs with the cmpxchg in wf_name_acquire(). */
	return atomic_xchg_release(&renaming->taken[name], 0) ? 0 : -ENOENT;
}
EXPORT_SYMBOL_GPL(wf_renaming_release);
