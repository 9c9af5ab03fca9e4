// SPDX-License-Identifier: GPL-2.0
/* The snapshot at several sizes beside a seqlock, and beside its other peers. */
#include <waitfree/snapshot.h>

#include "../../src/device/bench/peers.h"
#include "bench.h"

#define WORDS_MAX	24

WF_OPERATION(our_scan)
{
	u64 values[WORDS_MAX] ____cacheline_aligned;

	wf_keep(wf_snapshot_scan(object, values));
}

/* Only the peer is compiled for its size. */
#define SIZE(words)								\
enum { WORDS_##words = (words) };						\
WF_OBJECT(snapshot_##words, snapshot, WORDS_##words, GFP_KERNEL)		\
static void *seqlock_##words##_create(void)					\
{										\
	return wf_peer_seqlock_create(WORDS_##words);				\
}										\
static OUT_OF_LINE void seqlock_##words##_copy(void *seq, u64 *values)		\
{										\
	wf_peer_seqlock_copy(seq, values, WORDS_##words);			\
}										\
WF_OPERATION(seqlock_##words##_scan)						\
{										\
	u64 values[WORDS_MAX] ____cacheline_aligned;				\
										\
	seqlock_##words##_copy(object, values);					\
}

SIZE(3)
SIZE(7)
SIZE(8)
SIZE(24)

#define SCAN(words) \
	{ "snapshot_scan_" #words, 1, 0, "seqlock", SIDE(snapshot_##words, our_scan), \
	  LOOP(seqlock_##words##_create, wf_peer_destroy, seqlock_##words##_scan) }
#define BESIDE(name, peer, reads) \
	{ name, 1, 0, #peer, WORKLOAD(SNAPSHOT), &peer##_workload, 0, reads }

const struct bench_case snapshot_cases[] = {
	SCAN(3), SCAN(7), SCAN(8), SCAN(24),
	{ "snapshot_scan", 1, 1.2, "seqlock", .worst_of = 4 },
	BESIDE("snapshot_scan_latch", latch, 100),
	BESIDE("snapshot_write_latch", latch, 0),
	BESIDE("snapshot_scan_rcu", rcu, 100),
	BESIDE("snapshot_write_rcu", rcu, 0),
	{}
};
