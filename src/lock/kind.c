// SPDX-License-Identifier: GPL-2.0
/*
 * From a lock's kind to its algorithm.  These are switches and not a table of
 * functions, because an indirect call is dear under retpolines.
 */
#include <linux/errno.h>

#include "kind.h"
#include "queue.h"

/* These kinds are made of another family's objects, and are built only beside it. */
#define HAVE_JAYANTIS	IS_ENABLED(CONFIG_WAITFREE_FARRAY)
#define HAVE_ADAPTIVE	IS_ENABLED(CONFIG_WAITFREE_ADAPTIVE)

static bool is_jayantis(const struct wf_lock *lock)
{
	return lock->kind == WF_SPINLOCK_FCFS || lock->kind == WF_SPINLOCK_PRIORITY;
}

static bool is_built(const struct wf_lock *lock)
{
	if (is_jayantis(lock))
		return HAVE_JAYANTIS;
	return lock->kind != WF_SPINLOCK_ADAPTIVE || HAVE_ADAPTIVE;
}

static const struct wf_phi *default_phi(enum wf_spinlock_kind kind)
{
	switch (kind) {
	case WF_SPINLOCK_TREE:
		return &wf_phi_rank_16;
	case WF_SPINLOCK_T:
		return &wf_phi_rank_3;
	case WF_SPINLOCK_GRAUNKE_THAKKAR:
		return &wf_phi_store;
	default:
		return &wf_phi_increment;
	}
}

static int check_phi(enum wf_spinlock_kind kind, const struct wf_primitive *with)
{
	switch (kind) {
	case WF_SPINLOCK_QUEUE_CC:
	case WF_SPINLOCK_QUEUE_DSM:
		return wf_phi_check_for_queue(with->phi, nr_cpu_ids);
	case WF_SPINLOCK_TREE:
		return wf_tree_check(with->phi);
	case WF_SPINLOCK_T:
		return wf_phi_check_resettable(with->phi);
	case WF_SPINLOCK_ANDERSON:
	case WF_SPINLOCK_GRAUNKE_THAKKAR:
		if (with->type == wf_phi_type_of(default_phi(kind)) &&
		    with->phi->rank == WF_PHI_INFINITE)
			return 0;
		return -EINVAL;
	default:
		return -EINVAL;
	}
}

/* Start @lock from the arguments of a create call, or say what is wrong with them. */
int wf_lock_choose(struct wf_lock *lock, enum wf_spinlock_kind kind, const struct wf_phi *phi)
{
	unsigned int algorithm = kind & ~WF_SPINLOCK_BARE;

	if (algorithm > WF_SPINLOCK_ADAPTIVE)
		return -EINVAL;
	*lock = (struct wf_lock){ .kind = algorithm ?: WF_SPINLOCK_QUEUE_CC };
	if (kind == WF_SPINLOCK_DEFAULT && !phi)
		lock->kind = WF_SPINLOCK_DEFAULT;
	if (!is_built(lock))
		return -EOPNOTSUPP;
	/* A word in front would let a CPU in out of its turn, and would need a cmpxchg. */
	lock->bare = (kind & WF_SPINLOCK_BARE) || is_jayantis(lock) ||
		     lock->kind == WF_SPINLOCK_ADAPTIVE;
	lock->primitive.phi = phi ?: default_phi(lock->kind);
	lock->primitive.type = wf_phi_type_of(lock->primitive.phi);
	return phi ? check_phi(lock->kind, &lock->primitive) : 0;
}

