// SPDX-License-Identifier: GPL-2.0
/*
 * A queue lock that makes O(1) remote references on a cache-coherent machine.
 *
 * After Anderson and Kim, "Local-spin Mutual Exclusion Using Fetch-and-phi
 * Primitives", algorithm G-CC in figure 2, with fetch-and-increment as phi.
 *
 * A CPU joins the current one of two queues, waits for the signal that is
 * named by the value its predecessor left in the tail, and then competes with
 * the head of the other queue.  A tail may take only 2N values, so the CPU at
 * position N resets the other queue and makes it the current one.  By then the
 * other must be empty: the CPU at each position q < N sees to it that the queue
 * does not move on while CPU q is in the old one.
 *
 * The figure is changed in three places.
 *
 * The last CPU in a queue leaves a signal that nobody takes, and a newcomer
 * would walk through it when the queue is reused.  The reset clears it.
 *
 * Lines 17 and 18 wait in the release for CPU q's critical section.  That
 * deadlocks if the caller holds something that q needs, as it does behind the
 * word of spinlock.c.  So the signal is left with q as a debt, by the handshake
 * that the paper only mentions.  Active[q], QueueIdx[q] and the debt are one word:
 *
 *	IDLE --> CHOOSING --> IN_QUEUE(idx) --> IDLE
 *
 * and q pays when it chooses the queue that the debt is for, or else on leaving.
 *
 * Position reaches 2N, one more than figure 1 allows for.
 */
#include <linux/build_bug.h>
#include <linux/log2.h>
#include <waitfree/limits.h>

#include "queue.h"

/* The paper's bottom: the tail of an unused queue. */
#define EMPTY		0

#define IDLE		0
#define CHOOSING	1
#define IN_QUEUE(idx)	(2 + (idx))

/* Above the phase: a signal's queue, and its value, which is never EMPTY. */
#define DEBT_IDX_SHIFT	2
#define DEBT_SHIFT	3

static_assert(2 * WF_CPUS_MAX <= INT_MAX >> DEBT_SHIFT);

void wf_queue_layout(struct wf_queue *queue, struct wf_block *block, unsigned int cpus)
{
	queue->cpus = cpus;
	queue->lines_order = order_base_2(cpus);
	queue->cpu = wf_carve(block, cpus, sizeof(*queue->cpu));
	queue->signals = wf_carve(block, 1U << queue->lines_order, sizeof(*queue->signals));
}

/* @value is at most 2N.  Any N values in a row are on different cache lines. */
static unsigned int *signal_of(struct wf_queue *queue, unsigned int idx, unsigned int value)
{
	unsigned int line = value & ((1U << queue->lines_order) - 1);

	return &queue->signals[line].signal[value >> queue->lines_order][idx];
}

static void send_signal(struct wf_queue *queue, unsigned int idx, unsigned int value)
{
	/*
	 * Pairs with a release of the state that we have just read, by a CPU
	 * that left us a debt or left the old queue.  The kernel's release would
	 * pass that on by itself; C++'s, under which this is checked, would not.
	 */
	smp_rmb();
	/* Pairs with the wait in wf_queue_acquire(). */
	smp_store_release(signal_of(queue, idx, value), true);
}

static unsigned int debt_idx(unsigned int state)
{
	return (state >> DEBT_IDX_SHIFT) & 1;
}

static unsigned int debt_value(unsigned int state)
{
	return state >> DEBT_SHIFT;
}

/* Lines 1 to 4. */
static unsigned int choose_queue(struct wf_queue *queue, struct wf_queue_cpu *mine)
{
	unsigned int idx, state;

	/* As the xchg that ended our last passage, for whoever reads this instead. */
	atomic_set_release(&mine->state, CHOOSING);
	/*
	 * Pairs with the barrier in wf_pair_release(): either leave_debt() sees
	 * us here, or we see the switch to its queue.
	 */
	smp_mb();
	/* Pairs with the store in switch_queues(): see the queue reset. */
	idx = smp_load_acquire(&queue->current_idx);

	state = atomic_fetch_add_relaxed(IN_QUEUE(idx) - CHOOSING, &mine->state);
	if (debt_value(state) && debt_idx(state) == idx) {
		atomic_set(&mine->state, IN_QUEUE(idx));
		send_signal(queue, idx, debt_value(state));
	}
	return idx;
}

void wf_queue_acquire(struct wf_queue *queue, unsigned int cpu)
{
	struct wf_queue_cpu *mine = &queue->cpu[cpu];
	unsigned int idx = choose_queue(queue, mine);
	unsigned int prev = atomic_fetch_inc_relaxed(&queue->tail[idx]);

	mine->idx = idx;
	mine->self = prev + 1;
	if (prev != EMPTY) {
		unsigned int *signal = signal_of(queue, idx, prev);

		/* Pairs with send_signal(). */
		smp_cond_load_acquire(signal, VAL);
		WRITE_ONCE(*signal, false);
	}
	wf_pair_acquire(&queue->heads, idx);
}

/*
 * If @other may be in the old queue, leave it our signal and return true.
 *
 * It goes from CHOOSING to the old queue at most once more, because from now on
 * it reads ours as the current one.  So two tries are enough.
 */
static bool leave_debt(struct wf_queue_cpu *other, unsigned int idx, unsigned int self)
{
	int debt = self << DEBT_SHIFT | idx << DEBT_IDX_SHIFT;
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
static void switch_queues(struct wf_queue *queue, unsigned int idx)
{
	WRITE_ONCE(*signal_of(queue, idx, atomic_read(&queue->tail[idx])), false);
	atomic_set(&queue->tail[idx], EMPTY);
	WRITE_ONCE(queue->position[idx], 0);
	/* Pairs with the load in choose_queue(). */
	smp_store_release(&queue->current_idx, idx);
}

/* Never waits, and is a full barrier. */
void wf_queue_release(struct wf_queue *queue, unsigned int cpu)
{
	struct wf_queue_cpu *mine = &queue->cpu[cpu];
	unsigned int idx = mine->idx, self = mine->self, state;
	unsigned int position = READ_ONCE(queue->position[idx]);

	WRITE_ONCE(queue->position[idx], position + 1);
	wf_pair_release(&queue->heads, idx);

	if (position == queue->cpus)
		switch_queues(queue, !idx);
	if (position >= queue->cpus || position == cpu ||
	    !leave_debt(&queue->cpu[position], idx, self))
		send_signal(queue, idx, self);

	/* Pairs with send_signal() by whoever finds us gone: we are done before the reset. */
	state = atomic_xchg_release(&mine->state, IDLE);
	if (debt_value(state))
		send_signal(queue, debt_idx(state), debt_value(state));
}
