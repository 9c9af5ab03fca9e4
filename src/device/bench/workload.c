// SPDX-License-Identifier: GPL-2.0
/* The workloads.  Each of ours is followed by its peers. */
#include <linux/bug.h>
#include <waitfree/counter.h>
#include <waitfree/farray.h>
#include <waitfree/llsc.h>
#include <waitfree/multi.h>
#include <waitfree/percpu_counter.h>
#include <waitfree/pq.h>
#include <waitfree/priolock.h>
#include <waitfree/snapshot.h>
#include <waitfree/spinlock.h>

#include "peer_heap.h"
#include "peers.h"
#include "workload.h"

/* Counting */

WF_OBJECT(llsc, llsc, 0, WF_DEVICE_GFP)
WF_OBJECT(counter, counter, WF_DEVICE_GFP)

WF_OPERATION(llsc_write)
{
	struct wf_link link;
	u64 value;

	do {
		value = wf_ll(object, &link);
	} while (wf_sc(object, &link, value + 1));
}

WF_OPERATION(llsc_read)
{
	wf_keep(wf_llsc_read(object));
}

WF_OPERATION(counter_write)
{
	wf_keep(wf_counter_add(object, 1));
}

WF_OPERATION(counter_read)
{
	wf_keep(wf_counter_read(object));
}

static long word_footprint(void)
{
	return wf_peer_footprint(sizeof(atomic64_t));
}

static void *word_create(void)
{
	return wf_peer_alloc(sizeof(atomic64_t));
}

WF_OPERATION(word_write)
{
	wf_peer_atomic_add(object, 1);
}

WF_OPERATION(word_read)
{
	wf_keep(wf_peer_atomic_read(object));
}

WF_OPERATION(percpu_write)
{
	wf_peer_counter_add(object, 1);
}

WF_OPERATION(percpu_read)
{
	wf_keep(wf_peer_counter_sum(object));
}

static long ours_footprint(void)
{
	return wf_peer_footprint(sizeof(struct wf_percpu_counter));
}

static void *ours_create(void)
{
	return wf_peer_alloc(sizeof(struct wf_percpu_counter));
}

static void ours_destroy(void *counter)
{
	wf_percpu_counter_destroy(counter);
	kvfree(counter);
}

WF_OPERATION(ours_write)
{
	wf_percpu_counter_add(object, 1);
}

WF_OPERATION(ours_read)
{
	wf_keep(wf_percpu_counter_sum(object));
}

/* A counter's whole life.  Each has its own, so the object is not used. */
WF_OPERATION(ours_life)
{
	struct wf_percpu_counter counter;

	wf_percpu_counter_init(&counter, 0);
	wf_percpu_counter_add(&counter, 1);
	wf_percpu_counter_destroy(&counter);
}

WF_OPERATION(percpu_life)
{
	wf_peer_counter_life();
}

/* The sum of an array */

WF_OBJECT(farray, farray, &wf_aggregate_sum, wf_workload_ids(), 0, WF_DEVICE_GFP)

static long farray_footprint(void)
{
	return wf_farray_footprint(&wf_aggregate_sum, wf_workload_ids());
}

WF_OPERATION(farray_write)
{
	wf_keep(wf_farray_write(object, wf_next_id(worker), worker->count));
}

WF_OPERATION(farray_read)
{
	s64 sum;

	wf_keep(wf_farray_read(object, &sum, sizeof(sum)));
}

WF_OPERATION(sum_write)
{
	wf_peer_sum_write(object, wf_next_id(worker), worker->count);
}

WF_OPERATION(sum_read)
{
	wf_keep(wf_peer_sum_read(object));
}

/* Priority queues, with every id present */

WF_OBJECT(pq, pq, wf_workload_ids(), WF_DEVICE_GFP)

static long pq_footprint(void)
{
	return wf_pq_footprint(wf_workload_ids());
}

static void *full_pq_create(void)
{
	struct wf_pq *pq = pq_create();
	struct wf_worker keys = {};
	unsigned int id;

	for (id = 0; !IS_ERR(pq) && id < wf_workload_ids(); id++)
		WARN_ON_ONCE(wf_pq_insert(pq, id, wf_next_delay(&keys)));
	return pq;
}

/*
 * An id takes one caller at a time, and every hold is after the same id.  So the
 * holds of several workers take a spin lock, just as the peer's do.
 */
