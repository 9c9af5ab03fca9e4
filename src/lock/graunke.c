// SPDX-License-Identifier: GPL-2.0
/*
 * A chain of waiters, each watching its predecessor, from fetch-and-store.
 *
 * After Graunke and Thakkar, "Synchronization Algorithms for Shared-Memory
 * Multiprocessors", in the form for distributed memory that Anderson and Kim
 * describe at the end of their section 3.  The tail names the last CPU and its
 * passage.  In the original a release flips that CPU's flag.  Here a CPU has a
 * flag for its odd passages and one for its even ones, and a successor swaps its
 * name into the flag and spins at home.  The second of the two to swap knows it,
 * so they need no two-sided lock.
 *
 * The tail counts passages, and not just their parity, so that a trylock cannot
 * take a later one for the one that it saw released.
 */
#include <linux/cache.h>

#include "algorithm.h"

/* A place is a CPU, and above that the number of its passage. */
#define PASSAGE		WF_CPUS_MAX

/* Otherwise a flag is WF_NO_CPU, or the successor's number plus 1. */
#define RELEASED	(-1)

struct flags {
	atomic_t by_parity[2];
} ____cacheline_aligned;

struct graunke {
	struct flags *flags;

	atomic64_t tail ____cacheline_aligned;
};

static atomic_t *flag_of(const struct graunke *chain, u64 place)
{
	return &chain->flags[place % PASSAGE].by_parity[place / PASSAGE % 2];
}

void wf_graunke_layout(struct wf_lock *lock, struct wf_arena *arena)
{
	struct graunke *chain = wf_carve(arena, 1, sizeof(*chain));
	struct flags *flags = wf_carve(arena, nr_cpu_ids, sizeof(*flags));

	if (!arena->base)
		return;
	lock->state = chain;
	chain->flags = flags;
	/* As if CPU 0 had made its passage 0. */
	atomic_set(flag_of(chain, 0), RELEASED);
}

static u64 next_place(const struct wf_lock_cpu *mine, unsigned int cpu)
{
	return (mine->place + PASSAGE) | cpu;
}

void wf_graunke_acquire(const struct wf_lock *lock, unsigned int cpu)
{
	struct wf_lock_cpu *mine = wf_lock_cpu(lock, cpu);
	struct graunke *chain = lock->state;
	atomic_t *flag;

	mine->place = next_place(mine, cpu);
	/*
	 * The predecessor's flag was cleared before its last passage.  The swap in
	 * that release, and ours below, keep that ahead of our use of the flag.
	 */
	flag = flag_of(chain, atomic64_xchg_relaxed(&chain->tail, mine->place));

	WRITE_ONCE(mine->spin, false);
	/* This and the wait pair with the swap in wf_graunke_release(). */
	if (atomic_xchg(flag, cpu + 1) != RELEASED)
		smp_cond_load_acquire(&mine->spin, VAL);
	atomic_set(flag, WF_NO_CPU);
}

/* Join the chain only if its last passage is over. */
bool wf_graunke_try(const struct wf_lock *lock, unsigned int cpu)
{
	struct wf_lock_cpu *mine = wf_lock_cpu(lock, cpu);
	struct graunke *chain = lock->state;
	/* Pairs with the swap in the last CPU's previous release: see its flag cleared. */
	s64 last = atomic64_read_acquire(&chain->tail);
	atomic_t *flag = flag_of(chain, last);

	/* Pairs with the swap in wf_graunke_release(). */
	if (atomic_read_acquire(flag) != RELEASED)
		return false;
	if (!atomic64_try_cmpxchg_relaxed(&chain->tail, &last, next_place(mine, cpu)))
		return false;
	mine->place = next_place(mine, cpu);
	atomic_set(flag, WF_NO_CPU);
	return true;
}

void wf_graunke_release(const struct wf_lock *lock, unsigned int cpu)
{
	/* Pairs with the successor's swap, and with its wait. */
	int next = atomic_xchg(flag_of(lock->state, wf_lock_cpu(lock, cpu)->place), RELEASED);

	if (next != WF_NO_CPU)
		WRITE_ONCE(wf_lock_cpu(lock, next - 1)->spin, true);
}
