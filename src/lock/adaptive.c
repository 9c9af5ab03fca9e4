// SPDX-License-Identifier: GPL-2.0
/*
 * Mutual exclusion in O(min(k^2, k log N)) steps among k CPUs, counting a wait as one.
 *
 * After Stupp, "Long Lived and Adaptive Shared Memory Implementations",
 * algorithm 5 in the form of section 5.4.  A CPU goes down a binary tree of splitters
 * until it has one, or else to a leaf of its own.  From there it climbs a tournament,
 * each of whose nodes is Lamport's bakery for three: its two children and itself.
 *
 * A trylock is possible because both a splitter and a bakery can be walked away from.
 */
#include <linux/cache.h>
#include <linux/log2.h>

#include "algorithm.h"
#include "../adaptive/split_ring.h"

#define ROOT		1
#define CUSTOMERS	3
#define ITSELF		2

struct bakery {
	atomic64_t choosing[CUSTOMERS];
	atomic64_t number[CUSTOMERS];
} ____cacheline_aligned;

/* The children of node i are 2i and 2i + 1.  The leaves have no splitter and no bakery. */
struct tree {
	struct wf_split_rings splitters;
	struct bakery *bakeries;
	unsigned int leaves;
};

void wf_adaptive_layout(struct wf_lock *lock, struct wf_arena *arena)
{
	struct tree plan = { .leaves = roundup_pow_of_two(max(nr_cpu_ids, 2U)) };
	struct tree *self = wf_carve(arena, 1, sizeof(plan));

	plan.splitters = wf_split_rings_layout(arena, plan.leaves - ROOT, nr_cpu_ids);
	plan.bakeries = wf_carve(arena, plan.leaves, sizeof(*plan.bakeries));
	lock->state = wf_layout_end(self, &plan, sizeof(plan));
}

static u64 take_number(struct bakery *bakery, unsigned int me)
{
	unsigned int other;
	u64 number = 1;

	wf_reg_store(&bakery->choosing[me], true);
	for (other = 0; other < CUSTOMERS; other++) {
		if (other != me) {
			u64 theirs = wf_reg_load(&bakery->number[other]);

			number = max(number, theirs + 1);
		}
	}
	wf_reg_store(&bakery->number[me], number);
	wf_reg_store(&bakery->choosing[me], false);
	return number;
}

static bool is_ahead(u64 theirs, unsigned int other, u64 number, unsigned int me)
{
	return theirs && (theirs < number || (theirs == number && other < me));
}

static void enter(struct bakery *bakery, unsigned int me)
{
	u64 number = take_number(bakery, me);
	unsigned int other;

	for (other = 0; other < CUSTOMERS; other++) {
		if (other != me) {
			wf_await(&bakery->choosing[other], !VAL);
			wf_await(&bakery->number[other], !is_ahead(VAL, other, number, me));
		}
	}
}

static bool try_enter(struct bakery *bakery)
{
	u64 number = take_number(bakery, ITSELF);
	unsigned int other;

	for (other = 0; other < ITSELF; other++)
		if (wf_reg_load(&bakery->choosing[other]) ||
		    is_ahead(wf_reg_load(&bakery->number[other]), other, number, ITSELF))
			return false;
	return true;
}

void wf_adaptive_acquire(const struct wf_lock *lock, unsigned int cpu)
{
	const struct tree *tree = lock->state;
	unsigned int node = ROOT;

	wf_after_load();
	while (node < tree->leaves) {
		enum wf_split split = wf_split_rings_acquire(&tree->splitters, node - ROOT, cpu);

		if (split == WF_SPLIT_STOP)
			break;
		node = 2 * node + (split == WF_SPLIT_RIGHT);
	}
	if (node >= tree->leaves)
		node = tree->leaves + cpu;
	wf_lock_cpu(lock, cpu)->place = node;
	if (node < tree->leaves)
		enter(&tree->bakeries[node], ITSELF);
	for (; node != ROOT; node /= 2)
		enter(&tree->bakeries[node / 2], node % 2);
}

bool wf_adaptive_try(const struct wf_lock *lock, unsigned int cpu)
{
	const struct tree *tree = lock->state;

	wf_after_load();
	if (wf_split_rings_acquire(&tree->splitters, 0, cpu) != WF_SPLIT_STOP)
		return false;
	wf_lock_cpu(lock, cpu)->place = ROOT;
	if (try_enter(&tree->bakeries[ROOT]))
		return true;
	wf_adaptive_release(lock, cpu);
	return false;
}

/* From the root down, so that we are done being a customer before another CPU can be that one. */
void wf_adaptive_release(const struct wf_lock *lock, unsigned int cpu)
{
	const struct tree *tree = lock->state;
	unsigned int node = wf_lock_cpu(lock, cpu)->place, above = ilog2(node);

	/* The critical section comes first. */
	wf_after_load();
	for (; above; above--)
		wf_reg_store(&tree->bakeries[node >> above].number[(node >> (above - 1)) % 2], 0);
	if (node < tree->leaves) {
		wf_reg_store(&tree->bakeries[node].number[ITSELF], 0);
		wf_split_rings_release(&tree->splitters, node - ROOT, cpu);
	}
}
