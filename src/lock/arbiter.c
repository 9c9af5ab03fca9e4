// SPDX-License-Identifier: GPL-2.0
/*
 * Waiting for a priority lock.
 *
 * A waiter pushes a node of its CPU's onto the lock's stack of arrivals, and spins on that node.
 * One waiter, the head, polls the lock instead.  It takes the lock when that is free, and only
 * then decides who is to enter: it sorts the arrivals in among the other waiters, and picks one.
 * If that is another, it makes that the head and lets go.  If it is itself, it leaves the queue
 * and calls the next head.  So the queue is only changed under the lock, an unlock is one store,
 * and all who arrived before the unlock are considered.
 *
 *	arrivals	head
 *	WF_NOBODY	nobody		nobody waits, and one cmpxchg takes a free lock
 *	a waiter	nobody		the bottom of the stack is the head
 *	WF_SORTED	a waiter	all are sorted, and the head's node leads to them
 *	a waiter	a waiter	and more have come since
 *
 * The lock is never handed to anyone: it is left free for the head.  The other waiters look at
 * it now and then.  One that sees it lie free for too long takes it, puts the head out of the
 * queue, and decides in its place.  So a waiter whose CPU is not running delays the rest once.
 * It queues again when it runs, the first time ahead of its equals.
 *
 * tests/spin/priolock.pml is a model of this.
 */
#include <linux/minmax.h>
#include <linux/moduleparam.h>
#include <linux/sched.h>
#include <linux/smp.h>
#include <linux/time64.h>

#include "../core/compat.h"
#include "../core/events.h"
#include "arbiter.h"
#include "waiters.h"
#include "watch.h"

enum role { WAITING, POLLING, PASSED_OVER };

/* Patience grows by this share of each wait that it has sat out, up to the most. */
#define PATIENCE_SHARE	8
#define PATIENCE_MAX_NS	(10 * NSEC_PER_MSEC)

static_assert(!(256 % WF_PRIOLOCK_FAIR_TURN));

static unsigned int lock_patience_us = 20;
module_param(lock_patience_us, uint, 0644);
MODULE_PARM_DESC(lock_patience_us, "The least that a free lock waits for its head, or 0 for ever");

static u64 first_patience(void)
{
	/* Either an old value or a new one will do. */
	return (u64)data_race(lock_patience_us) * NSEC_PER_USEC ?: U64_MAX;
}

static enum role role_above(unsigned int arrival)
{
	return arrival == WF_NOBODY ? POLLING : WAITING;
}

/* Arrive, given a guess at the @last to have done so. */
static __always_inline void push(union wf_priolock_word *word, struct wf_node *node,
				 unsigned int me, int last)
{
	atomic_set(&node->role, role_above(last));
	WRITE_ONCE(node->next, last);
	/* Pairs with the xchg in admit(): see the node. */
	if (likely(atomic_try_cmpxchg_release(&word->arrivals, &last, me)))
		return;

	/* This cannot fail, but for a moment whoever sorts us has to wait for the link. */
	WRITE_ONCE(node->next, WF_UNLINKED);
	/* Pairs with the xchg in admit(): see that there is no link yet. */
	last = atomic_xchg_release(&word->arrivals, me);
	atomic_set(&node->role, role_above(last));
	/* Pairs with the load of it in admit(): our role is set before anyone else sets it. */
	smp_store_release(&node->next, last);
}

/* Sort the arrivals.  Returns the earliest, if there are any. */
static unsigned int admit(union wf_priolock_word *word, struct wf_waiters *all)
{
	unsigned int id, next, earliest = WF_NOBODY;

	if (atomic_read(&word->arrivals) == WF_SORTED)
		return WF_NOBODY;
	/* Pairs with push(). */
	id = atomic_xchg_acquire(&word->arrivals, WF_SORTED);
	for (; id != WF_NOBODY && id != WF_SORTED; id = next) {
		/*
		 * Pairs with the last store in push().
		 * Unchecked: without it our stores to the node could land before its owner's.
		 * Neither checker lets a store overtake a load.
		 */
		next = smp_cond_load_acquire(&wf_node(id)->next, VAL != WF_UNLINKED);
		WRITE_ONCE(wf_node(id)->next, earliest);
		earliest = id;
	}
	for (id = earliest; id; id = next) {
		next = READ_ONCE(wf_node(id)->next);
		wf_waiters_add(all, id);
	}
	return earliest;
}

