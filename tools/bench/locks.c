// SPDX-License-Identifier: GPL-2.0
/* Each kind of lock beside the qspinlock: alone, and in two threads with work. */
#include <waitfree/spinlock.h>

#include "../../src/device/bench/peers.h"
#include "bench.h"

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

/* A qspinlock can share a cache line with what it protects, which ours cannot. */
WF_OPERATION(embedded_passage)
{
	struct wf_locked_word *word = object;

	raw_spin_lock(&word->lock);
	word->value++;
	raw_spin_unlock(&word->lock);
}

#define PASSAGE(name, kind, threads, goal, ...) \
	{ name, threads, goal, "qspinlock", SIDE(kind, passages), WORKLOAD(QSPINLOCK), __VA_ARGS__ }
#define ALONE(kind)	PASSAGE(#kind, kind, 1, 0)
#define PAIRED(kind)	PASSAGE(#kind, kind, 2, 0, .work = true)

const struct bench_case lock_cases[] = {
	{ "lock_passage_embedded", 2, 0, "qspinlock", WORKLOAD(SPINLOCK),
	  LOOP(wf_peer_words_create, wf_peer_destroy, embedded_passage), .work = true },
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
