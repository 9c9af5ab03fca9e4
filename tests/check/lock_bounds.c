// SPDX-License-Identifier: GPL-2.0
/* The sums of "How the bounds are counted" in lock_theory.rst, in its order. */
#include "../../tools/model/counter_bounds.h"
#include "lock_bounds.h"

/* local.c */
#define SIDES		(9 + 4 * 4)
#define SET		(SIDES + 3)
#define AWAIT		(2 * (SIDES + 3) + 1)

/* queue.c, around its signals and the lock between its two heads */
#define QUEUE		14
#define QUEUE_CC	(QUEUE + 3 + (1 + 7) + (13 + 7))
#define QUEUE_DSM	(QUEUE + 3 * SET + AWAIT + SIDES)

/* promote*.c */
#define ENQUEUE		7
#define EVICT		(2 * AWAIT + 1 + ENQUEUE)
#define PROMOTE		(AWAIT + 2 * SET + SIDES + EVICT + 22)
#define NODE_T0		(SET + AWAIT + ENQUEUE + 6)
#define NODE_T		(SET + AWAIT + ENQUEUE + 10)

/* spinlock.c and kind.c */
#define WORD		9
#define INSIDE		2

static unsigned int degree_of(const struct lock_shape *lock)
{
	switch (lock->kind) {
	case WF_KIND_TREE:
		return max(min((lock->rank ?: 16) / 2, lock->cpus), 2U);
	case WF_KIND_T0:
	case WF_KIND_T:
		return lock->cpus <= 16 ? 2 : lock->cpus <= 512 ? 3 : 4;
	case WF_KIND_ADAPTIVE:
		return 2;
	default:
		return 0;
	}
}

unsigned int lock_levels(const struct lock_shape *lock)
{
	unsigned int degree = degree_of(lock), levels = 0, nodes;

	for (nodes = lock->cpus; degree && nodes > 1; levels++)
		nodes = DIV_ROUND_UP(nodes, degree);
	return levels;
}

/* The levels that a caller may climb in Jayanti's locks. */
static unsigned int crowd_levels(const struct lock_shape *lock)
{
	return lock->callers > TREE_NAMES ? tree_levels(lock->cpus) : 0;
}

/* Theirs is a store, an add, a read and an insert. */
static unsigned int doorway_steps(const struct lock_shape *lock)
{
	unsigned int levels = crowd_levels(lock);

	if (host_has_cmpxchg128)
		return 1 + COUNTER_PAIR_ADD_BOUND + COUNTER_PAIR_READ_BOUND +
		       pq_pair_change_bound(levels);
	return 1 + counter_add_bound(levels) + WORD_READ_BOUND + pq_change_bound(levels);
}

/* Of the algorithm alone. */
static unsigned int algorithm_references(const struct lock_shape *lock)
{
	unsigned int levels = lock_levels(lock), degree = degree_of(lock);

	switch (lock->kind) {
	case WF_KIND_ANDERSON:
		return 6 + 3;
	case WF_KIND_GRAUNKE_THAKKAR:
		return 5 + 2;
	case WF_KIND_QUEUE_DSM:
		return QUEUE_DSM;
	case WF_KIND_TREE:
		return levels * (lock->rank && lock->rank < 4 ? SIDES : QUEUE_DSM);
	case WF_KIND_T0:
		return PROMOTE + 3 + degree * (1 + ENQUEUE) + levels * NODE_T0;
	case WF_KIND_T:
		return PROMOTE + 5 + 2 * degree * (1 + ENQUEUE) + levels * NODE_T;
	case WF_KIND_FCFS:
	case WF_KIND_PRIORITY:
		return doorway_steps(lock) + pq_change_bound(crowd_levels(lock)) +
		       2 * PQ_FINDMIN_BOUND + 9;
	case WF_KIND_ADAPTIVE:
		/* In steps: a splitter and a bakery for each level, and its own bakery. */
		return levels * (24 + 12 * lock->cpus) + (levels + 1) * 10 + 1;
	default:
		return QUEUE_CC;
	}
}

unsigned int lock_references(const struct lock_shape *lock)
{
	if (lock->bare)
		return algorithm_references(lock) + 1 + INSIDE + (lock->kind <= WF_KIND_T);
	return algorithm_references(lock) + WORD + (lock->kind > WF_KIND_QUEUE_CC ? INSIDE : 0);
}

static unsigned int queue_turns(unsigned int processes, unsigned int callers)
{
	return 4 * processes + callers - 1;
}

unsigned int lock_turns(const struct lock_shape *lock)
{
	if (!lock->bare || degree_of(lock))
		return 0;
	if (lock->kind <= WF_KIND_QUEUE_DSM)
		return queue_turns(lock->cpus, lock->callers);
	return lock->callers - 1;
}

static u64 power(u64 base, unsigned int exponent)
{
	return exponent ? base * power(base, exponent - 1) : 1;
}

/* A spin's first load is a step even where it is no remote reference. */
static u64 passage_steps(const struct lock_shape *lock)
{
	return 2 * lock_references(lock);
}

static u64 bare_overtakings(const struct lock_shape *lock)
{
	unsigned int levels = lock_levels(lock), degree = degree_of(lock);
	unsigned int passages = queue_turns(degree, degree) + 1;

	switch (lock->kind) {
	case WF_KIND_TREE:
		return power(passages, min(levels, lock->callers - 1) - 1) *
		       (passage_steps(lock) + passages);
	case WF_KIND_T0:
	case WF_KIND_T:
		return (2 * levels + 1) * (50 * levels + 36 + 8 * lock->callers);
	case WF_KIND_ADAPTIVE:
		return power(3, levels) * passage_steps(lock);
	case WF_KIND_FCFS:
	case WF_KIND_PRIORITY:
		return 2 + doorway_steps(lock) + lock_turns(lock);
	default:
		return 3 + lock_turns(lock);
	}
}

u64 lock_overtakings(const struct lock_shape *lock)
{
	struct lock_shape inner = *lock;

	inner.bare = true;
	if (lock->bare)
		return bare_overtakings(lock);
	return (bare_overtakings(&inner) + 1) * passage_steps(lock);
}
