// SPDX-License-Identifier: GPL-2.0
/*
 * A node of algorithm T, from any self-resettable primitive of rank 3.
 *
 * Such a primitive cannot count arrivals, as a node of T0 does.  It only tells a
 * CPU whether it was the first since the word had its starting value, bottom.  That
 * CPU can reset the word with the same primitive, which is sure to give bottom only
 * if the word is as it left it.  So a CPU tries three words in turn:
 *
 *	first at	it is the		and then
 *	@lock		primary winner		climbs on
 *	@waiter_lock	primary waiter		stops
 *	@second_lock	secondary winner	climbs on
 *	none		secondary waiter	stops, and leaves no name
 *
 * What must hold is that a primary waiter is found by one of the two winners.  The
 * primary winner resets @lock, and looks for a waiter if the word was not as it
 * left it.  Rank 3 makes sure that one loser changes the word, but a second may
 * change it back.  Two losers cannot both be the primary waiter, so there is then a
 * secondary winner:
 *
 *	P wins @lock, and leaves v in it
 *	Q loses @lock, leaving w, and is the primary waiter
 *	R loses @lock, leaving v, loses @waiter_lock, and is the secondary winner
 *	P exits: it finds v, and misses Q
 *	R exits: it sees @waiter_lock taken, and queues Q
 *
 * The exit of a waiter of either kind reopens @lock if that is taken, evicting its
 * winner, before it looks at the children.  That finds the secondary waiters, as in T0.
 *
 * After Anderson and Kim, "Local-spin Mutual Exclusion Using Fetch-and-phi
 * Primitives", figure 10.
 *
 * Line 6 is inverted as printed: it is the waiters who wait.
 *
 * Lines 37 to 39 come before lines 31 to 36.  Otherwise a CPU could lose to a new
 * winner, and to a primary waiter who is about to leave, and never be found.
 *
 * If an update came between lines 48 and 52 and gave bottom, there would be two
 * primary winners.  The paper allows such a primitive; struct wf_phi does not.
 */
#include "promote_queue.h"
#include "promote_t.h"

/* Returns whether the caller was the first since @word was reset. */
static bool try_word(const struct wf_lock *lock, atomic_t *word, unsigned int *turn, u32 *written,
		     unsigned int cpu)
{
	struct wf_fetched fetched = wf_phi_update(&lock->primitive, word, cpu, turn);

	if (written)
		*written = fetched.new;
	return fetched.old == lock->primitive.phi->bottom;
}

static bool is_taken(const struct wf_lock *lock, const atomic_t *word)
{
	return wf_phi_read(&lock->primitive, word) != lock->primitive.phi->bottom;
}

static void reopen(const struct wf_lock *lock, atomic_t *word)
{
	wf_node_reopen(word, lock->primitive.phi->bottom);
}

/* Lines 14 to 25. */
bool wf_t_acquire(const struct wf_lock *lock, struct wf_node *node, struct wf_node_memory *memory,
		  unsigned int cpu)
{
	if (try_word(lock, &node->lock, &memory->turn[0], &memory->written, cpu)) {
		wf_watched_set(lock, &node->winner, cpu + 1, cpu);
		return true;
	}
	if (try_word(lock, &node->waiter_lock, &memory->turn[1], NULL, cpu)) {
		wf_watched_set(lock, &node->waiter, cpu + 1, cpu);
		return false;
	}
	if (!try_word(lock, &node->second_lock, &memory->turn[2], NULL, cpu))
		return false;
	WRITE_ONCE(node->second_winner, cpu + 1);
	return true;
}

/* Lines 37 to 39, and 31 to 36. */
void wf_t_leave(const struct wf_lock *lock, struct wf_node *node, unsigned int cpu)
{
	if (wf_watched_read(&node->waiter) == cpu + 1) {
		wf_watched_clear(&node->waiter);
		reopen(lock, &node->waiter_lock);
	}
	if (is_taken(lock, &node->lock)) {
		wf_promote_evict(lock, node, cpu);
		reopen(lock, &node->lock);
	}
}

static void enqueue_waiter(const struct wf_lock *lock, struct wf_node *node, unsigned int cpu)
{
	wf_promote_enqueue(lock, wf_watched_await(lock, &node->waiter, cpu));
}

/* Lines 46 to 58. */
void wf_t_release(const struct wf_lock *lock, struct wf_node *node,
		  const struct wf_node_memory *memory, unsigned int cpu)
{
	struct wf_fetched reset;

	if (wf_watched_read(&node->winner) == cpu + 1) {
		wf_watched_clear(&node->winner);
		reset = wf_phi_reset(&lock->primitive, &node->lock, cpu, memory->turn[0]);
		if (reset.old == memory->written)
			return;
		enqueue_waiter(lock, node, cpu);
		if (reset.new != lock->primitive.phi->bottom)
			reopen(lock, &node->lock);
	} else if (READ_ONCE(node->second_winner) == cpu + 1) {
		WRITE_ONCE(node->second_winner, WF_NO_CPU);
		reopen(lock, &node->second_lock);
		if (is_taken(lock, &node->waiter_lock))
			enqueue_waiter(lock, node, cpu);
	}
}
