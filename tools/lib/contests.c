// SPDX-License-Identifier: GPL-2.0
#include "contests.h"

#define CONTEST(name, ours, peer, peer_name, reads, one, two, ...) \
	{ name, peer_name, WF_WORKLOAD_##ours, WF_WORKLOAD_##peer, reads, { one, two }, \
	  __VA_ARGS__ }
#define WORK	.work = true
#define PAIRS	.operations = HERLIHY_PAIRS

/*
 * An object meets each of its peers in both reads and writes.  Threads that share no
 * cache line have no work between their calls, as it would only hide the difference.
 */
const struct contest contests[] = {
	CONTEST("llsc_add", LLSC, ATOMIC64, "atomic64", 0, 0, 0),
	CONTEST("llsc_read", LLSC, ATOMIC64, "atomic64", 100, 0, NOT_RUN),
	CONTEST("percpu_counter_add", WF_PERCPU_COUNTER, PERCPU_COUNTER, "percpu_counter", 0, 0.9,
		0.9),
	CONTEST("percpu_counter_half", WF_PERCPU_COUNTER, ATOMIC64, "atomic64", 50, 0, NOT_RUN),
	CONTEST("percpu_counter_life", WF_PERCPU_LIFE, PERCPU_LIFE, "percpu_counter", 0, 0.05,
		NOT_RUN),
	CONTEST("percpu_counter_cold", COLD, COLD_PEER, "atomic64", 0, 1.2, NOT_RUN),
	CONTEST("percpu_counter_mix", ADD_THEN_SUM, ADD_THEN_SUM_PEER, "atomic64", 0, NOT_RUN, 1.2,
		WORK),
	CONTEST("percpu_counter_sum", BUSY_SUM, PERCPU_COUNTER, "percpu_counter", 100, 0.05,
		NOT_RUN),
	CONTEST("percpu_counter_scan", HELD_SUM, PERCPU_COUNTER, "percpu_counter", 100, 0.1,
		NOT_RUN),
	CONTEST("percpu_counter_scan_all", HELD_SUM_ALL, PERCPU_COUNTER, "percpu_counter", 100, 0,
		NOT_RUN),
	CONTEST("percpu_counter_limit", CHARGE, CHARGE_PEER, "percpu_counter", 0, NOT_RUN, 0.05),
	CONTEST("percpu_counter_polled", POLLED, POLLED_PEER, "percpu_counter", 0, NOT_RUN, 1.0),
	CONTEST("percpu_counter_compare", COMPARE, COMPARE_PEER, "percpu_counter", 0, NOT_RUN, 1.1),
	CONTEST("percpu_snapshot_add", STATS, STATS_PEER, "u64_stats", 0, 2.0, 0),
	CONTEST("percpu_snapshot_scan", STATS, STATS_PEER, "u64_stats", 100, 0.2, NOT_RUN),
	CONTEST("percpu_snapshot_scan_all", STATS_ALL, STATS_PEER, "u64_stats", 100, 1.5, NOT_RUN),
	CONTEST("percpu_snapshot_mix", STATS, STATS_PEER, "u64_stats", 1, NOT_RUN, 0, WORK),
	CONTEST("percpu_histogram_add", HISTOGRAM, HISTOGRAM_PEER, "u64_stats", 0, 0, NOT_RUN),
	CONTEST("percpu_histogram_scan", HISTOGRAM, HISTOGRAM_PEER, "u64_stats", 100, 0, NOT_RUN),
	CONTEST("counter_add", COUNTER, ATOMIC64, "atomic64", 0, 1.5, 0),
	CONTEST("counter_add_work", COUNTER, ATOMIC64, "atomic64", 0, NOT_RUN, 1.3, WORK),
	CONTEST("counter_read_atomic", COUNTER, ATOMIC64, "atomic64", 100, 0, NOT_RUN),
	CONTEST("counter_mix", COUNTER, ATOMIC64, "atomic64", 50, NOT_RUN, 0, WORK),
	CONTEST("counter_add_percpu", COUNTER, PERCPU_COUNTER, "percpu_counter", 0, 0, 0),
	CONTEST("counter_read", COUNTER, PERCPU_COUNTER, "percpu_counter", 100, 0.02, NOT_RUN),
	CONTEST("farray_write", FARRAY, LOCKED_SUM, "running_sum", 0, 0, 0, WORK),
	CONTEST("farray_read", FARRAY, LOCKED_SUM, "running_sum", 100, 0, NOT_RUN),
	CONTEST("farray_max", SMALL_MAXIMUM, SMALL_MAXIMUM_PEER, "tournament", 0, 1.5, NOT_RUN,
		WORK),
	CONTEST("farray_max_read", SMALL_MAXIMUM, SMALL_MAXIMUM_PEER, "tournament", 100, 0,
		NOT_RUN),
	CONTEST("pq_findmin", PQ, LOCKED_HEAP, "locked_heap", 100, 1.1, NOT_RUN),
	CONTEST("pq_hold", PQ, LOCKED_HEAP, "locked_heap", 0, 1.2, 0.6, WORK),
	CONTEST("pq_mix", PQ, LOCKED_HEAP, "locked_heap", 90, NOT_RUN, 1.0, WORK),
	CONTEST("pq_findmin_cpudl", PQ, CPUDL, "cpudl", 100, 0, NOT_RUN),
	CONTEST("pq_hold_cpudl", PQ, CPUDL, "cpudl", 0, 0, NOT_RUN, WORK),
	CONTEST("pq_mix_cpudl", PQ, CPUDL, "cpudl", 90, NOT_RUN, 0, WORK),
	CONTEST("snapshot_scan_3", SCAN_3, SCAN_3_PEER, "seqlock", 100, 0, NOT_RUN),
	CONTEST("snapshot_scan_7", SCAN_7, SCAN_7_PEER, "seqlock", 100, 0, NOT_RUN),
	CONTEST("snapshot_scan_8", SCAN_8, SCAN_8_PEER, "seqlock", 100, 0, NOT_RUN),
	CONTEST("snapshot_scan_24", SCAN_24, SCAN_24_PEER, "seqlock", 100, 0, NOT_RUN),
	CONTEST("snapshot_scan", SNAPSHOT, SEQLOCK, "seqlock", 100, 1.2, NOT_RUN, .worst_of = 4),
	CONTEST("snapshot_write", SNAPSHOT, SEQLOCK, "seqlock", 0, 1.6, 0, WORK),
	CONTEST("snapshot_store", STORE, STORE_PEER, "seqlock", 0, 1.1, 0, WORK),
	CONTEST("snapshot_write_stored", WRITE_STORED, SEQLOCK, "seqlock", 0, 1.6, 0, WORK),
	CONTEST("snapshot_scan_latch", SNAPSHOT, SEQ_LATCH, "latch", 100, 0, NOT_RUN),
	CONTEST("snapshot_write_latch", SNAPSHOT, SEQ_LATCH, "latch", 0, 0, NOT_RUN, WORK),
	CONTEST("snapshot_scan_rcu", SNAPSHOT, RCU, "rcu", 100, 0, NOT_RUN),
	CONTEST("snapshot_write_rcu", SNAPSHOT, RCU, "rcu", 0, 0, NOT_RUN, WORK),
	CONTEST("multi_cas2", MULTI, WORD_LOCKS, "word_locks", 0, 2.5, NOT_RUN),
	CONTEST("multi_read2", MULTI, WORD_LOCKS, "word_locks", 100, 2.5, NOT_RUN),
	CONTEST("multi_cas3", SWAP_THREE, SWAP_THREE_PEER, "word_locks", 0, 0, NOT_RUN),
	CONTEST("multi_add2", ADD_TO_TWO, ADD_TO_TWO_PEER, "word_locks", 0, NOT_RUN, 3.0),
	CONTEST("universal_heap", PUSH_POP, PUSH_POP_TTAS, "ttas_heap", 0, 0, 1.0, PAIRS),
	CONTEST("universal_heap_backoff", PUSH_POP, PUSH_POP_BACKOFF, "backoff_heap", 0, NOT_RUN,
		2.0, PAIRS),
	CONTEST("universal_heap_hold", HOLD, HOLD_TTAS, "ttas_heap", 0, 0, 0, WORK),
	CONTEST("universal_wait_free", HOLD_WAIT_FREE, HOLD_TTAS, "ttas_heap", 0, 0, 0, WORK),
	CONTEST("universal_peek", HOLD_WAIT_FREE, HOLD_TTAS, "ttas_heap", 100, 0, NOT_RUN),
	CONTEST("universal_skew", HOLD_SKEW, HOLD_SKEW_TTAS, "ttas_skew", 0, 0, 0, WORK),
	CONTEST("universal_skew_backoff", HOLD_SKEW, HOLD_SKEW_BACKOFF, "backoff_skew", 0, NOT_RUN,
		0, WORK),
	CONTEST("universal_skew_array", HOLD_SKEW, HOLD_LARGE_TTAS, "ttas_heap", 0, NOT_RUN, 0,
		WORK),
	CONTEST("priolock_passage", PRIOLOCK, QSPINLOCK, "qspinlock", 0, 1.05, 1.1, WORK),
	CONTEST("lock_passage", SPINLOCK, QSPINLOCK, "qspinlock", 0, 1.05, 1.1, WORK),
	CONTEST("lock_passage_no_work", SPINLOCK, QSPINLOCK, "qspinlock", 0, NOT_RUN, 0),
	CONTEST("lock_passage_embedded", SPINLOCK, EMBEDDED_QSPINLOCK, "qspinlock", 0, NOT_RUN, 0,
		WORK),
#define WF_LOCK(name, kind, ...) \
	CONTEST("lock_" #name, PASSAGE_##kind, QSPINLOCK, "qspinlock", 0, 0, 0, WORK),
#include "../../src/device/bench/lock_list.h"
	{}
};

#define SCALING(name, ours, peer, peer_name)	CONTEST(name, ours, peer, peer_name, 0, 0, 0, WORK)

const struct contest scaling_contests[] = {
	SCALING("percpu_add", WF_PERCPU_COUNTER, PERCPU_COUNTER, "percpu_counter"),
	SCALING("percpu_rare_sums", RARE_SUMS, RARE_SUMS_PEER, "percpu_counter"),
	SCALING("percpu_often_summed", OFTEN_SUMMED, OFTEN_SUMMED_PEER, "percpu_counter"),
	SCALING("percpu_watched", WATCHED, WATCHED_PEER, "percpu_counter"),
	SCALING("percpu_quota", QUOTA, QUOTA_PEER, "percpu_counter"),
	SCALING("percpu_snapshot_mix", TRAFFIC, TRAFFIC_PEER, "u64_stats"),
	SCALING("counter_add", COUNTER, ATOMIC64, "atomic64"),
	SCALING("pq_cpudl", DEADLINES, DEADLINES_PEER, "deadline_heap"),
	SCALING("farray_max", MAXIMUM, MAXIMUM_PEER, "tournament"),
	SCALING("snapshot_one_writer", ONE_WRITER, ONE_WRITER_PEER, "seqlock"),
	SCALING("snapshot_tenth_store", TENTH_STORE, TENTH_STORE_PEER, "seqlock"),
	SCALING("snapshot_all_store", ALL_STORE, ALL_STORE_PEER, "seqlock"),
	SCALING("snapshots_in_fours", IN_FOURS, IN_FOURS_PEER, "seqlock"),
	SCALING("snapshot_fetch_add", TENTH_ADD, TENTH_ADD_PEER, "seqlock"),
	SCALING("priolock", LOCK_EQUALS, LOCK_PEER, "qspinlock"),
	SCALING("priolock_ranked", LOCK_RANKED, LOCK_PEER, "qspinlock"),
	SCALING("universal", UNIVERSAL, UNIVERSAL_PEER, "qspinlock"),
	SCALING("multi_transfer", TRANSFER, TRANSFER_PEER, "word_locks"),
	SCALING("multi_crowded", CROWDED, CROWDED_PEER, "word_locks"),
#define WF_LOCK(name, kind, ...) SCALING("lock_" #name, LOCK_##kind, LOCK_PEER, "qspinlock"),
#include "../../src/device/bench/lock_list.h"
	SCALING("heap_array", ARRAY_HEAP, TTAS_HEAP, "ttas_heap"),
	SCALING("heap_array_backoff", ARRAY_HEAP, BACKOFF_HEAP, "backoff_heap"),
	SCALING("heap_wait_free", WAIT_FREE_HEAP, TTAS_HEAP, "ttas_heap"),
	SCALING("heap_skew", SKEW_HEAP, TTAS_LARGE_HEAP, "ttas_heap"),
	/* These two are known to scale badly. */
	SCALING("control_one_word", ATOMIC64, PERCPU_COUNTER, "percpu_counter"),
	SCALING("control_ticket", LOCK_TICKET, LOCK_PEER, "qspinlock"),
	{}
};
