// SPDX-License-Identifier: GPL-2.0
/* The workloads.  Each of ours is followed by its peers. */
#include <linux/bug.h>
#include <waitfree/counter.h>
#include <waitfree/farray.h>
#include <waitfree/llsc.h>
#include <waitfree/multi.h>
#include <waitfree/pq.h>
#include <waitfree/sharded_counter.h>
#include <waitfree/snapshot.h>
#include <waitfree/spinlock.h>

#include "peers.h"

/* Counting */

WF_OBJECT(llsc, llsc, 0, WF_DEVICE_GFP)
WF_OBJECT(counter, counter, WF_DEVICE_GFP)
WF_OBJECT(sharded, sharded_counter, WF_DEVICE_GFP)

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
	wf_llsc_read(object);
}

WF_OPERATION(counter_write)
{
	wf_counter_add(object, 1);
}

WF_OPERATION(counter_read)
{
	wf_counter_read(object);
}

WF_OPERATION(sharded_write)
{
	wf_sharded_counter_add(object, 1);
}

WF_OPERATION(sharded_read)
{
	s64 value;

	WARN_ON_ONCE(wf_sharded_counter_read(object, &value));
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
	wf_peer_atomic_read(object);
}

WF_OPERATION(percpu_write)
{
	wf_peer_counter_add(object, 1);
}

WF_OPERATION(percpu_read)
{
	wf_peer_counter_sum(object);
}

/* The sum of an array */

WF_OBJECT(farray, farray, &wf_aggregate_sum, wf_workload_ids(), 0, WF_DEVICE_GFP)

static long farray_footprint(void)
{
	return wf_farray_footprint(&wf_aggregate_sum, wf_workload_ids());
}

WF_OPERATION(farray_write)
{
	wf_farray_write(object, wf_next_id(worker), worker->count);
}

WF_OPERATION(farray_read)
{
	s64 sum;

	WARN_ON_ONCE(wf_farray_read(object, &sum, sizeof(sum)));
}

WF_OPERATION(sum_write)
{
	wf_peer_sum_write(object, wf_next_id(worker), worker->count);
}

WF_OPERATION(sum_read)
{
	wf_peer_sum_read(object);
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
		wf_pq_insert(pq, id, wf_next_random(&keys));
	return pq;
}

WF_OPERATION(pq_write)
{
	unsigned int id = wf_next_id(worker);

	wf_pq_update(object, id, wf_next_random(worker));
}

WF_OPERATION(pq_read)
{
	u64 key;

	WARN_ON_ONCE(wf_pq_findmin(object, &key) < 0);
}

static void *heap_create(void)
{
	struct wf_peer_heap *heap = wf_peer_heap_create();
	struct wf_worker keys = {};
	unsigned int id;

	for (id = 0; heap && id < wf_workload_ids(); id++)
		wf_peer_heap_update(heap, id, wf_next_random(&keys));
	return heap;
}

WF_OPERATION(heap_write)
{
	unsigned int id = wf_next_id(worker);

	wf_peer_heap_update(object, id, wf_next_random(worker));
}

WF_OPERATION(heap_read)
{
	u64 key;

	wf_peer_heap_findmin(object, &key);
}

/* Snapshots */

WF_OBJECT(snapshot, snapshot, WF_WORKLOAD_WORDS, WF_DEVICE_GFP)

static long snapshot_footprint(void)
{
	return wf_snapshot_footprint(WF_WORKLOAD_WORDS);
}

WF_OPERATION(snapshot_write)
{
	wf_snapshot_write(object, worker->count % WF_WORKLOAD_WORDS, worker->count);
}

WF_OPERATION(snapshot_read)
{
	u64 values[WF_WORKLOAD_WORDS];

	WARN_ON_ONCE(wf_snapshot_scan(object, values));
}

