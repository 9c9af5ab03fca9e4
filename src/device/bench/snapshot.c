// SPDX-License-Identifier: GPL-2.0
/* The untyped snapshot, beside seqlocks and a latch.  rcu.c has its other peer. */
#include <waitfree/snapshot.h>

#include "workload.h"

#define WORDS		WF_WORKLOAD_WORDS

WF_OURS(snapshot_7, snapshot, WORDS)
WF_OBJECT(seqlock_7, wf_peer_seqlock_footprint(WORDS), wf_peer_seqlock_create(WORDS),
	  wf_peer_destroy)

/* Writes of one word, and scans */

WF_OPERATION(snapshot_write)
{
	wf_keep(wf_snapshot_write(object, wf_next_word(worker, WORDS), worker->count));
}

WF_OPERATION(snapshot_read)
{
	u64 values[WORDS];

	wf_keep(wf_snapshot_scan(object, values));
}

WF_OPERATION(seq_write)
{
	wf_peer_seqlock_write(object, wf_next_word(worker, WORDS), worker->count);
}

WF_OPERATION(seq_read)
{
	u64 values[WORDS];

	wf_peer_seqlock_scan(object, values);
}

/* A latch's readers do not wait for a writer. */
struct latch {
	raw_spinlock_t lock;
	seqcount_latch_t seq;
	u64 word[2][WORDS];
};

static void latch_init(struct latch *latch)
{
	raw_spin_lock_init(&latch->lock);
	seqcount_latch_init(&latch->seq);
}

WF_BLOCK(latch, sizeof(struct latch), latch_init(object))

static WF_OUT_OF_LINE void latch_set(struct latch *latch, unsigned int i, u64 value)
{
	raw_spin_lock(&latch->lock);
	raw_write_seqcount_latch(&latch->seq);
	WRITE_ONCE(latch->word[0][i], value);
	raw_write_seqcount_latch(&latch->seq);
	WRITE_ONCE(latch->word[1][i], value);
	raw_spin_unlock(&latch->lock);
}

static WF_OUT_OF_LINE void latch_scan(struct latch *latch, u64 *values)
{
	unsigned int start;

	/* The latch's own name for this retry differs between kernels. */
	do {
		start = raw_read_seqcount_latch(&latch->seq);
		wf_peer_copy(values, latch->word[start % 2], WORDS);
	} while (read_seqcount_retry(&latch->seq.seqcount, start));
}

WF_OPERATION(latch_write)
{
	latch_set(object, wf_next_word(worker, WORDS), worker->count);
}

WF_OPERATION(latch_read)
{
	u64 values[WORDS];

	latch_scan(object, values);
}

WF_MIXTURE(snapshot)
WF_MIXTURE(seq)
WF_MIXTURE(latch)

static const u64 stored[WORDS] = { 1, 2, 3, 4, 5, 6, 7 };

/* After a store, a write takes another path. */
static void *after_store(void)
{
	struct wf_snapshot *snap = snapshot_7_create();

	if (!IS_ERR(snap))
		WARN_ON_ONCE(wf_snapshot_store(snap, stored));
	return snap;
}

WF_OBJECT(stored, wf_snapshot_footprint(WORDS), after_store(), wf_snapshot_destroy)

/* Adds and scans by many workers */

WF_OPERATION(all_add)
{
	wf_served(worker, wf_snapshot_fetch_add(object, wf_draw(worker) % WORDS, 1, NULL));
}

WF_OPERATION(tenth_add)
{
	u64 values[WORDS];

	if (wf_one_in(worker, 10))
		all_add_once(object, worker);
	else
		wf_served(worker, wf_snapshot_scan(object, values));
}

static noinline void locked_add(struct wf_peer_seqlock *seq, unsigned int i)
{
	write_seqlock(&seq->lock);
	WRITE_ONCE(seq->word[i], seq->word[i] + 1);
	write_sequnlock(&seq->lock);
}

WF_OPERATION(all_add_peer)
{
	locked_add(object, wf_draw(worker) % WORDS);
}

WF_OPERATION(tenth_add_peer)
{
	if (wf_one_in(worker, 10))
		all_add_peer_once(object, worker);
	else
		seq_read_once(object, worker);
}

const struct wf_variant wf_snapshot_variants[] = {
	WF_LOOPS(SNAPSHOT, snapshot_7, snapshot),
	WF_LOOPS(SEQLOCK, seqlock_7, seq),
	WF_LOOPS(SEQ_LATCH, latch, latch),
	WF_LOOP(WRITE_STORED, stored, snapshot_write),
	WF_LOOP(TENTH_ADD, snapshot_7, tenth_add),
	WF_LOOP(TENTH_ADD_PEER, seqlock_7, tenth_add_peer),
	WF_LOOP(ALL_ADD, snapshot_7, all_add),
	WF_LOOP(ALL_ADD_STORED, stored, all_add),
	WF_LOOP(ALL_ADD_PEER, seqlock_7, all_add_peer),
	{}
};
