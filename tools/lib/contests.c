// SPDX-License-Identifier: GPL-2.0
#include "contests.h"

#define CONTEST(name, ours, peer, reads, one, two, ...) \
	{ name, WF_WORKLOAD_##ours, WF_WORKLOAD_##peer, reads, { one, two }, __VA_ARGS__ }

/*
 * An object meets each of its peers in both reads and writes.  Threads that share no
 * cache line have no work between their calls, as it would only hide the difference.
 */
const struct contest contests[] = {
	CONTEST("llsc_add", LLSC, ATOMIC64, 0, 1.3, 0),
	CONTEST("llsc_read", LLSC, ATOMIC64, 100, 0, NOT_RUN),
	CONTEST("percpu_counter_add", WF_PERCPU_COUNTER, PERCPU_COUNTER, 0, 1.1, 1.1),
	CONTEST("percpu_counter_half", WF_PERCPU_COUNTER, ATOMIC64, 50, 0, NOT_RUN),
	CONTEST("percpu_counter_life", WF_PERCPU_LIFE, PERCPU_LIFE, 0, 0.05, NOT_RUN),
	CONTEST("counter_add", COUNTER, ATOMIC64, 0, 1.3, 0),
	CONTEST("counter_add_work", COUNTER, ATOMIC64, 0, NOT_RUN, 1.3, .work = true),
	CONTEST("counter_read_atomic", COUNTER, ATOMIC64, 100, 0, NOT_RUN),
	CONTEST("counter_mix", COUNTER, ATOMIC64, 50, NOT_RUN, 0, .work = true),
	CONTEST("counter_add_percpu", COUNTER, PERCPU_COUNTER, 0, 0, 0),
	CONTEST("counter_read", COUNTER, PERCPU_COUNTER, 100, 0.02, NOT_RUN),
	CONTEST("farray_write", FARRAY, LOCKED_SUM, 0, 0, 0, .work = true),
	CONTEST("farray_read", FARRAY, LOCKED_SUM, 100, 0, NOT_RUN),
	CONTEST("pq_findmin", PQ, LOCKED_HEAP, 100, 1.1, NOT_RUN),
	CONTEST("pq_hold", PQ, LOCKED_HEAP, 0, 1.2, 0, .work = true),
	CONTEST("pq_mix", PQ, LOCKED_HEAP, 90, NOT_RUN, 1.0, .work = true),
	/* The host takes the worst of several sizes. */
	CONTEST("snapshot_scan", SNAPSHOT, SEQLOCK, 100, NOT_RUN, NOT_RUN),
	CONTEST("snapshot_write", SNAPSHOT, SEQLOCK, 0, 1.6, 0, .work = true),
	CONTEST("multi_cas2", MULTI, WORD_LOCKS, 0, 2.5, NOT_RUN),
	CONTEST("multi_read2", MULTI, WORD_LOCKS, 100, 2.5, NOT_RUN),
	CONTEST("priolock_passage", PRIOLOCK, QSPINLOCK, 0, 1.1, 1.2, .work = true),
	CONTEST("lock_passage", SPINLOCK, QSPINLOCK, 0, 1.05, 1.1, .work = true),
	{}
};

#define SCALING(name, ours, peer)	CONTEST(name, ours, peer, 0, 0, 0, .work = true)

const struct contest scaling_contests[] = {
	SCALING("percpu_add", WF_PERCPU_COUNTER, PERCPU_COUNTER),
	SCALING("percpu_rare_sums", RARE_SUMS, RARE_SUMS_PEER),
	SCALING("percpu_often_summed", OFTEN_SUMMED, OFTEN_SUMMED_PEER),
	SCALING("percpu_watched", WATCHED, WATCHED_PEER),
	SCALING("percpu_quota", QUOTA, QUOTA_PEER),
	SCALING("percpu_snapshot_mix", TRAFFIC, TRAFFIC_PEER),
	SCALING("counter_add", COUNTER, ATOMIC64),
	SCALING("pq_cpudl", DEADLINES, DEADLINES_PEER),
	SCALING("farray_max", MAXIMUM, MAXIMUM_PEER),
	SCALING("snapshot_one_writer", ONE_WRITER, ONE_WRITER_PEER),
	SCALING("snapshot_tenth_store", TENTH_STORE, TENTH_STORE_PEER),
	SCALING("snapshot_all_store", ALL_STORE, ALL_STORE_PEER),
	SCALING("snapshots_in_fours", IN_FOURS, IN_FOURS_PEER),
	SCALING("priolock", LOCK_EQUALS, LOCK_PEER),
	SCALING("priolock_ranked", LOCK_RANKED, LOCK_PEER),
	SCALING("universal", UNIVERSAL, UNIVERSAL_PEER),
	SCALING("multi_transfer", TRANSFER, TRANSFER_PEER),
	SCALING("lock_queue_cc", LOCK_QUEUE_CC, LOCK_PEER),
	SCALING("lock_queue_dsm", LOCK_QUEUE_DSM, LOCK_PEER),
	SCALING("lock_tree", LOCK_TREE, LOCK_PEER),
	SCALING("lock_t0", LOCK_T0, LOCK_PEER),
	SCALING("lock_t", LOCK_T, LOCK_PEER),
	SCALING("lock_anderson", LOCK_ANDERSON, LOCK_PEER),
	SCALING("lock_graunke_thakkar", LOCK_GRAUNKE_THAKKAR, LOCK_PEER),
	SCALING("lock_fcfs", LOCK_FCFS, LOCK_PEER),
	SCALING("lock_priority", LOCK_PRIORITY, LOCK_PEER),
	SCALING("lock_adaptive", LOCK_ADAPTIVE, LOCK_PEER),
	SCALING("heap_array", ARRAY_HEAP, TTAS_HEAP),
	SCALING("heap_array_backoff", ARRAY_HEAP, BACKOFF_HEAP),
	SCALING("heap_wait_free", WAIT_FREE_HEAP, TTAS_HEAP),
	SCALING("heap_skew", SKEW_HEAP, TTAS_LARGE_HEAP),
	/* These two are known to scale badly. */
	SCALING("control_one_word", ATOMIC64, PERCPU_COUNTER),
	SCALING("control_ticket", LOCK_TICKET, LOCK_PEER),
	{}
};

const char *const workload_names[WORKLOADS] = {
	[WF_WORKLOAD_LLSC]		= "llsc",
	[WF_WORKLOAD_COUNTER]		= "counter",
	[WF_WORKLOAD_FARRAY]		= "farray",
	[WF_WORKLOAD_PQ]		= "pq",
	[WF_WORKLOAD_SNAPSHOT]		= "snapshot",
	[WF_WORKLOAD_SPINLOCK]		= "spinlock",
	[WF_WORKLOAD_MULTI]		= "multi",
	[WF_WORKLOAD_ATOMIC64]		= "atomic64",
	[WF_WORKLOAD_PERCPU_COUNTER]	= "percpu_counter",
	[WF_WORKLOAD_LOCKED_SUM]	= "running_sum",
	[WF_WORKLOAD_LOCKED_HEAP]	= "locked_heap",
	[WF_WORKLOAD_SEQLOCK]		= "seqlock",
	[WF_WORKLOAD_QSPINLOCK]		= "qspinlock",
	[WF_WORKLOAD_WORD_LOCKS]	= "word_locks",
	[WF_WORKLOAD_WF_PERCPU_COUNTER]	= "wf_percpu_counter",
	[WF_WORKLOAD_WF_PERCPU_LIFE]	= "wf_percpu_life",
	[WF_WORKLOAD_PERCPU_LIFE]	= "percpu_counter",
	[WF_WORKLOAD_PRIOLOCK]		= "priolock",
	[WF_WORKLOAD_RARE_SUMS_PEER]	= "percpu_counter",
	[WF_WORKLOAD_OFTEN_SUMMED_PEER]	= "percpu_counter",
	[WF_WORKLOAD_WATCHED_PEER]	= "percpu_counter",
	[WF_WORKLOAD_QUOTA_PEER]	= "percpu_counter",
	[WF_WORKLOAD_TRAFFIC_PEER]	= "u64_stats",
	[WF_WORKLOAD_DEADLINES_PEER]	= "deadline_heap",
	[WF_WORKLOAD_MAXIMUM_PEER]	= "tournament",
	[WF_WORKLOAD_ONE_WRITER_PEER]	= "seqlock",
	[WF_WORKLOAD_TENTH_STORE_PEER]	= "seqlock",
	[WF_WORKLOAD_ALL_STORE_PEER]	= "seqlock",
	[WF_WORKLOAD_IN_FOURS_PEER]	= "seqlock",
	[WF_WORKLOAD_TRANSFER_PEER]	= "word_locks",
	[WF_WORKLOAD_LOCK_PEER]		= "qspinlock",
	[WF_WORKLOAD_UNIVERSAL_PEER]	= "qspinlock",
	[WF_WORKLOAD_TTAS_HEAP]		= "ttas_heap",
	[WF_WORKLOAD_BACKOFF_HEAP]	= "backoff_heap",
	[WF_WORKLOAD_TTAS_LARGE_HEAP]	= "ttas_heap",
};
