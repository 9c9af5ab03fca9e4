// SPDX-License-Identifier: GPL-2.0
/* The workloads.  Each is written once for us and once for the peer, side by side. */
#include <waitfree/counter.h>
#include <waitfree/llsc.h>
#include <waitfree/pq.h>
#include <waitfree/snapshot.h>
#include <waitfree/spinlock.h>

#include "ck.h"
#include "operation.h"

/* Threads have ids of their own, which lie among each other's. */
static __always_inline unsigned int random_id(struct worker *worker)
{
	return ((next_random(worker) >> 40) % BENCH_IDS & -worker->threads) + worker->index;
}

/* A peer that starts as zeroes. */
static void *zeroes(void)
{
	return kvzalloc(4 * SMP_CACHE_BYTES, GFP_KERNEL);
}

static void release(void *object)
{
	kvfree(object);
}

/* LL/SC and counters */

static void *llsc_create(void)
{
	return wf_llsc_create(0, GFP_KERNEL);
}

static void llsc_destroy(void *object)
{
	wf_llsc_destroy(object);
}

static void *counter_create(void)
{
	return wf_counter_create(GFP_KERNEL);
}

static void counter_destroy(void *object)
{
	wf_counter_destroy(object);
}

OPERATION(llsc_add)
{
	struct wf_link link;
	u64 value;

	do {
		value = wf_ll(object, &link);
	} while (wf_sc(object, &link, value + 1));
}

OPERATION(counter_add)
{
	wf_counter_add(object, 1);
}

OPERATION(peer_add)
{
	peer_atomic_add(object, 1);
}

OPERATION(counter_read)
{
	wf_counter_read(object);
}

OPERATION(peer_sum)
{
	peer_counter_sum(object);
}

OPERATION(counter_mix)
{
	wf_counter_add(object, 1);
	wf_counter_read(object);
}

OPERATION(peer_counter_mix)
{
	peer_counter_add(object, 1);
	peer_counter_sum(object);
}

/* Priority queues, with every id present */

static void *pq_create(void)
{
	struct wf_pq *pq = wf_pq_create(BENCH_IDS, GFP_KERNEL);
	struct worker keys = {};
	unsigned int id;

	for (id = 0; !IS_ERR(pq) && id < BENCH_IDS; id++)
		wf_pq_insert(pq, id, next_random(&keys));
	return pq;
}

static void pq_destroy(void *object)
{
	wf_pq_destroy(object);
}

static void *heap_create(void)
{
	struct peer_heap *heap = peer_heap_create();
	struct worker keys = {};
	unsigned int id;

	for (id = 0; heap && id < BENCH_IDS; id++)
		peer_heap_update(heap, id, next_random(&keys));
	return heap;
}

OPERATION(pq_findmin)
{
	u64 key;

	wf_pq_findmin(object, &key);
}

OPERATION(heap_findmin)
{
	u64 key;

	peer_heap_findmin(object, &key);
}

OPERATION(pq_update)
{
	unsigned int id = random_id(worker);

	wf_pq_update(object, id, next_random(worker));
}

OPERATION(heap_update)
{
	unsigned int id = random_id(worker);

	peer_heap_update(object, id, next_random(worker));
}

OPERATION(pq_mix)
{
	(worker->count % 10 ? pq_findmin_once : pq_update_once)(object, worker);
}

OPERATION(heap_mix)
{
	(worker->count % 10 ? heap_findmin_once : heap_update_once)(object, worker);
}

/* Snapshots */

static void *snapshot_create(void)
{
	return wf_snapshot_create(BENCH_WORDS, GFP_KERNEL);
}

static void snapshot_destroy(void *object)
{
	wf_snapshot_destroy(object);
}

OPERATION(snapshot_scan)
{
	u64 values[BENCH_WORDS];

	wf_snapshot_scan(object, values);
}

OPERATION(seqlock_scan)
{
	u64 values[BENCH_WORDS];

	peer_seqlock_scan(object, values);
}

OPERATION(snapshot_write)
{
	wf_snapshot_write(object, worker->count % BENCH_WORDS, worker->count);
}

OPERATION(seqlock_write)
{
	peer_seqlock_write(object, worker->count % BENCH_WORDS, worker->count);
}

/* Locks, around an increment of a word on a cache line of its own */

static struct {
	u64 count;
} guarded ____cacheline_aligned;