static __cacheline_aligned DEFINE_RAW_SPINLOCK(hold_lock);

static __always_inline void hold(struct wf_pq *pq, u64 delay)
{
	u64 key;
	int id = wf_pq_findmin(pq, &key);

	WARN_ON_ONCE(id < 0 || wf_pq_update(pq, id, key + delay));
}

WF_OPERATION(pq_write)
{
	u64 delay = wf_next_delay(worker);

	if (worker->alone) {
		hold(object, delay);
		return;
	}
	raw_spin_lock(&hold_lock);
	hold(object, delay);
	raw_spin_unlock(&hold_lock);
}

WF_OPERATION(pq_read)
{
	u64 key;

	wf_keep(wf_pq_findmin(object, &key));
}

WF_OPERATION(heap_write)
{
	wf_peer_heap_hold(object, wf_next_delay(worker));
}

WF_OPERATION(heap_read)
{
	u64 key;

	wf_keep(wf_peer_heap_findmin(object, &key));
}

/* Snapshots */

WF_OBJECT(snapshot, snapshot, WF_WORKLOAD_WORDS, WF_DEVICE_GFP)

static long snapshot_footprint(void)
{
	return wf_snapshot_footprint(WF_WORKLOAD_WORDS);
}

WF_OPERATION(snapshot_write)
{
	wf_keep(wf_snapshot_write(object, wf_next_word(worker, WF_WORKLOAD_WORDS), worker->count));
}

WF_OPERATION(snapshot_read)
{
	u64 values[WF_WORKLOAD_WORDS];

	wf_keep(wf_snapshot_scan(object, values));
}

static long seq_footprint(void)
{
	return wf_peer_seqlock_footprint(WF_WORKLOAD_WORDS);
}

static void *seq_create(void)
{
	return wf_peer_seqlock_create(WF_WORKLOAD_WORDS);
}

WF_OPERATION(seq_write)
{
	wf_peer_seqlock_write(object, wf_next_word(worker, WF_WORKLOAD_WORDS), worker->count);
}

WF_OPERATION(seq_read)
{
	u64 values[WF_WORKLOAD_WORDS];

	wf_peer_seqlock_scan(object, values);
}

/* Locks, around an increment of a word on another cache line.  A read is the same. */

WF_OBJECT(lock, spinlock, WF_SPINLOCK_DEFAULT, WF_DEVICE_GFP)

static long lock_footprint(void)
{
	return wf_spinlock_footprint(WF_SPINLOCK_DEFAULT);
}

WF_OPERATION(lock_passage)
{
	wf_spin_lock(object);
	wf_guarded_increment();
	wf_spin_unlock(object);
}

static long priolock_footprint(void)
{
	return wf_peer_footprint(sizeof(struct wf_priolock));
}

static void *priolock_create(void)
{
	struct wf_priolock *lock = wf_peer_alloc(sizeof(*lock));

	if (lock)
		wf_priolock_init(lock);
	return lock;
}

WF_OPERATION(priolock_passage)
{
	wf_priolock_lock(object, worker->index);
	wf_guarded_increment();
	wf_priolock_unlock(object);
}

static long qspinlock_footprint(void)
{
	return wf_peer_footprint(sizeof(raw_spinlock_t));
}

static void *qspinlock_create(void)
{
	raw_spinlock_t *lock = wf_peer_alloc(sizeof(*lock));

	if (lock)
		raw_spin_lock_init(lock);
	return lock;
}

WF_OPERATION(qspinlock_passage)
{
	raw_spinlock_t *lock = object;

	raw_spin_lock(lock);
	wf_guarded_increment();
	raw_spin_unlock(lock);
}

/* Two words at once.  Each worker has its own, so every swap succeeds. */

WF_OBJECT(multi, multi, 2 * nr_cpu_ids, WF_DEVICE_GFP)

static long multi_footprint(void)
{
	return wf_multi_footprint(2 * nr_cpu_ids, WF_MULTI_CALLERS_DEFAULT);
}

WF_OPERATION(multi_write)
{
	unsigned int index[] = { 2 * worker->index, 2 * worker->index + 1 };
	u64 expected[] = { worker->swaps, worker->swaps };
	u64 desired[] = { worker->swaps + 1, worker->swaps + 1 };

	WARN_ON_ONCE(wf_multi_cas(object, 2, index, expected, desired));
	worker->swaps++;
}