/* Lay out a chosen @lock, with a copy of any @phi.  Returns its footprint outside @arena. */
long wf_lock_layout(struct wf_lock *lock, struct wf_arena *arena, const struct wf_phi *phi)
{
	struct wf_phi *copy = phi ? wf_carve(arena, 1, sizeof(*phi)) : NULL;
	long outside = 0;

	if (lock->kind == WF_SPINLOCK_DEFAULT)
		return 0;
	if (copy) {
		*copy = *phi;
		lock->primitive.phi = copy;
	}
	if (lock->bare || lock->kind != WF_SPINLOCK_QUEUE_CC) {
		lock->area = wf_carve(arena, nr_cpu_ids, sizeof(*lock->area));
		outside = wf_areas_footprint(sizeof(struct wf_lock_cpu));
	}

	switch (lock->kind) {
	case WF_SPINLOCK_TREE:
		wf_tree_layout(lock, arena);
		break;
	case WF_SPINLOCK_T0:
	case WF_SPINLOCK_T:
		wf_promote_layout(lock, arena);
		break;
	case WF_SPINLOCK_ANDERSON:
		wf_anderson_layout(lock, arena);
		break;
	case WF_SPINLOCK_GRAUNKE_THAKKAR:
		wf_graunke_layout(lock, arena);
		break;
	case WF_SPINLOCK_FCFS:
	case WF_SPINLOCK_PRIORITY:
		if (HAVE_JAYANTIS) {
			wf_priority_layout(lock, arena);
			outside += wf_priority_footprint();
		}
		break;
	case WF_SPINLOCK_ADAPTIVE:
		if (HAVE_ADAPTIVE)
			wf_adaptive_layout(lock, arena);
		break;
	default:
		lock->state = wf_carve(arena, 1, sizeof(struct wf_queue));
		wf_queue_layout(lock, lock->state, arena, nr_cpu_ids);
	}
	return outside;
}

/* Take the memory outside the block.  After a failure, too, wf_lock_free() must be called. */
int wf_lock_alloc(const struct wf_lock *lock, gfp_t gfp)
{
	if (lock->area && wf_areas_alloc(lock->area, sizeof(struct wf_lock_cpu), gfp))
		return -ENOMEM;
	return HAVE_JAYANTIS && is_jayantis(lock) ? wf_priority_alloc(lock, gfp) : 0;
}

void wf_lock_free(const struct wf_lock *lock)
{
	if (HAVE_JAYANTIS && is_jayantis(lock))
		wf_priority_free(lock);
	if (lock->area)
		wf_areas_free(lock->area);
}

static void step_inside(const struct wf_lock *lock, unsigned int cpu)
{
	if (lock->area)
		WRITE_ONCE(wf_lock_cpu(lock, cpu)->inside, true);
	/* An interrupt's trylock must see that before we use this CPU's state. */
	barrier();
}

/* This is the CPU's last access to the lock. */
static void step_outside(const struct wf_lock *lock, unsigned int cpu)
{
	if (!lock->area)
		return;
	/*
	 * Pairs with wf_lock_in_use() and wf_lock_await_unlocks().
	 * Unchecked: without it the rest of our release could land after
	 * wf_spinlock_destroy() has freed the lock.  A free is no step in either checker.
	 */
	smp_store_release(&wf_lock_cpu(lock, cpu)->inside, false);
}

/* Whether @cpu, which is the caller's, is between the start of acquire and the end of release. */
bool wf_lock_busy(const struct wf_lock *lock, unsigned int cpu)
{
	if (!lock->area)
		return wf_queue_busy(lock->state, cpu);
	return READ_ONCE(wf_lock_cpu(lock, cpu)->inside);
}

/* Whether any CPU is, for a bare lock. */
bool wf_lock_in_use(const struct wf_lock *lock)
{
	unsigned int cpu;

	for (cpu = 0; cpu < nr_cpu_ids; cpu++) {
		/* Pairs with step_outside(): see the critical sections that have ended. */
		if (smp_load_acquire(&wf_lock_cpu(lock, cpu)->inside))
			return true;
	}
	return false;
}

/*
 * A release admits the next holder before it is done with the lock, and that
 * holder may want to free it.  The rest of a release cannot be preempted, so
 * a grace period would do, but it would last until that is over and much longer.
 */
void wf_lock_await_unlocks(const struct wf_lock *lock)
{
	unsigned int cpu;

	/*
	 * Pairs with step_outside().
	 * Unchecked: without it the free, and the memory's next user, could overtake
	 * that CPU's last accesses.  A free is no step in either checker.
	 */
	for (cpu = 0; cpu < nr_cpu_ids; cpu++)
		smp_cond_load_acquire(&wf_lock_cpu(lock, cpu)->inside, !VAL);
}

