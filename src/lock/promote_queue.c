// SPDX-License-Identifier: GPL-2.0
/* The CPUs that exit sections have found, and that await a promotion.  See promote.c. */
#include "promote_queue.h"

/* The gate protects the ring.  Its accesses are marked so that make scale counts them. */
void wf_promote_enqueue(const struct wf_lock *lock, unsigned int name)
{
	const struct wf_promote *tree = lock->state;
	struct wf_promote_link *ring = tree->ring;
	unsigned int last;

	if (name == WF_NO_CPU || READ_ONCE(ring[name].queued))
		return;
	last = READ_ONCE(ring[WF_NO_CPU].prev);
	WRITE_ONCE(ring[name].queued, true);
	WRITE_ONCE(ring[name].next, WF_NO_CPU);
	WRITE_ONCE(ring[name].prev, last);
	WRITE_ONCE(ring[last].next, name);
	WRITE_ONCE(ring[WF_NO_CPU].prev, name);
}

void wf_promote_unqueue(struct wf_promote_link *ring, unsigned int name)
{
	unsigned int next, prev;

	if (!READ_ONCE(ring[name].queued))
		return;
	next = READ_ONCE(ring[name].next);
	prev = READ_ONCE(ring[name].prev);
	WRITE_ONCE(ring[name].queued, false);
	WRITE_ONCE(ring[prev].next, next);
	WRITE_ONCE(ring[next].prev, prev);
}

/* Lines 20, 21 and 23: take @node from its winner, who goes to the queue instead. */
void wf_promote_evict(const struct wf_lock *lock, struct wf_node *node, unsigned int cpu)
{
	unsigned int winner = wf_watched_await(lock, &node->winner, cpu);

	wf_watched_await(lock, &wf_climber_of(lock->state, winner - 1)->outside, cpu);
	wf_watched_clear(&node->winner);
	wf_promote_enqueue(lock, winner);
}
