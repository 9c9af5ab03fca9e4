// SPDX-License-Identifier: GPL-2.0
/*
 * A node of algorithm T0.  The first CPU to arrive is its winner, the second its
 * primary waiter, and the rest are secondary waiters.  @lock counts them:
 *
 *	0	open
 *	1	a winner, which names itself in @winner and climbs on
 *	2	and a primary waiter, which names itself in @waiter and stops
 *	more	and secondary waiters, which stop and leave no name
 *
 * Only an exit section lowers the count, and from 2 or more only when the primary
 * waiter is queued or is itself the caller.  Either way that CPU has yet to look
 * at the children, so it finds every secondary waiter that the count forgets.
 * Whichever of the two named CPUs exits first reopens the node:
 *
 *	the winner	1 --> 0 by cmpxchg, or else it queues the waiter
 *	the waiter	it evicts the winner, which goes to the queue instead
 *
 * The root's winner is never evicted, as it may be using side 0.  There the waiter
 * sets the count to 1.
 *
 * The waiter can be first if an earlier loser's look at the children found it:
 *
 *	                                                       @lock
 *	P wins and climbs on, and Q and then R lose              3
 *	Q is found at a child, is promoted, and enters
 *	Q exits: it waits until P has stopped climbing
 *	         it takes P's name out, and queues P             0
 *	         it finds R at a child, and queues R
 *	P exits: it is no longer the winner, and passes by
 *
 * After Anderson and Kim, "Local-spin Mutual Exclusion Using Fetch-and-phi
 * Primitives", figures 5 and 6.  They assume an object that records both names
 * atomically.  Built from a cmpxchg loop, it could starve a CPU.  So one
 * fetch-and-increment deals the roles, and the names follow.  Only exit sections
 * read them, and they wait for one that they need.
 */
#include "promote_queue.h"
#include "promote_t0.h"

enum { OPEN, HAS_WINNER };

/* AcquireNode. */
bool wf_t0_acquire(const struct wf_lock *lock, struct wf_node *node, unsigned int cpu)
{
	/*
	 * Pairs with wf_node_reopen(), and with the cmpxchg that stands for it.
	 *
	 * Unchecked: without the acquire half only a dependency would hold our entry to
	 * the two-sided lock of @winner or @waiter behind the last setter's exit.  That
	 * exit could erase the entry, and then we and an exit section that awaits our
	 * name could miss each other for good.  No checker here lets a store overtake a load.
	 */
	int earlier = atomic_fetch_inc(&node->lock);

	if (earlier == OPEN)
		wf_watched_set(lock, &node->winner, cpu + 1, cpu);
	else if (earlier == HAS_WINNER)
		wf_watched_set(lock, &node->waiter, cpu + 1, cpu);
	return earlier == OPEN;
}

/* Lines 19 to 23.  The primary waiter may scan only once the node has been reopened. */
void wf_t0_leave(const struct wf_lock *lock, struct wf_node *node, unsigned int cpu)
{
	if (wf_watched_read(&node->waiter) != cpu + 1)
		return;
	wf_promote_evict(lock, node, cpu);
	wf_watched_clear(&node->waiter);
	wf_node_reopen(&node->lock, OPEN);
}

/* The root stays with its winner, so the next to arrive becomes its primary waiter. */
void wf_t0_leave_root(struct wf_node *node, unsigned int cpu)
{
	if (wf_watched_read(&node->waiter) != cpu + 1)
		return;
	wf_watched_clear(&node->waiter);
	wf_node_reopen(&node->lock, HAS_WINNER);
}

/* Lines 30 to 33. */
void wf_t0_release(const struct wf_lock *lock, struct wf_node *node, unsigned int cpu)
{
	int alone = HAS_WINNER;

	if (wf_watched_read(&node->winner) != cpu + 1)
		return;
	wf_watched_clear(&node->winner);
	/* ReleaseNode.  Pairs with the next winner's increment. */
	if (atomic_try_cmpxchg_release(&node->lock, &alone, OPEN))
		return;
	wf_promote_enqueue(lock, wf_watched_await(lock, &node->waiter, cpu));
	wf_watched_clear(&node->waiter);
	wf_node_reopen(&node->lock, OPEN);
}
