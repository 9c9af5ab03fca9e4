// SPDX-License-Identifier: GPL-2.0
/*
 * Waiting for a priority lock.
 *
 * A waiter pushes a node of its CPU's onto the lock's stack of arrivals (arrivals.c), and spins on
 * that node.  One waiter, the head, polls the lock's word instead.  While it waits it sorts the
 * arrivals in among the other waiters (waiters.c), as the shuffler does in Kashyap, Calciu, Cheng,
 * Min and Kim's ShflLock.  If another should go first, the head calls it: it makes that waiter the
 * head.  Otherwise it takes the lock once that is free, leaves the queue and calls the next head.
 * One load of the word shows the head both that the lock is free and who has arrived.  So an unlock
 * is one store, and all who arrived before the unlock are considered.
 *
 *	last		previous
 *	WF_NOBODY	WF_NOBODY	Nobody waits, and one cmpxchg takes a free lock.
 *	an arrival	WF_NOBODY	A lone waiter, which needs no head.  One cmpxchg takes the
 *					lock and empties the queue.  The next arrival calls it.
 *	an arrival	an arrival	There is a head, or an owner that will call one.
 *
 * The head's role is the address of the lock.  Whoever swaps that role for WF_WAITING is the owner
 * of the queue until it calls a head.  Only the owner changes the queue or takes the lock, so a
 * plain store takes it, and the critical section need not wait for the word's cache line.
 *
 * The lock is never handed to anyone: it is left free for the head.  The other waiters look at it
 * now and then.  One that finds it free twice at the same turn claims the queue from the head, and
 * puts the head out of the queue.  So a waiter whose CPU is not running delays the rest once.  It
 * queues again when it runs, the first time ahead of its equals.
 *
 * In a guest, that is a sign of more virtual CPUs than cores, and then any queue is slow.  So for a
 * while the CPUs that saw it hold back: at priority 0, where a caller has no right to go before
 * anyone, they try the lock a few more times before they queue.
 *
 * tests/spin/priolock.pml is a model of this.
 */
#include <linux/cpumask.h>
#include <linux/delay.h>
#include <linux/jiffies.h>
#include <linux/moduleparam.h>
#include <linux/prefetch.h>
#include <linux/sched.h>
#include <linux/smp.h>
#include <linux/time64.h>
#include <waitfree/private/compat.h>
#include <waitfree/private/events.h>

#include "../core/pause.h"
#include "arbiter.h"
#include "arrivals.h"
#include "watch.h"

/* No word has this turn. */
#define HELD		0x10000

/* Patience doubles each time that it runs out, until it has reached this. */
#define PATIENCE_MAX_NS	NSEC_PER_MSEC

/* A CPU holds back for so long after it has seen a waiter passed over. */
#define CROWDED_JIFFIES	HZ
/* It then pauses before each try, first for this long and then for twice the pause before. */
#define FIRST_PAUSE_NS	100
#define HELD_BACK_TRIES	4

static_assert(FIRST_PAUSE_NS * (BIT(HELD_BACK_TRIES) - 1) <= WF_PAUSE_MAX_NS * 6 / 7);
static_assert(!(256 % WF_PRIOLOCK_FAIR_TURN));

static unsigned int lock_patience_us = 20;
module_param(lock_patience_us, uint, 0644);
MODULE_PARM_DESC(lock_patience_us, "The least that a free lock waits for its head, or 0 for ever");

DEFINE_PER_CPU(unsigned int, wf_crowded_until);

/* One wait for a lock. */
struct wait {
	union wf_priolock_word *word;
	struct wf_node *node;
	unsigned int id;
	unsigned int idle_turn;	/* at this waiter's last look */
	u64 patience;		/* in nanoseconds */
};

static u64 first_patience(void)
{
	/* Either an old value or a new one will do. */
	return (u64)data_race(lock_patience_us) * NSEC_PER_USEC ?: U64_MAX;
}