WF_OPERATION(seq_write)
{
	wf_peer_seqlock_write(object, worker->count % WF_WORKLOAD_WORDS, worker->count);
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

struct wf_guarded wf_guarded;

WF_OPERATION(lock_passage)
{
	wf_spin_lock(object);
	wf_guarded_increment();
	wf_spin_unlock(object);
}

WF_OPERATION(qspinlock_passage)
{
	struct wf_locked_word *word = object;

	raw_spin_lock(&word->lock);
	wf_guarded_increment();
	raw_spin_unlock(&word->lock);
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

	WARN_ON_ONCE(wf_multi_read(object, 2, index, values));
}

WF_OPERATION(words_write)
{
	u64 expected[] = { worker->swaps, worker->swaps };
	u64 desired[] = { worker->swaps + 1, worker->swaps + 1 };
	struct wf_locked_word *words = object;

	WARN_ON_ONCE(!wf_peer_words_cas(&words[2 * worker->index], expected, desired));
	worker->swaps++;
}

WF_OPERATION(words_read)
{
	struct wf_locked_word *words = object;
	u64 values[2];

	wf_peer_words_read(&words[2 * worker->index], values);
}

WF_MIXTURE(llsc)
WF_MIXTURE(counter)
WF_MIXTURE(sharded)
WF_MIXTURE(word)
WF_MIXTURE(percpu)
WF_MIXTURE(farray)
WF_MIXTURE(sum)
WF_MIXTURE(pq)
WF_MIXTURE(heap)
WF_MIXTURE(snapshot)
WF_MIXTURE(seq)
WF_MIXTURE(multi)
WF_MIXTURE(words)

/* No peer takes more than the locked words. */
static long peer_footprint(void)
{
	return roundup_pow_of_two(2 * wf_workload_ids() * sizeof(struct wf_locked_word));
}

#define OURS(name, footprint) \
	{ name##_create, name##_destroy, name##_write, name##_read, name##_mixture, footprint }
#define PEER(name, create) \
	{ create, wf_peer_destroy, name##_write, name##_read, name##_mixture, peer_footprint }

const struct wf_workload wf_workloads[] = {
	[WF_WORKLOAD_LLSC]		= OURS(llsc, wf_llsc_footprint),
	[WF_WORKLOAD_COUNTER]		= OURS(counter, wf_counter_footprint),
	[WF_WORKLOAD_SHARDED_COUNTER]	= OURS(sharded, wf_sharded_counter_footprint),
	[WF_WORKLOAD_FARRAY]		= OURS(farray, farray_footprint),
	[WF_WORKLOAD_PQ]		= { full_pq_create, pq_destroy, pq_write, pq_read,
					    pq_mixture, pq_footprint },
	[WF_WORKLOAD_SNAPSHOT]		= OURS(snapshot, snapshot_footprint),
	[WF_WORKLOAD_SPINLOCK]		= { lock_create, lock_destroy, lock_passage, lock_passage,
					    lock_passage, lock_footprint },
	[WF_WORKLOAD_MULTI]		= OURS(multi, multi_footprint),
	[WF_WORKLOAD_ATOMIC64]		= PEER(word, word_create),
	[WF_WORKLOAD_PERCPU_COUNTER]	= { wf_peer_counter_create, wf_peer_counter_destroy,
					    percpu_write, percpu_read, percpu_mixture,
					    peer_footprint },
	[WF_WORKLOAD_LOCKED_SUM]	= PEER(sum, wf_peer_sum_create),
	[WF_WORKLOAD_LOCKED_HEAP]	= PEER(heap, heap_create),
	[WF_WORKLOAD_SEQLOCK]		= PEER(seq, wf_peer_seqlock_create),
	[WF_WORKLOAD_QSPINLOCK]		= { wf_peer_words_create, wf_peer_destroy,
					    qspinlock_passage, qspinlock_passage,
					    qspinlock_passage, peer_footprint },
	[WF_WORKLOAD_WORD_LOCKS]	= PEER(words, wf_peer_words_create),
};
