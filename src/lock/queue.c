// SPDX-License-Identifier: GPL-2.0
/*
 * A queue lock that makes O(1) remote references, from any primitive of rank 2N.
 *
 * After Anderson and Kim, "Local-spin Mutual Exclusion Using Fetch-and-phi
 * Primitives", algorithms G-CC and G-DSM in figures 2 and 3.  They differ only
 * in how they wait: G-CC spins on the shared word, and G-DSM goes through
 * local.c.  Line numbers are those of figure 2.
 *
 * A process joins the current one of two queues, waits for the signal that is
 * named by the value its predecessor left in the tail, and then competes with
 * the head of the other queue.  A tail can order only 2N, so the process at
 * position N resets the other queue and makes it the current one.  By then the
 * other must be empty: the one at each position q < N sees to it that the queue
 * does not move on while process q is in the old one.
 *
 * The figures are changed in three places.
 *
 * The last in a queue leaves a signal that nobody takes, and a newcomer would
 * walk through it when the queue is reused.  The reset clears it.
 *
 * Lines 17 and 18 wait in the release for q's critical section.  That deadlocks
 * if the caller holds something that q needs: another lock, or the word of
 * spinlock.c.  So the signal is left with q as a debt, by the handshake that the
 * paper only mentions.  Active[q], QueueIdx[q] and the debt are one word:
 *
 *	IDLE --> CHOOSING --> IN_QUEUE(idx) --> IDLE
 *
 * and q pays when it chooses the queue that the debt is for, or else on leaving.
 * With that wait goes the array Waiter1 of G-DSM.
 *
 * Position reaches 2N, one more than figure 1 allows for.
 */
#include <linux/bug.h>
#include <linux/build_bug.h>
#include <linux/kernel.h>
#include <linux/log2.h>

#include "queue.h"

#define IDLE		0
#define CHOOSING	1
#define IN_QUEUE(idx)	(2 + (idx))

/* Above the phase: that a signal is owed, its queue and its value. */
#define OWES		4
#define DEBT_IDX_SHIFT	3
#define DEBT_SHIFT	4

static_assert(ilog2(WF_PHI_RANGE_MAX) + DEBT_SHIFT < 31);

/*
 * A cache line of G-CC holds signals of one queue, and with a built-in primitive
 * O(1) of them are sent while a process waits.  A line for each waiter would take
 * the lock past 256 bytes a CPU.
 */
#define WAITERS_PER_LINE	4
#define SIGNALS_PER_LINE	(SMP_CACHE_BYTES / (unsigned int)sizeof(unsigned int))

void wf_queue_layout(const struct wf_lock *lock, struct wf_queue *queue, struct wf_arena *arena,
		     unsigned int processes)
{
	const struct wf_phi *phi = lock->primitive.phi;
	unsigned int lines = 0, range = wf_phi_range(phi, processes);
	void *signals, *process = wf_carve(arena, processes, sizeof(*queue->process));

	if (lock->kind == WF_SPINLOCK_QUEUE_CC) {
		lines = max(DIV_ROUND_UP(processes, WAITERS_PER_LINE),
			    DIV_ROUND_UP(range, SIGNALS_PER_LINE));
		signals = wf_carve(arena, 2 * lines, SMP_CACHE_BYTES);
	} else {
		signals = wf_carve(arena, 2 * range, sizeof(struct wf_watched));
	}
	if (queue)
		*queue = (struct wf_queue){
			.process = process,
			.signals = signals,
			.processes = processes,
			.range = range,
			.lines = lines,
			.tail = { ATOMIC_INIT(phi->bottom), ATOMIC_INIT(phi->bottom) },
		};
}

static bool is_dsm(const struct wf_queue *queue)
{
	return !queue->lines;
}

/* A false descriptor may break its lock, but nothing outside it. */
static unsigned int checked(const struct wf_queue *queue, unsigned int value)
{
	return WARN_ON_ONCE(value >= queue->range) ? 0 : value;
}

static unsigned int *cc_signal(struct wf_queue *queue, unsigned int idx, unsigned int value)
{
	unsigned int (*line)[SIGNALS_PER_LINE] = queue->signals;

	return &line[idx * queue->lines + value % queue->lines][value / queue->lines];
}

static struct wf_watched *dsm_signal(struct wf_queue *queue, unsigned int idx, unsigned int value)
{
	struct wf_watched *signal = queue->signals;

	return &signal[idx * queue->range + value];
}

static void clear_signal(struct wf_queue *queue, unsigned int idx, unsigned int value)
{
	if (is_dsm(queue))
		wf_watched_clear(dsm_signal(queue, idx, value));
	else
		WRITE_ONCE(*cc_signal(queue, idx, value), false);
}

/* Lines 9 and 10. */
static void take_signal(const struct wf_lock *lock, struct wf_queue *queue, unsigned int idx,
			unsigned int value, unsigned int cpu)
{
	if (is_dsm(queue)) {
		wf_watched_await(lock, dsm_signal(queue, idx, value), cpu);
	} else {
		unsigned int *signal = cc_signal(queue, idx, value);

		/*
		 * Pairs with send_signal().
		 *
		 * Unchecked: without it only the end of the loop would hold our entry to
		 * the heads' lock behind our predecessor's exit.  That exit could erase
		 * the entry, and let the other queue's head in beside us.  No checker
		 * here lets a store overtake a load.
		 */
		smp_cond_load_acquire(signal, VAL);
	}
	clear_signal(queue, idx, value);
}

