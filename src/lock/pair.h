/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A local-spin lock for two sides, from reads and writes.
 *
 * After Yang and Anderson, "A Fast, Scalable Mutual Exclusion Algorithm".  Each
 * side has one user at a time.  The side that wrote @last later waits, in two
 * stages: until the tie is surely broken, and then until its rival has left.
 */
#ifndef _WF_PAIR_H
#define _WF_PAIR_H

#include <linux/atomic.h>

enum {
	WF_PAIR_WAIT,
	WF_PAIR_TIE_BROKEN,
	WF_PAIR_RIVAL_LEFT,
};

/* Zeroed memory is a free lock. */
struct wf_pair {
	unsigned int competing[2];
	unsigned int last;
	unsigned int stage[2];
};

static inline void wf_pair_acquire(struct wf_pair *pair, unsigned int side)
{
	unsigned int rival = !side;

	/*
	 * Each barrier pairs with the rival's, here and in wf_pair_release():
	 * the algorithm needs both sides to see these stores in one order.
	 */
	smp_store_mb(pair->competing[side], true);
	smp_store_mb(pair->last, side);			/* as above */
	smp_store_mb(pair->stage[side], WF_PAIR_WAIT);	/* as above */

	/* Pairs with the store in wf_pair_release(): see the rival's critical section. */
	if (!smp_load_acquire(&pair->competing[rival]))
		return;
	/* Pairs with the rival's first barrier: see its previous critical section. */
	if (smp_load_acquire(&pair->last) != side)
		return;

	if (READ_ONCE(pair->stage[rival]) == WF_PAIR_WAIT)
		WRITE_ONCE(pair->stage[rival], WF_PAIR_TIE_BROKEN);

	/* Pairs with the rival's barriers before its stores to our stage. */
	smp_cond_load_acquire(&pair->stage[side], VAL != WF_PAIR_WAIT);
	/* Pairs with the rival's first barrier, as above. */
	if (smp_load_acquire(&pair->last) == side)
		smp_cond_load_acquire(&pair->stage[side], VAL == WF_PAIR_RIVAL_LEFT);
}

static inline void wf_pair_release(struct wf_pair *pair, unsigned int side)
{
	/* Pairs with the rival's load of it in wf_pair_acquire(). */
	smp_store_release(&pair->competing[side], false);
	/* Pairs with the rival's barriers: it sees us gone, or we see it waiting. */
	smp_mb();
	if (READ_ONCE(pair->last) != side)
		WRITE_ONCE(pair->stage[!side], WF_PAIR_RIVAL_LEFT);
}

#endif /* _WF_PAIR_H */