#define LOCK_KIND(name, kind)				\
static void *name##_create(void)			\
{							\
	return wf_spinlock_create(kind, GFP_KERNEL);	\
}

LOCK_KIND(lock, WF_SPINLOCK_DEFAULT)
LOCK_KIND(lock_queue_cc, WF_SPINLOCK_QUEUE_CC | WF_SPINLOCK_BARE)
LOCK_KIND(lock_queue_dsm, WF_SPINLOCK_QUEUE_DSM | WF_SPINLOCK_BARE)
LOCK_KIND(lock_tree, WF_SPINLOCK_TREE | WF_SPINLOCK_BARE)
LOCK_KIND(lock_t0, WF_SPINLOCK_T0 | WF_SPINLOCK_BARE)
LOCK_KIND(lock_t, WF_SPINLOCK_T | WF_SPINLOCK_BARE)
LOCK_KIND(lock_anderson, WF_SPINLOCK_ANDERSON | WF_SPINLOCK_BARE)
LOCK_KIND(lock_graunke_thakkar, WF_SPINLOCK_GRAUNKE_THAKKAR | WF_SPINLOCK_BARE)
LOCK_KIND(lock_fcfs, WF_SPINLOCK_FCFS)
LOCK_KIND(lock_priority, WF_SPINLOCK_PRIORITY)
LOCK_KIND(lock_adaptive, WF_SPINLOCK_ADAPTIVE)

static void lock_destroy(void *object)
{
	wf_spinlock_destroy(object);
}

OPERATION(lock_passage)
{
	wf_spin_lock(object);
	guarded.count++;
	wf_spin_unlock(object);
}

OPERATION(qspinlock_passage)
{
	peer_spin_lock(object);
	guarded.count++;
	peer_spin_unlock(object);
}

OPERATION(mcs_passage)
{
	peer_mcs_lock(object);
	guarded.count++;
	peer_mcs_unlock(object);
}

#define OURS(kind, run)	{ kind##_create, kind##_destroy, run }
#define PLAIN(run)	{ zeroes, release, run }
#define PERCPU(run)	{ peer_counter_create, peer_counter_destroy, run }
#define HEAP(run)	{ heap_create, release, run }
#define LOCK(name)	{ name##_create, lock_destroy, lock_passage }
#define ALONE(name)	{ #name, 1, 0, "qspinlock", LOCK(name), PLAIN(qspinlock_passage) }
#define PAIRED(name)	{ #name, 2, 0, "MCS lock", LOCK(name), PLAIN(mcs_passage) }

const struct bench_case bench_cases[] = {
	{ "llsc_add", 1, 2.0, "atomic64_add", OURS(llsc, llsc_add), PLAIN(peer_add) },
	{ "counter_add", 1, 2.5, "atomic64_add", OURS(counter, counter_add), PLAIN(peer_add) },
	{ "counter_add", 2, 0, "atomic64_add", OURS(counter, counter_add), PLAIN(peer_add) },
	{ "counter_read", 1, 0.06, "percpu_counter", OURS(counter, counter_read),
	  PERCPU(peer_sum) },
	{ "counter_mix", 2, 1.0, "percpu_counter", OURS(counter, counter_mix),
	  PERCPU(peer_counter_mix) },
	{ "pq_findmin", 1, 0.7, "locked heap", OURS(pq, pq_findmin), HEAP(heap_findmin) },
	{ "pq_findmin", 2, 0.15, "locked heap", OURS(pq, pq_findmin), HEAP(heap_findmin) },
	{ "pq_update", 1, 3.0, "locked heap", OURS(pq, pq_update), HEAP(heap_update) },
	{ "pq_mix", 2, 1.5, "locked heap", OURS(pq, pq_mix), HEAP(heap_mix) },
	{ "snapshot_scan", 1, 2.0, "seqlock", OURS(snapshot, snapshot_scan), PLAIN(seqlock_scan) },
	{ "snapshot_write", 1, 4.0, "seqlock", OURS(snapshot, snapshot_write),
	  PLAIN(seqlock_write) },
	{ "lock_passage", 1, 1.5, "qspinlock", OURS(lock, lock_passage), PLAIN(qspinlock_passage) },
	{ "lock_passage", 2, 2.5, "MCS lock", OURS(lock, lock_passage), PLAIN(mcs_passage) },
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