void wf_lock_acquire(const struct wf_lock *lock, unsigned int cpu, u8 priority)
{
	step_inside(lock, cpu);
	switch (lock->kind) {
	case WF_SPINLOCK_TREE:
		wf_tree_acquire(lock, cpu);
		break;
	case WF_SPINLOCK_T0:
	case WF_SPINLOCK_T:
		wf_promote_acquire(lock, cpu);
		break;
	case WF_SPINLOCK_ANDERSON:
		wf_anderson_acquire(lock, cpu);
		break;
	case WF_SPINLOCK_GRAUNKE_THAKKAR:
		wf_graunke_acquire(lock, cpu);
		break;
	case WF_SPINLOCK_FCFS:
	case WF_SPINLOCK_PRIORITY:
		if (HAVE_JAYANTIS)
			wf_priority_acquire(lock, cpu, priority);
		break;
	case WF_SPINLOCK_ADAPTIVE:
		if (HAVE_ADAPTIVE)
			wf_adaptive_acquire(lock, cpu);
		break;
	default:
		wf_queue_acquire(lock, lock->state, cpu, cpu);
	}
}

void wf_lock_release(const struct wf_lock *lock, unsigned int cpu)
{
	switch (lock->kind) {
	case WF_SPINLOCK_TREE:
		wf_tree_release(lock, cpu);
		break;
	case WF_SPINLOCK_T0:
	case WF_SPINLOCK_T:
		wf_promote_release(lock, cpu);
		break;
	case WF_SPINLOCK_ANDERSON:
		wf_anderson_release(lock, cpu);
		break;
	case WF_SPINLOCK_GRAUNKE_THAKKAR:
		wf_graunke_release(lock, cpu);
		break;
	case WF_SPINLOCK_FCFS:
	case WF_SPINLOCK_PRIORITY:
		if (HAVE_JAYANTIS)
			wf_priority_release(lock, cpu);
		break;
	case WF_SPINLOCK_ADAPTIVE:
		if (HAVE_ADAPTIVE)
			wf_adaptive_release(lock, cpu);
		break;
	default:
		wf_queue_release(lock, lock->state, cpu, cpu);
	}
	step_outside(lock, cpu);
}

/* In the others, a CPU learns that it must wait only by a step that it cannot take back. */
bool wf_lock_can_try(const struct wf_lock *lock)
{
	return lock->kind == WF_SPINLOCK_ANDERSON || lock->kind == WF_SPINLOCK_GRAUNKE_THAKKAR ||
	       lock->kind == WF_SPINLOCK_ADAPTIVE || is_jayantis(lock);
}

/* For a lock that can try, and a @cpu that is not busy. */
bool wf_lock_try(const struct wf_lock *lock, unsigned int cpu)
{
	bool taken;

	step_inside(lock, cpu);
	if (lock->kind == WF_SPINLOCK_ANDERSON)
		taken = wf_anderson_try(lock, cpu);
	else if (lock->kind == WF_SPINLOCK_GRAUNKE_THAKKAR)
		taken = wf_graunke_try(lock, cpu);
	else if (lock->kind == WF_SPINLOCK_ADAPTIVE)
		taken = HAVE_ADAPTIVE && wf_adaptive_try(lock, cpu);
	else
		taken = HAVE_JAYANTIS && wf_priority_try(lock, cpu);
	if (!taken)
		step_outside(lock, cpu);
	return taken;
}

/* True only if someone is sure to acquire the lock after @cpu, which holds it. */
bool wf_lock_followed(const struct wf_lock *lock, unsigned int cpu)
{
	return (lock->kind == WF_SPINLOCK_QUEUE_CC || lock->kind == WF_SPINLOCK_QUEUE_DSM) &&
	       wf_queue_followed(lock, lock->state, cpu);
}