static bool is_strict(void)
{
	return first_patience() == U64_MAX;
}

static void note_crowding(void)
{
	if (wf_in_guest())
		raw_cpu_write(wf_crowded_until, (jiffies + CROWDED_JIFFIES) | 1);
}

/* time_before() would take a time that is long past for one to come. */
static bool is_crowded(void)
{
	unsigned int until = raw_cpu_read(wf_crowded_until), left = until - jiffies;

	return until && left <= CROWDED_JIFFIES + 1;
}

/* Returns whether we have the lock.  Otherwise *@found is what the word last was. */
static __always_inline bool hold_back(union wf_priolock_word *word, s64 *found)
{
	unsigned int tries;

	if (!is_crowded() || is_strict())
		return false;
	for (tries = 0; tries < HELD_BACK_TRIES; tries++) {
		ndelay(FIRST_PAUSE_NS << tries);
		if (wf_arbiter_try(word, found))
			return true;
	}
	return false;
}

static __always_inline union wf_arbiter_view read_word(const union wf_priolock_word *word)
{
	/* Pairs with wf_arbiter_leave(), and with the swaps in arrivals.c. */
	return (union wf_arbiter_view){ atomic64_read_acquire(&word->whole) };
}

/* Make @id the head of the queue whose root is @all. */
static void call(union wf_priolock_word *word, const struct wf_waiters *all, unsigned int id)
{
	struct wf_node *node = wf_node(id);

	WRITE_ONCE(node->all.top.value, all->top.value);
	WRITE_ONCE(node->all.counts, all->counts);
	/* Pairs with claim() and wait_in_queue(): see the queue, and that we took the lock. */
	atomic_long_set_release(&node->role, (long)word);
}

/* Become the owner of the queue, if @node is its head.  The root is then in *@all. */
static bool claim(union wf_priolock_word *word, struct wf_node *node, struct wf_waiters *all)
{
	long role = (long)word;

	/* Pairs with call(). */
	if (!atomic_long_try_cmpxchg_acquire(&node->role, &role, WF_WAITING))
		return false;
	all->top.value = READ_ONCE(node->all.top.value);
	all->counts = READ_ONCE(node->all.counts);
	return true;
}

static void pass_over(union wf_priolock_word *word, struct wf_waiters *all, unsigned int id)
{
	wf_waiters_remove(all, id);
	/*
	 * Pairs with the load in wait_in_queue(): we are done with the node.
	 * Unchecked: without it a link that we stored could land on that of its next arrival.
	 * No search has drawn the schedule.
	 */
	atomic_long_set_release(&wf_node(id)->role, WF_PASSED_OVER);
	wf_event(WF_EVENT_PASSED_OVER, word);
	note_crowding();
}

static bool is_fair(const struct wf_waiters *all)
{
	return !((all->turn + 1) % WF_PRIOLOCK_FAIR_TURN);
}

static unsigned int choose(struct wf_waiters *all)
{
	return is_fair(all) ? wf_waiters_oldest(all) : all->top.first;
}

/* The same, but pass over those that the hypervisor says are not running. */
static unsigned int choose_running(const struct wait *wait, struct wf_waiters *all)
{
	unsigned int id;

	while ((id = choose(all)) && id != wait->id && !is_strict() &&
	       vcpu_is_preempted(wf_waiter_cpu(id)))
		pass_over(wait->word, all, id);
	return id;
}

/* For the owner: show that the queue has moved, and the parity of its last arrival. */
static void advance_turn(union wf_priolock_word *word, const struct wf_waiters *all,
			 union wf_arbiter_view *seen)
{
	seen->turn = (seen->turn + 1) % WF_PARITY + (all->admitted & WF_PARITY);
	WRITE_ONCE(word->turn, seen->turn);
}

/*
 * Give the queue to @next, or if that is WF_NOBODY, mark the word as awaited by nobody.  That
 * fails for an arrival, who is then called, or once for an unlock.
 */
