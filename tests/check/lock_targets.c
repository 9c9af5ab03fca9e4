// SPDX-License-Identifier: GPL-2.0
/* Each kind of lock with each primitive, and locks that break one promise each. */
#include <waitfree/spinlock.h>

#include "../../src/lock/arbiter.h"
#include "../../src/lock/waiters.h"
#include "lock_targets.h"

static const struct lock_ops users_lock, priolock, nodeless, crowded;

/* The ranks of the trees make them deep with few CPUs. */
const struct lock_target lock_targets[] = {
	{ "lock_priolock", .order = BY_PRIORITY, .ops = &priolock, .passes_over = true },
	{ "lock_priolock nodeless", .order = BY_PRIORITY, .ops = &nodeless, .passes_over = true,
	  .may_starve = true },
	{ "lock_priolock crowded", .order = BY_PRIORITY, .ops = &crowded, .passes_over = true },
	{ "lock_default", .order = BY_ARRIVAL, .passes_over = true },
	{ "lock_queue_cc", WF_KIND_QUEUE_CC },
	{ "lock_queue_cc store", WF_KIND_QUEUE_CC, WF_FETCH_STORE },
	{ "lock_queue_cc bounded", WF_KIND_QUEUE_CC, WF_FETCH_BOUNDED },
	{ "lock_queue_cc cycle", WF_KIND_QUEUE_CC, WF_FETCH_CYCLE },
	{ "lock_queue_cc fetch", WF_KIND_QUEUE_CC, WF_FETCH_CYCLE, .ops = &users_lock },
	{ "lock_queue_dsm", WF_KIND_QUEUE_DSM },
	{ "lock_queue_dsm store", WF_KIND_QUEUE_DSM, WF_FETCH_STORE },
	{ "lock_queue_dsm bounded", WF_KIND_QUEUE_DSM, WF_FETCH_BOUNDED },
	{ "lock_queue_dsm cycle", WF_KIND_QUEUE_DSM, WF_FETCH_CYCLE },
	{ "lock_tree", WF_KIND_TREE },
	{ "lock_tree increment 6", WF_KIND_TREE, WF_FETCH_INCREMENT, 6 },
	{ "lock_tree store 4", WF_KIND_TREE, WF_FETCH_STORE, 4 },
	{ "lock_tree bounded 5", WF_KIND_TREE, WF_FETCH_BOUNDED, 5 },
	{ "lock_tree bounded 2", WF_KIND_TREE, WF_FETCH_BOUNDED, 2 },
	{ "lock_tree cycle 4", WF_KIND_TREE, WF_FETCH_CYCLE, 4 },
	{ "lock_t0", WF_KIND_T0 },
	{ "lock_t", WF_KIND_T },
	{ "lock_t store", WF_KIND_T, WF_FETCH_STORE },
	{ "lock_t bounded 4", WF_KIND_T, WF_FETCH_BOUNDED, 4 },
	{ "lock_t cycle", WF_KIND_T, WF_FETCH_CYCLE },
	{ "lock_anderson", WF_KIND_ANDERSON, .order = BY_ARRIVAL },
	{ "lock_graunke_thakkar", WF_KIND_GRAUNKE_THAKKAR, .order = BY_ARRIVAL },
	{ "lock_fcfs", WF_KIND_FCFS, .order = BY_ARRIVAL },
	{ "lock_priority", WF_KIND_PRIORITY, .order = BY_PRIORITY },
	{ "lock_adaptive", WF_KIND_ADAPTIVE },
	{}
};

static void *our_create(const struct wf_spec *spec)
{
	return wf_type_spinlock.create(spec);
}

static void our_acquire(void *lock, u8 priority)
{
	wf_spin_lock_priority(lock, priority);
}

static void our_release(void *lock)
{
	wf_spin_unlock(lock);
}

static int our_try(void *lock)
{
	return wf_spin_trylock(lock) ? 0 : -EBUSY;
}

static void our_destroy(void *lock)
{
	wf_spinlock_destroy(lock);
}

static bool our_is_locked(void *lock)
{
	return wf_spin_is_locked(lock);
}

const struct lock_ops our_lock = {
	our_create, our_acquire, our_release, our_try, our_destroy, our_is_locked
};

static void *priolock_create(const struct wf_spec *spec)
{
	return wf_type_priolock.create(spec);
}

static void priolock_acquire(void *lock, u8 priority)
{
	wf_priolock_lock(lock, priority);
}

static void priolock_release(void *lock)
{
	wf_priolock_unlock(lock);
}

