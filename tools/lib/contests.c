// SPDX-License-Identifier: GPL-2.0
#include "contests.h"

#define CONTEST(name, ours, peer, reads, ...) \
	{ name, WF_WORKLOAD_##ours, WF_WORKLOAD_##peer, reads, { __VA_ARGS__ } }

const struct contest contests[] = {
	CONTEST("llsc_add", LLSC, ATOMIC64, 0, 1.3),
	CONTEST("counter_add", COUNTER, ATOMIC64, 0, 1.3, 1.3),
	CONTEST("counter_read", COUNTER, PERCPU_COUNTER, 100, 0.025),
	CONTEST("counter_mix", COUNTER, PERCPU_COUNTER, 50, 0, 0.1),
	CONTEST("counter_sharded_add", SHARDED_COUNTER, ATOMIC64, 0, 0, 0.35),
	CONTEST("counter_sharded_percpu", SHARDED_COUNTER, PERCPU_COUNTER, 0),
	CONTEST("counter_sharded_read", SHARDED_COUNTER, PERCPU_COUNTER, 100),
	CONTEST("farray_write", FARRAY, LOCKED_SUM, 0),
	CONTEST("farray_read", FARRAY, LOCKED_SUM, 100),
	CONTEST("pq_findmin", PQ, LOCKED_HEAP, 100, 0.4, 0.08),
	CONTEST("pq_update", PQ, LOCKED_HEAP, 0, 1.4),
	CONTEST("pq_mix", PQ, LOCKED_HEAP, 90, 0, 0.5),
	CONTEST("snapshot_scan", SNAPSHOT, SEQLOCK, 100, 1.1),
	CONTEST("snapshot_write", SNAPSHOT, SEQLOCK, 0, 2.0),
	CONTEST("multi_cas2", MULTI, WORD_LOCKS, 0, 3.0),
	CONTEST("multi_read2", MULTI, WORD_LOCKS, 100),
	/* On the host, two threads have an MCS lock for a peer. */
	CONTEST("lock_passage", SPINLOCK, QSPINLOCK, 0, 1.05, NOT_RUN),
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
	[WF_WORKLOAD_LOCKED_SUM]	= "locked_sum",
	[WF_WORKLOAD_LOCKED_HEAP]	= "locked_heap",
	[WF_WORKLOAD_SEQLOCK]		= "seqlock",
	[WF_WORKLOAD_QSPINLOCK]		= "qspinlock",
	[WF_WORKLOAD_WORD_LOCKS]	= "word_locks",
};