static void hand_on(union wf_priolock_word *word, struct wf_waiters *all,
		    union wf_arbiter_view seen, unsigned int next)
{
	while (!next) {
		union wf_arbiter_view empty = { .locked = seen.locked };

		if (atomic64_try_cmpxchg_relaxed(&word->whole, &seen.whole, empty.whole))
			return;
		seen = read_word(word);
		wf_admit(all, seen);
		next = choose(all);
	}
	call(word, all, next);
}

/* For the owner, which has admitted all that it has @seen.  Returns whether it has the lock. */
static bool arbitrate(const struct wait *wait, struct wf_waiters *all, union wf_arbiter_view seen)
{
	unsigned int next = choose_running(wait, all);
	bool taken = next == wait->id && !seen.locked;

	if (!seen.locked)
		advance_turn(wait->word, all, &seen);
	if (taken) {
		seen.locked = true;
		WRITE_ONCE(wait->word->locked, true);
		wf_waiters_remove(all, wait->id);
		/* Find the next oldest while the levels that we walked past are in our cache. */
		if (is_fair(all))
			wf_waiters_oldest(all);
		all->turn++;
		next = choose_running(wait, all);
	}
	hand_on(wait->word, all, seen, next);
	return taken;
}

/* One round of the head's polling.  Returns whether it has the lock. */
static noinline bool lead(const struct wait *wait)
{
	union wf_arbiter_view seen;
	struct wf_waiters all;

	/*
	 * The caller's stores have left our node's line shared, and claim() needs it for writing.
	 * Ask while the word is on its way, and again in case the last of those stores came later.
	 */
	prefetchw(wait->node);
	seen = read_word(wait->word);
	prefetchw(wait->node);

	/* While the lock is held, one described arrival can wait: it costs no load to admit. */
	all.counts = READ_ONCE(wait->node->all.counts);
	if (seen.locked && (seen.last == all.admitted ||
			    (seen.previous == all.admitted &&
			     seen.priority <= (u8)READ_ONCE(wait->node->priority)))) {
		wf_changes_within(&wait->word->state, seen.state, 0);
		return false;
	}
	/* A usurper that changes the queue puts us out of it, so on success @seen holds. */
	if (!claim(wait->word, wait->node, &all))
		return false;
	wf_admit(&all, seen);
	return arbitrate(wait, &all, seen);
}

/* What a waiter remembers of a look at the lock: the turn at which it was free, or else HELD. */
static unsigned int idle_turn(union wf_arbiter_view seen)
{
	return seen.locked ? HELD : seen.turn;
}

/*
 * Sit out our patience, and return whether the head has left the lock free in all that time.
 * Patience grows with the wait, so that a long queue looks at the lock seldom.
 */
static bool head_is_absent(struct wait *wait)
{
	unsigned int before = wait->idle_turn;
	union wf_arbiter_view seen;

	if (wf_changes_within(&wait->node->role, WF_WAITING, wait->patience))
		return false;
	if (wait->patience < PATIENCE_MAX_NS)
		wait->patience *= 2;
	seen.state = atomic_read(&wait->word->state);
	wait->idle_turn = idle_turn(seen);
	return before != HELD && wait->idle_turn == before;
}

/*
 * Find the head, and decide in its place.  Returns whether we have the lock.  We may have been
 * passed over ourselves by now, and then we only call the next head.
 */
static noinline bool usurp(const struct wait *wait)
{
	unsigned int cpu, depth, head;
	union wf_arbiter_view seen;
	struct wf_waiters all;

	for_each_possible_cpu(cpu) {
		for (depth = 0; depth < WF_NODES; depth++) {
			head = wf_waiter_id(cpu, depth);
			if (atomic_long_read(&wf_node(head)->role) == (long)wait->word)
				goto found;
		}
	}
	return false;

found:
	if (head == wait->id || !claim(wait->word, wf_node(head), &all))
		return false;
	seen = read_word(wait->word);
	/* The head has come after all, or another waiter has stood in for it. */
	if (idle_turn(seen) != wait->idle_turn) {
		call(wait->word, &all, head);
		return false;
	}
	wf_admit(&all, seen);
	pass_over(wait->word, &all, head);
	/* Or urgent waiters that keep stopping could starve the rest. */
	all.turn += !is_fair(&all);
	return arbitrate(wait, &all, seen);
}