static void pass_over(union wf_priolock_word *word, struct wf_waiters *all, unsigned int id)
{
	wf_waiters_remove(all, id);
	/*
	 * Pairs with the first load in wait_in_queue(): we are done with the node.
	 * Unchecked: without it a link that we stored could land on that of its next arrival.
	 * No search has drawn the schedule.
	 */
	atomic_set_release(&wf_node(id)->role, PASSED_OVER);
	wf_event(WF_EVENT_PASSED_OVER, word);
}

static bool is_fair(u8 turn)
{
	return !((turn + 1) % WF_PRIOLOCK_FAIR_TURN);
}

static unsigned int choose(const struct wf_waiters *all, u8 turn)
{
	return is_fair(turn) ? wf_waiters_oldest(all) : all->top;
}

/* The same, but pass over those that the hypervisor says are not running. */
static unsigned int choose_running(union wf_priolock_word *word, struct wf_waiters *all, u8 turn,
				   unsigned int me)
{
	unsigned int id;

	while ((id = choose(all, turn)) && id != me && first_patience() != U64_MAX &&
	       vcpu_is_preempted(wf_waiter_cpu(id)))
		pass_over(word, all, id);
	return id;
}

/* Make @id the head, and return the @state that says so. */
static int call(union wf_priolock_state state, const struct wf_waiters *all, unsigned int id)
{
	struct wf_node *node = wf_node(id);

	WRITE_ONCE(node->all.top, all->top);
	WRITE_ONCE(node->all.tickets, all->tickets);
	atomic_set(&node->role, POLLING);
	state.head = id;
	return state.value;
}

/* For @me, which has the lock and has left the queue.  Returns the state to hold it in. */
static int call_successor(union wf_priolock_word *word, union wf_priolock_state state,
			  struct wf_waiters *all, unsigned int me)
{
	unsigned int next = choose_running(word, all, ++state.turn, me);
	const union wf_priolock_state held_alone = { .locked = true };
	int sorted = WF_SORTED;

	if (!next) {
		if (atomic_try_cmpxchg_relaxed(&word->arrivals, &sorted, WF_NOBODY))
			return held_alone.value;
		admit(word, all);
		next = choose(all, state.turn);
	}
	state.locked = true;
	return call(state, all, next);
}

/* For @me, which has taken the lock that was free in @state.  Returns whether it keeps it. */
static bool arbitrate(union wf_priolock_word *word, union wf_priolock_state state,
		      unsigned int me)
{
	struct wf_node *node = wf_node(me);
	unsigned int earliest, head, chosen;
	struct wf_waiters all = {};

	if (likely(atomic_read(&node->role) != PASSED_OVER)) {
		if (state.head) {
			all.top = READ_ONCE(wf_node(state.head)->all.top);
			all.tickets = READ_ONCE(wf_node(state.head)->all.tickets);
		}
		earliest = admit(word, &all);
		head = state.head ?: earliest;
		if (unlikely(head != me)) {
			pass_over(word, &all, head);
			/* Or urgent waiters that keep stopping could starve the rest. */
			state.turn += !is_fair(state.turn);
		}
		chosen = choose_running(word, &all, state.turn, me);
		if (chosen == me) {
			wf_waiters_remove(&all, me);
			atomic_set(&word->state, call_successor(word, state, &all, me));
			return true;
		}
		atomic_set(&node->role, WAITING);
		state.value = call(state, &all, chosen);
	}
	/* Pairs with each cmpxchg that takes the lock: see the queue. */
	atomic_set_release(&word->state, state.value);
	return false;
}

