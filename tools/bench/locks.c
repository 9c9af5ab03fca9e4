// SPDX-License-Identifier: GPL-2.0
/* Each kind of lock: alone beside the qspinlock, and in two threads beside an MCS lock. */
#include <waitfree/spinlock.h>

#include "bench.h"
#include "ck.h"

#define KIND(name, kind)	WF_OBJECT(name, spinlock, kind, GFP_KERNEL)

KIND(lock_queue_cc, WF_SPINLOCK_QUEUE_CC | WF_SPINLOCK_BARE)
KIND(lock_queue_dsm, WF_SPINLOCK_QUEUE_DSM | WF_SPINLOCK_BARE)
KIND(lock_tree, WF_SPINLOCK_TREE | WF_SPINLOCK_BARE)
KIND(lock_t0, WF_SPINLOCK_T0 | WF_SPINLOCK_BARE)
KIND(lock_t, WF_SPINLOCK_T | WF_SPINLOCK_BARE)
KIND(lock_anderson, WF_SPINLOCK_ANDERSON | WF_SPINLOCK_BARE)
KIND(lock_graunke_thakkar, WF_SPINLOCK_GRAUNKE_THAKKAR | WF_SPINLOCK_BARE)
KIND(lock_fcfs, WF_SPINLOCK_FCFS)
KIND(lock_priority, WF_SPINLOCK_PRIORITY)
KIND(lock_adaptive, WF_SPINLOCK_ADAPTIVE)

static void passages(void *object, struct wf_worker *worker, unsigned int operations)
{
	WORKLOAD(SPINLOCK)->write(object, worker, operations);
}

static void *mcs_create(void)
{
	return wf_peer_alloc(sizeof(void *));
}

WF_OPERATION(mcs_passage)
{
	peer_mcs_lock(object);
	wf_guarded_increment();
	peer_mcs_unlock(object);
}

#define MCS		LOOP(mcs_create, wf_peer_destroy, mcs_passage)
#define ALONE(name)	{ #name, 1, 0, "qspinlock", SIDE(name, passages), WORKLOAD(QSPINLOCK) }
#define PAIRED(name)	{ #name, 2, 0, "MCS lock", SIDE(name, passages), MCS }

const struct bench_case lock_cases[] = {
	{ "lock_passage", 2, 1.0, "MCS lock", WORKLOAD(SPINLOCK), MCS },
	ALONE(lock_queue_cc), PAIRED(lock_queue_cc),
	ALONE(lock_queue_dsm), PAIRED(lock_queue_dsm),
	ALONE(lock_tree), PAIRED(lock_tree),
	ALONE(lock_t0), PAIRED(lock_t0),
	ALONE(lock_t), PAIRED(lock_t),
	ALONE(lock_anderson), PAIRED(lock_anderson),
	ALONE(lock_graunke_thakkar), PAIRED(lock_graunke_thakkar),
	ALONE(lock_fcfs), PAIRED(lock_fcfs),
	ALONE(lock_priority), PAIRED(lock_priority),
	ALONE(lock_adaptive), PAIRED(lock_adaptive),
	{}
};
