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

/* What a user of a seqlock most often does: write every word. */
static OUT_OF_LINE void seqlock_store(struct wf_peer_seqlock *seq, const u64 *values)
{
	unsigned int i;

	write_seqlock(&seq->lock);
#pragma GCC unroll 8
	for (i = 0; i < WORDS_7; i++)
		WRITE_ONCE(seq->word[i], values[i]);
	write_sequnlock(&seq->lock);
}

static const u64 stored[WORDS_7] = { 1, 2, 3, 4, 5, 6, 7 };

WF_OPERATION(our_store)
{
	wf_snapshot_store(object, stored);
}

WF_OPERATION(peer_store)
{
	seqlock_store(object, stored);
}

/* After a store, a write takes another path. */
static void *stored_create(void)
{
	struct wf_snapshot *snap = snapshot_7_create();

	if (!IS_ERR(snap))
		wf_snapshot_store(snap, stored);
	return snap;
}

WF_OPERATION(our_write)
{
	wf_snapshot_write(object, wf_next_word(worker, WORDS_7), worker->count);
}

#define STORE(threads, goal, ...) \
	{ "snapshot_store", threads, goal, "seqlock", SIDE(snapshot_7, our_store), \
	  LOOP(seqlock_7_create, wf_peer_destroy, peer_store), __VA_ARGS__ }
#define WRITE(threads, goal, ...) \
	{ "snapshot_write_stored", threads, goal, "seqlock", \
	  LOOP(stored_create, snapshot_7_destroy, our_write), WORKLOAD(SEQLOCK), __VA_ARGS__ }
#define SCAN(words) \
	{ "snapshot_scan_" #words, 1, 0, "seqlock", SIDE(snapshot_##words, our_scan), \
	  LOOP(seqlock_##words##_create, wf_peer_destroy, seqlock_##words##_scan) }
#define BESIDE(name, peer, reads) \
	{ name, 1, 0, #peer, WORKLOAD(SNAPSHOT), &peer##_workload, 0, reads }

const struct bench_case snapshot_cases[] = {
	SCAN(3), SCAN(7), SCAN(8), SCAN(24),
	{ "snapshot_scan", 1, 1.2, "seqlock", .worst_of = 4 },
	STORE(1, 1.6), STORE(2, 0, .work = true),
	WRITE(1, 1.6), WRITE(2, 0, .work = true),
	BESIDE("snapshot_scan_latch", latch, 100),
	BESIDE("snapshot_write_latch", latch, 0),
	BESIDE("snapshot_scan_rcu", rcu, 100),
	BESIDE("snapshot_write_rcu", rcu, 0),
	{}
};
