/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Fetch-and-phi primitives, from which most kinds of wf_spinlock are built.
 *
 * Such a primitive replaces a variable's value by phi(value, input) in one
 * atomic step, and returns the old value.  The terms are those of Anderson and
 * Kim, "Local-spin Mutual Exclusion Using Fetch-and-phi Primitives".
 *
 * This is for study: wf_spinlock_create() picks a primitive that suits each kind.
 *
 * Progress: a lock is blocking, whichever primitive it is built from.
 *
 *	#include <waitfree/spinlock.h>
 *
 *	static struct wf_spinlock *create_from_swaps(void)
 *	{
 *		return wf_spinlock_create_phi(WF_SPINLOCK_QUEUE_DSM, &wf_phi_store, GFP_KERNEL);
 *	}
 */
#ifndef _WAITFREE_PHI_H
#define _WAITFREE_PHI_H

#include <linux/atomic.h>
#include <linux/limits.h>
#include <linux/types.h>

/* The rank of a primitive that can order any number of invocations. */
#define WF_PHI_INFINITE		U32_MAX

#define WF_PHI_RANGE_MAX	1048576

/**
 * struct wf_phi - a fetch-and-phi primitive
 * @apply: phi itself
 * @fetch: apply phi to a variable as one fully ordered read-modify-write, and
 *	return the old value.  If NULL, a cmpxchg loop around @apply does that.
 *	Nobody starves in it, but its O(N) tries come on top of a lock's bound.
 * @input: a process's input at a turn below @period, or NULL if that is always 0
 * @reset: NULL unless the primitive is self-resettable.  Then it is the input
 *	that takes what @input made of @bottom back to @bottom.  No @input may give
 *	@bottom, not even from what a reset made of some other value.
 * @period: after how many turns a process's inputs repeat; 0 is taken for 1
 * @bottom: the value of a variable that has not been used
 * @range: every value is below this, which is at most %WF_PHI_RANGE_MAX.  Or 0,
 *	if neither @bottom nor 2n invocations by n processes give a value above 2n.
 *	Algorithm T ignores it.
 * @rank: how many invocations it can order
 *
 * Let processes apply their inputs in turn, each from any turn on, to a variable
 * that starts as @bottom.  Of the first @rank invocations only the first may
 * return @bottom.  Among the first @rank - 1, different processes must write
 * different values, and so must two in a row by one process.
 *
 * A lock keeps a copy of the descriptor, and passes that to the functions.  They
 * must be pure and bounded, and may be called with interrupts off.
 */
struct wf_phi {
	u32 (*apply)(const struct wf_phi *phi, u32 old, u32 input);
	u32 (*fetch)(const struct wf_phi *phi, atomic_t *var, u32 input);
	u32 (*input)(const struct wf_phi *phi, unsigned int process, unsigned int turn);
	u32 (*reset)(const struct wf_phi *phi, unsigned int process, unsigned int turn);
	u32 period;
	u32 bottom;
	u32 range;
	u32 rank;
};

/*
 * Both have infinite rank, and fetch-and-store is self-resettable.  A copy with
 * a lower @rank still counts as built in, and so pays no indirect call.
 */
extern const struct wf_phi wf_phi_increment, wf_phi_store;

struct wf_phi wf_phi_bounded(u32 rank);

#endif /* _WAITFREE_PHI_H */