/* For a head that has not been sorted.  If nobody has come since, it has nothing to decide. */
static __always_inline bool take_alone(union wf_priolock_word *word, unsigned int me)
{
	s64 alone = wf_priolock_whole(false, me);

	/* Pairs with wf_arbiter_leave(). */
	return atomic64_try_cmpxchg_acquire(&word->whole, &alone,
					    wf_priolock_whole(true, WF_NOBODY));
}

/* Try for the lock that is free in @state. */
static bool take(union wf_priolock_word *word, union wf_priolock_state state, unsigned int me)
{
	union wf_priolock_state held = state;

	held.locked = true;
	/* Pairs with wf_arbiter_leave(), and with the last store in arbitrate(). */
	return atomic_try_cmpxchg_acquire(&word->state, &state.value, held.value) &&
	       arbitrate(word, state, me);
}

/*
 * Whether the head has left the lock free in *@state for all of our @patience.  That grows with
 * the wait, so that a long queue looks at the lock seldom.
 */
static bool head_is_absent(union wf_priolock_word *word, struct wf_node *node,
			   union wf_priolock_state *state, u64 *patience)
{
	if (wf_changes_within(&node->role, WAITING, *patience))
		return false;
	if (*patience < PATIENCE_MAX_NS)
		*patience += *patience / PATIENCE_SHARE;
	/*
	 * Pairs with the store that frees the lock: if we have been made its head, see that.
	 * Unchecked: without it we could watch ourselves, which a timeout ends.
	 */
	state->value = atomic_read_acquire(&word->state);
	return !state->locked && atomic_read(&node->role) == WAITING &&
	       !wf_changes_within(&word->state, state->value, *patience);
}

static __always_inline void wait_in_queue(union wf_priolock_word *word, unsigned int me,
					  unsigned int last, u8 priority)
{
	struct wf_node *node = wf_node(me);
	unsigned int returning = WF_RETURNING;
	u64 patience = first_patience();
	union wf_priolock_state state;

	WRITE_ONCE(node->priority, priority);
	push(word, node, me, last);
	for (;;) {
		/*
		 * Pairs with pass_over().
		 * Unchecked: without it our next arrival could overtake this load, which neither
		 * checker allows.
		 */
		switch (atomic_read_acquire(&node->role)) {
		case POLLING:
			state.value = atomic_read(&word->state);
			/* The head never delays, so that it takes a free lock at once. */
			if (state.locked)
				wf_changes_within(&word->state, state.value, 0);
			else if ((!state.head && take_alone(word, me)) || take(word, state, me))
				return;
			break;
		case WAITING:
			if (head_is_absent(word, node, &state, &patience) && take(word, state, me))
				return;
			break;
		default:
			WRITE_ONCE(node->priority, priority | returning);
			returning = 0;
			push(word, node, me, atomic_read(&word->arrivals));
		}
	}
}

/* Take @word, after wf_arbiter_try() has @found it in use. */
void wf_arbiter_wait(union wf_priolock_word *word, s64 found, u8 priority)
{
	unsigned int depth = raw_cpu_read(wf_nodes_taken);
	union wf_priolock_word seen = { ATOMIC64_INIT(found) };

	/* It takes probes inside waits to run out of nodes.  Such a caller has no place in line. */
	if (unlikely(depth >= WF_NODES)) {
		while (!wf_arbiter_try(word, &found))
			atomic64_cond_read_relaxed(&word->whole, !VAL);
		return;
	}
	/* Whatever interrupts before the store is done with the node before we begin. */
	raw_cpu_write(wf_nodes_taken, depth + 1);
	barrier();
	wait_in_queue(word, wf_waiter_id(smp_processor_id(), depth), seen.arrivals.counter,
		      priority);
	barrier();
	raw_cpu_write(wf_nodes_taken, depth);
}
