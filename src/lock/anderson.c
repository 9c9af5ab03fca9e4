// SPDX-License-Identifier: GPL-2.0
/*
 * An array of waiters in the order of their tickets, from fetch-and-increment.
 *
 * After T. Anderson, "The Performance of Spin Lock Alternatives for Shared-Memory
 * Multiprocessors", in the form for distributed memory that Anderson and Kim
 * describe at the end of their section 3.  A waiter leaves its name in its slot
 * and spins at home.  It and its predecessor each increment the slot, so the
 * second to come knows it, and they need no two-sided lock:
 *
 *	waiter first:       0 --waiter--> 1 --release--> 2, and a wake-up
 *	predecessor first:  0 --release--> 1 --waiter--> 2, and no wait
 */
#include <linux/cache.h>
#include <linux/log2.h>

#include "algorithm.h"

struct slot {
	atomic_t arrivals;
	unsigned int cpu;
} ____cacheline_aligned;

struct anderson {
	struct slot *slots;
	unsigned int mask;	/* their number divides 2^64, so tickets may wrap */

	atomic64_t next ____cacheline_aligned;
};

void wf_anderson_layout(struct wf_lock *lock, struct wf_arena *arena)
{
	unsigned int count = roundup_pow_of_two(nr_cpu_ids);
	struct anderson *array = wf_carve(arena, 1, sizeof(*array));
	struct slot *slots = wf_carve(arena, count, sizeof(*slots));

	if (!arena->base)
		return;
	lock->state = array;
	array->slots = slots;
	array->mask = count - 1;
	atomic_set(&slots[0].arrivals, 1);
}

static struct slot *slot_of(const struct anderson *array, u64 ticket)
{
	return &array->slots[ticket & array->mask];
}

void wf_anderson_acquire(const struct wf_lock *lock, unsigned int cpu)
{
	struct wf_lock_cpu *mine = wf_lock_cpu(lock, cpu);
	struct anderson *array = lock->state;
	struct slot *slot;

	/*
	 * Of the last N tickets and ours, two went to one CPU.  This pairs with the
	 * barrier in the release between them: the slot's last user is done with it.
	 *
	 * Unchecked: without it only the slot's index, an integer dependency that a
	 * compiler need not keep, would hold our store to @cpu behind that use.  The
	 * earlier release could then read our number and wake us out of turn.  No
	 * checker here lets a store overtake a load.
	 */
	mine->place = atomic64_fetch_add_acquire(1, &array->next);
	slot = slot_of(array, mine->place);

	WRITE_ONCE(mine->spin, false);
	WRITE_ONCE(slot->cpu, cpu);
	/* This and the wait pair with the increment in wf_anderson_release(). */
	if (!atomic_fetch_inc(&slot->arrivals))
		smp_cond_load_acquire(&mine->spin, VAL);
	atomic_set(&slot->arrivals, 0);
}

/* Take the next ticket only if its slot has been released to it. */
bool wf_anderson_try(const struct wf_lock *lock, unsigned int cpu)
{
	struct anderson *array = lock->state;
	/* As the increment in wf_anderson_acquire(). */
	s64 ticket = atomic64_read_acquire(&array->next);
	struct slot *slot = slot_of(array, ticket);

	/* Pairs with the increment in wf_anderson_release(). */
	if (!atomic_read_acquire(&slot->arrivals))
		return false;
	if (!atomic64_try_cmpxchg_relaxed(&array->next, &ticket, ticket + 1))
		return false;
	wf_lock_cpu(lock, cpu)->place = ticket;
	atomic_set(&slot->arrivals, 0);
	return true;
}

void wf_anderson_release(const struct wf_lock *lock, unsigned int cpu)
{
	struct slot *slot = slot_of(lock->state, wf_lock_cpu(lock, cpu)->place + 1);

	/* Pairs with the successor's increment, and with its wait. */
	if (atomic_fetch_inc(&slot->arrivals))
		WRITE_ONCE(wf_lock_cpu(lock, READ_ONCE(slot->cpu))->spin, true);
}
