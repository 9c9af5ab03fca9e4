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
	CONTEST("counter_sharded_add", SHARDED_COUNTER, ATOMIC64, 0, 0, 0, .work = true),
	CONTEST("counter_sharded_atomic", SHARDED_COUNTER, ATOMIC64, 100, 0, NOT_RUN),
	CONTEST("counter_sharded_percpu", SHARDED_COUNTER, PERCPU_COUNTER, 0, 0, 0),
	CONTEST("counter_sharded_read", SHARDED_COUNTER, PERCPU_COUNTER, 100, 0, NOT_RUN),
	CONTEST("farray_write", FARRAY, LOCKED_SUM, 0, 0, 0, .work = true),
	CONTEST("farray_read", FARRAY, LOCKED_SUM, 100, 0, NOT_RUN),
	CONTEST("pq_findmin", PQ, LOCKED_HEAP, 100, 1.1, NOT_RUN),
	CONTEST("pq_hold", PQ, LOCKED_HEAP, 0, 1.2, 0, .work = true),
	CONTEST("pq_mix", PQ, LOCKED_HEAP, 90, NOT_RUN, 1.0, .work = true),
	/* The host takes the worst of several sizes. */
	CONTEST("snapshot_scan", SNAPSHOT, SEQLOCK, 100, NOT_RUN, NOT_RUN),
	CONTEST("snapshot_write", SNAPSHOT, SEQLOCK, 0, 1.6, 0, .work = true),
	CONTEST("multi_cas2", MULTI, WORD_LOCKS, 0, 3.0, NOT_RUN),
	CONTEST("multi_read2", MULTI, WORD_LOCKS, 100, 0, NOT_RUN),
	CONTEST("priolock_passage", PRIOLOCK, QSPINLOCK, 0, 1.1, 1.2, .work = true),
	CONTEST("lock_passage", SPINLOCK, QSPINLOCK, 0, 1.05, 1.1, .work = true),
	{}
};

const char *const workload_names[] = {
	[WF_WORKLOAD_LLSC]		= "llsc",
	[WF_WORKLOAD_COUNTER]		= "counter",
	[WF_WORKLOAD_SHARDED_COUNTER]	= "sharded_counter",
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
};