/* Poll the word for as long as @arrival is the lone waiter.  Returns whether we have the lock. */
static __always_inline bool take_alone(union wf_priolock_word *word, unsigned int arrival)
{
	const union wf_arbiter_view lone = { .last = arrival };
	union wf_arbiter_view seen = lone;

	while (atomic_read(&word->arrivals) == lone.arrivals) {
		seen.state = atomic_read(&word->state);
		seen.arrivals = lone.arrivals;
		if (seen.locked)
			wf_changes_within(&word->state, seen.state, 0);
		/* Pairs with wf_arbiter_leave(). */
		else if (atomic64_try_cmpxchg_acquire(&word->whole, &seen.whole, WF_ARBITER_HELD))
			return true;
	}
	return false;
}

/* Join the queue, given the word as it was last @seen.  Returns whether we have the lock. */
static __always_inline bool join(struct wait *wait, union wf_arbiter_view seen,
				 unsigned int arrival, unsigned int priority)
{
	static const struct wf_waiters nobody_admitted;
	bool described = wf_arrive(wait->word, &seen, arrival, priority);

	wait->idle_turn = idle_turn(seen);
	if (!seen.last && described)
		return take_alone(wait->word, arrival);
	/* These stores depend on what our swap read, so they follow the lone waiter's own. */
	if (wf_is_lone(seen))
		call(wait->word, &nobody_admitted, seen.last & WF_ID_MAX);
	else if (!seen.last)
		call(wait->word, &nobody_admitted, wait->id);
	return false;
}

static noinline void wait_in_queue(union wf_priolock_word *word, unsigned int id,
				   union wf_arbiter_view seen, u8 priority)
{
	struct wait wait = { word, wf_node(id), id };
	unsigned int arrival = id | (~seen.turn & WF_PARITY);
	unsigned int returning = WF_RETURNING;
	bool taken = join(&wait, seen, arrival, priority);

	for (wait.patience = first_patience(); !taken;) {
		/* Pairs with call() and pass_over(). */
		switch (atomic_long_read_acquire(&wait.node->role)) {
		case WF_WAITING:
			taken = head_is_absent(&wait) && usurp(&wait);
			break;
		case WF_PASSED_OVER:
			note_crowding();
			arrival ^= WF_PARITY;
			taken = join(&wait, read_word(word), arrival, priority | returning);
			returning = 0;
			break;
		default:
			taken = lead(&wait);
		}
	}
}

/* Take @word, after wf_arbiter_try() has @found it in use. */
void wf_arbiter_wait(union wf_priolock_word *word, s64 found, u8 priority)
{
	unsigned int depth = raw_cpu_read(wf_nodes_taken);
	unsigned int id = wf_waiter_id(smp_processor_id(), depth);

	if (!priority && hold_back(word, &found))
		return;
	/* It takes probes inside waits to run out of nodes.  Such a caller has no place in line. */
	if (unlikely(depth >= WF_NODES || id > WF_ID_MAX)) {
		while (!wf_arbiter_try(word, &found))
			atomic64_cond_read_relaxed(&word->whole, !VAL);
		return;
	}
	/* Whatever interrupts before the store is done with the node before we begin. */
	raw_cpu_write(wf_nodes_taken, depth + 1);
	barrier();
	wait_in_queue(word, id, (union wf_arbiter_view){ found }, priority);
	barrier();
	raw_cpu_write(wf_nodes_taken, depth);
}