static int priolock_try(void *lock)
{
	return wf_priolock_trylock(lock) ? 0 : -EBUSY;
}

static bool priolock_is_locked(void *lock)
{
	return wf_priolock_is_locked(lock);
}

static const struct lock_ops priolock = {
	priolock_create, priolock_acquire, priolock_release, priolock_try,
	.is_locked = priolock_is_locked,
};

/* At an odd priority, wait as a caller does that has interrupted too many other waits. */
static void nodeless_acquire(void *lock, u8 priority)
{
	unsigned int taken = raw_cpu_read(wf_nodes_taken);

	if (priority % 2)
		raw_cpu_write(wf_nodes_taken, WF_NODES);
	wf_priolock_lock(lock, priority);
	raw_cpu_write(wf_nodes_taken, taken);
}

static const struct lock_ops nodeless = {
	priolock_create, nodeless_acquire, priolock_release, priolock_try
};

/* Wait as a CPU does that has just seen a waiter passed over. */
static void crowded_acquire(void *lock, u8 priority)
{
	raw_cpu_write(wf_crowded_until, jiffies + HZ);
	wf_priolock_lock(lock, priority);
}

static const struct lock_ops crowded = {
	priolock_create, crowded_acquire, priolock_release, priolock_try,
	.is_locked = priolock_is_locked,
};

static u32 add_three(const struct wf_phi *phi, u32 old, u32 input)
{
	return old + 3;
}

static u32 fetch_add_three(const struct wf_phi *phi, atomic_t *var, u32 input)
{
	return atomic_fetch_add(3, var);
}

/* A user's primitive that brings its own atomic step, as none of the device's does. */
static void *users_create(const struct wf_spec *spec)
{
	struct wf_phi phi = {
		add_three, fetch_add_three, .range = 6 * nr_cpu_ids + 1, .rank = 2 * nr_cpu_ids
	};

	return wf_spinlock_create_phi(spec->args.variant, &phi, GFP_KERNEL);
}

static const struct lock_ops users_lock = {
	users_create, our_acquire, our_release, our_try, our_destroy
};

struct simple {
	atomic_t locked;
	unsigned int wanted;
};

static void *simple_create(const struct wf_spec *spec)
{
	return kvzalloc(sizeof(struct simple), GFP_KERNEL);
}

static void simple_acquire(void *lock, u8 priority)
{
	struct simple *simple = lock;

	while (atomic_xchg(&simple->locked, true))
		smp_cond_load_relaxed(&simple->locked.counter, !VAL);
}

static void simple_release(void *lock)
{
	struct simple *simple = lock;

	/* Pairs with simple_acquire(). */
	atomic_set_release(&simple->locked, false);
}

static void slow_release(void *lock)
{
	struct simple *simple = lock;

	simple_release(lock);
	smp_cond_load_relaxed(&simple->locked.counter, !VAL);
}

static void late_release(void *lock)
{
	struct simple *simple = lock;

	simple_release(lock);
	WRITE_ONCE(simple->wanted, false);
}

static bool is_wanted(void *lock)
{
	struct simple *simple = lock;

	return READ_ONCE(simple->wanted);
}

static const struct lock_ops simple = { simple_create, simple_acquire, simple_release };
static const struct lock_ops slow = { simple_create, simple_acquire, slow_release };
static const struct lock_ops late = { simple_create, simple_acquire, late_release };
static const struct lock_ops coy = {
	simple_create, simple_acquire, simple_release, .is_locked = is_wanted
};

const struct lock_target
	/* A waiter can starve. */
	control_test_and_set = { "control_test_and_set", .ops = &simple },
	/* Nobody starves, but two queues do not keep the order of arrival. */
	control_barging = { "control_barging", WF_KIND_QUEUE_CC, .order = BY_ARRIVAL },
	/* It keeps the order of arrival, whatever the priorities. */
	control_heedless = { "control_heedless", WF_KIND_FCFS, .order = BY_PRIORITY },
	/* It waits for a waiter that has stopped. */
	control_patient = { "control_patient", WF_KIND_ANDERSON, .passes_over = true },
	/* It has no fair turns. */
	control_unfair = {
		"control_unfair", WF_KIND_PRIORITY, .order = BY_PRIORITY, .passes_over = true
	},
	/* It says that it is free while it is held. */
	control_coy = { "control_coy", .ops = &coy },
	/* An unlock waits for the next holder. */
	control_slow_unlock = { "control_slow_unlock", .ops = &slow },
	/* An unlock touches the lock after the next holder has destroyed it. */
	control_late_unlock = { "control_late_unlock", .ops = &late };