WF_OPERATION(multi_read)
{
	unsigned int index[] = { 2 * worker->index, 2 * worker->index + 1 };
	u64 values[2];

	wf_keep(wf_multi_read(object, 2, index, values));
}

static __always_inline void words_swap(struct wf_locked_word *words, struct wf_worker *worker,
				       typeof(wf_peer_words_cas) cas)
{
	u64 expected[] = { worker->swaps, worker->swaps };
	u64 desired[] = { worker->swaps + 1, worker->swaps + 1 };

	WARN_ON_ONCE(!cas(&words[2 * worker->index], expected, desired));
	worker->swaps++;
}

/* With no readers, the peer has no use for seqcounts. */
WF_OPERATION(words_write)
{
	words_swap(object, worker, wf_peer_words_cas);
}

WF_OPERATION(words_read)
{
	struct wf_locked_word *words = object;
	u64 values[2];

	wf_peer_words_read(&words[2 * worker->index], values);
}

WF_OPERATION(words_mixture)
{
	if (wf_next_is_read(worker))
		words_read_once(object, worker);
	else
		words_swap(object, worker, wf_peer_words_cas_seq);
}

WF_MIXTURE(llsc)
WF_MIXTURE(counter)
WF_MIXTURE(word)
WF_MIXTURE(percpu)
WF_MIXTURE(ours)
WF_MIXTURE(farray)
WF_MIXTURE(sum)
WF_MIXTURE(pq)
WF_MIXTURE(heap)
WF_MIXTURE(snapshot)
WF_MIXTURE(seq)
WF_MIXTURE(multi)

#define OURS(name, footprint) \
	{ name##_create, name##_destroy, name##_write, name##_read, name##_mixture, footprint }
#define PEER(name, prefix) \
	{ prefix##_create, wf_peer_destroy, name##_write, name##_read, name##_mixture, \
	  prefix##_footprint }
#define LIFE(name) \
	{ word_create, wf_peer_destroy, name##_life, name##_life, name##_life, word_footprint }

const struct wf_workload wf_workloads[] = {
	[WF_WORKLOAD_LLSC]		= OURS(llsc, wf_llsc_footprint),
	[WF_WORKLOAD_COUNTER]		= OURS(counter, wf_counter_footprint),
	[WF_WORKLOAD_FARRAY]		= OURS(farray, farray_footprint),
	[WF_WORKLOAD_PQ]		= { full_pq_create, pq_destroy, pq_write, pq_read,
					    pq_mixture, pq_footprint },
	[WF_WORKLOAD_SNAPSHOT]		= OURS(snapshot, snapshot_footprint),
	[WF_WORKLOAD_SPINLOCK]		= { lock_create, lock_destroy, lock_passage, lock_passage,
					    lock_passage, lock_footprint },
	[WF_WORKLOAD_MULTI]		= OURS(multi, multi_footprint),
	[WF_WORKLOAD_ATOMIC64]		= PEER(word, word),
	[WF_WORKLOAD_PERCPU_COUNTER]	= { wf_peer_counter_create, wf_peer_counter_destroy,
					    percpu_write, percpu_read, percpu_mixture,
					    wf_peer_counter_footprint },
	[WF_WORKLOAD_LOCKED_SUM]	= PEER(sum, wf_peer_sum),
	[WF_WORKLOAD_LOCKED_HEAP]	= PEER(heap, wf_peer_heap),
	[WF_WORKLOAD_SEQLOCK]		= PEER(seq, seq),
	[WF_WORKLOAD_PRIOLOCK]		= { priolock_create, wf_peer_destroy, priolock_passage,
					    priolock_passage, priolock_passage,
					    priolock_footprint },
	[WF_WORKLOAD_QSPINLOCK]		= { qspinlock_create, wf_peer_destroy,
					    qspinlock_passage, qspinlock_passage,
					    qspinlock_passage, qspinlock_footprint },
	[WF_WORKLOAD_WORD_LOCKS]	= PEER(words, wf_peer_words),
	[WF_WORKLOAD_WF_PERCPU_COUNTER]	= OURS(ours, ours_footprint),
	[WF_WORKLOAD_WF_PERCPU_LIFE]	= LIFE(ours),
	[WF_WORKLOAD_PERCPU_LIFE]	= LIFE(percpu),
};