static void send_signal(const struct wf_lock *lock, struct wf_queue *queue, unsigned int idx,
			unsigned int value, unsigned int cpu)
{
	/*
	 * Pairs with a release of the state that we have just read, by a process
	 * that left us a debt or left the old queue.  The kernel's release would
	 * pass that on by itself; C++'s, under which this is checked, would not.
	 */
	smp_rmb();
	if (is_dsm(queue))
		wf_watched_set(lock, dsm_signal(queue, idx, value), true, cpu);
	else	/* Pairs with the wait in take_signal(). */
		smp_store_release(cc_signal(queue, idx, value), true);
}

static unsigned int debt_idx(unsigned int state)
{
	return (state >> DEBT_IDX_SHIFT) & 1;
}

/* Lines 1 to 4. */
static unsigned int choose_queue(const struct wf_lock *lock, struct wf_queue *queue,
				 struct wf_queue_process *mine, unsigned int cpu)
{
	unsigned int idx, state;

	/*
	 * Pairs with send_signal(), as does the xchg that ended our last passage.  The
	 * last try in leave_debt() may read this instead, and take us to be gone.
	 *
	 * Unchecked: without it the signal that we sent in the old queue could land after
	 * the reset has cleared it, and a newcomer would walk through it.  The checkers let
	 * a release cover its CPU's later stores to that word; the kernel's model does not.
	 */
	atomic_set_release(&mine->state, CHOOSING);
	/*
	 * Pairs with the barrier in releasing the heads' lock: either leave_debt()
	 * sees us here, or we see the switch to its queue.
	 */
	smp_mb();
	/* The barriers before a signal and a fetch-and-phi make this an acquire. */
	idx = READ_ONCE(queue->current_idx);

	state = atomic_fetch_add_relaxed(IN_QUEUE(idx) - CHOOSING, &mine->state);
	if ((state & OWES) && debt_idx(state) == idx) {
		atomic_set(&mine->state, IN_QUEUE(idx));
		send_signal(lock, queue, idx, state >> DEBT_SHIFT, cpu);
	}
	return idx;
}

void wf_queue_acquire(const struct wf_lock *lock, struct wf_queue *queue, unsigned int process,
		      unsigned int cpu)
{
	struct wf_queue_process *mine = &queue->process[process];
	unsigned int idx = choose_queue(lock, queue, mine, cpu);
	struct wf_fetched tail = wf_phi_update(&lock->primitive, &queue->tail[idx], process,
					       &mine->turn);

	mine->idx = idx;
	mine->self = checked(queue, tail.new);
	if (tail.old != lock->primitive.phi->bottom)
		take_signal(lock, queue, idx, checked(queue, tail.old), cpu);
	if (is_dsm(queue))
		wf_local_pair_acquire(lock, &queue->heads.dsm, idx, cpu);
	else
		wf_pair_acquire(&queue->heads.cc, idx);
}

/*
 * If @other may be in the old queue, leave it our signal and return true.
 *
 * It goes from CHOOSING to the old queue at most once more, because from now on
 * it reads ours as the current one.  So two tries are enough.
 */
static bool leave_debt(struct wf_queue_process *other, unsigned int idx, unsigned int self)
{
	int debt = self << DEBT_SHIFT | idx << DEBT_IDX_SHIFT | OWES;
	int state = atomic_read(&other->state);
	unsigned int try;

	for (try = 0; try < 2 && (state == CHOOSING || state == IN_QUEUE(!idx)); try++) {
		/* Pairs with the other's send_signal(), which pays the debt. */
		if (atomic_try_cmpxchg_release(&other->state, &state, state | debt))
			return true;
	}
	return false;
}

/* Lines 20 to 22.  Nobody is in queue @idx. */
static void switch_queues(const struct wf_primitive *with, struct wf_queue *queue,
			  unsigned int idx)
{
	clear_signal(queue, idx, checked(queue, wf_phi_read(with, &queue->tail[idx])));
	atomic_set(&queue->tail[idx], with->phi->bottom);
	WRITE_ONCE(queue->position[idx], 0);
	/* Pairs with the load in choose_queue(): see the queue reset. */
	smp_store_release(&queue->current_idx, idx);
}

void wf_queue_release(const struct wf_lock *lock, struct wf_queue *queue, unsigned int process,
		      unsigned int cpu)
{
	struct wf_queue_process *mine = &queue->process[process];
	unsigned int idx = mine->idx, self = mine->self, state;
	unsigned int position = READ_ONCE(queue->position[idx]);

	WRITE_ONCE(queue->position[idx], position + 1);
	if (is_dsm(queue))
		wf_local_pair_release(lock, &queue->heads.dsm, idx);
	else
		wf_pair_release(&queue->heads.cc, idx);

	if (position == queue->processes)
		switch_queues(&lock->primitive, queue, !idx);
	if (position >= queue->processes || position == process ||
	    !leave_debt(&queue->process[position], idx, self))
		send_signal(lock, queue, idx, self, cpu);

	/* Pairs with send_signal() by whoever finds us gone: we are done before the reset. */
	state = atomic_xchg_release(&mine->state, IDLE);
	if (state & OWES)
		send_signal(lock, queue, debt_idx(state), state >> DEBT_SHIFT, cpu);
}
