/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Adaptive renaming: take the first free name, or give up.
 *
 * After Jayanti, "f-Arrays: Implementation and Applications", figure 5, which
 * follows Afek, Dauber and Touitou.  Whoever passes over k names has at some
 * moment had k rivals.  A cmpxchg does for the paper's LL/SC, because a name
 * that was taken and given back is as good as one that stayed free.
 */
#ifndef _WF_NAMES_H
#define _WF_NAMES_H

#include <linux/atomic.h>
#include <linux/errno.h>

/* Returns a name below @names, or -ENOSPC.  Its word then has @owner, which is not 0. */
static __always_inline int wf_name_acquire_as(atomic_t *taken, unsigned int names, int owner)
{
	unsigned int name;

	for (name = 0; name < names; name++) {
		int free = 0;

		/* Pairs with the last owner's barrier before it gave the name back. */
		if (!atomic_read(&taken[name]) && atomic_try_cmpxchg(&taken[name], &free, owner))
			return name;
		/* Pairs with the owner's cmpxchg: see later names no older than it saw them. */
		smp_rmb();
	}
	return -ENOSPC;
}

static __always_inline int wf_name_acquire(atomic_t *taken, unsigned int names)
{
	return wf_name_acquire_as(taken, names, 1);
}

/*
 * For the owner of a named leaf, after the refreshes that order its last change
 * to it: one of them succeeded, or the second linked with a full barrier and the
 * third with an acquire.
 */
static __always_inline void wf_name_release(atomic_t *taken, unsigned int name)
{
	atomic_set(&taken[name], 0);
}

#endif /* _WF_NAMES_H */
