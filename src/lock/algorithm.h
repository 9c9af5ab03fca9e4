/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The algorithms that decide whose turn it is.  Their processes are CPUs, each
 * of which makes one passage at a time, with preemption disabled.
 *
 * A layout carves the algorithm's state from a block, and sets it up unless the
 * block is only being measured.  A release is a full barrier.  It never waits
 * for a critical section, nor for any code that can be interrupted.
 */
#ifndef _WF_ALGORITHM_H
#define _WF_ALGORITHM_H

#include <linux/cpumask.h>
#include <waitfree/spinlock.h>

#include "../core/memory.h"
#include "phi.h"

/* Where a CPU's number is stored it is one higher, so that 0 is nobody. */
#define WF_NO_CPU	0

/* What a lock keeps on the node of each CPU, for the CPU to spin on. */
struct wf_lock_cpu {
	unsigned int spin;	/* the papers' Spin[p], or wait[p] negated */
	unsigned int promoted;	/* Spin[p] of algorithms T0 and T */
	unsigned int inside;	/* it is between the start of acquire and the end of release */
	u64 place;		/* in a line of waiters; private */
};

/* This does not change after creation. */
struct wf_lock {
	enum wf_spinlock_kind kind;	/* with no flag; the default has no algorithm */
	bool bare;			/* there is no word in front */
	struct wf_primitive primitive;
	void **area;			/* NULL if the kind spins on no word of a CPU's own */
	void *state;
};

static __always_inline struct wf_lock_cpu *wf_lock_cpu(const struct wf_lock *lock, unsigned int cpu)
{
	return lock->area[cpu];
}

/* tree.c */
int wf_tree_check(const struct wf_phi *phi);
void wf_tree_layout(struct wf_lock *lock, struct wf_arena *arena);
void wf_tree_acquire(const struct wf_lock *lock, unsigned int cpu);
void wf_tree_release(const struct wf_lock *lock, unsigned int cpu);

/* promote.c */
void wf_promote_layout(struct wf_lock *lock, struct wf_arena *arena);
void wf_promote_acquire(const struct wf_lock *lock, unsigned int cpu);
void wf_promote_release(const struct wf_lock *lock, unsigned int cpu);

/* anderson.c */
void wf_anderson_layout(struct wf_lock *lock, struct wf_arena *arena);
void wf_anderson_acquire(const struct wf_lock *lock, unsigned int cpu);
bool wf_anderson_try(const struct wf_lock *lock, unsigned int cpu);
void wf_anderson_release(const struct wf_lock *lock, unsigned int cpu);

/* graunke.c */
void wf_graunke_layout(struct wf_lock *lock, struct wf_arena *arena);
void wf_graunke_acquire(const struct wf_lock *lock, unsigned int cpu);
bool wf_graunke_try(const struct wf_lock *lock, unsigned int cpu);
void wf_graunke_release(const struct wf_lock *lock, unsigned int cpu);

/* priority.c: it has objects of its own outside the block. */
void wf_priority_layout(struct wf_lock *lock, struct wf_arena *arena);
long wf_priority_footprint(void);
int wf_priority_alloc(const struct wf_lock *lock, gfp_t gfp);
void wf_priority_free(const struct wf_lock *lock);
void wf_priority_acquire(const struct wf_lock *lock, unsigned int cpu, u8 priority);
bool wf_priority_try(const struct wf_lock *lock, unsigned int cpu);
void wf_priority_release(const struct wf_lock *lock, unsigned int cpu);

/* adaptive.c */
void wf_adaptive_layout(struct wf_lock *lock, struct wf_arena *arena);
void wf_adaptive_acquire(const struct wf_lock *lock, unsigned int cpu);
bool wf_adaptive_try(const struct wf_lock *lock, unsigned int cpu);
void wf_adaptive_release(const struct wf_lock *lock, unsigned int cpu);

#endif /* _WF_ALGORITHM_H */
