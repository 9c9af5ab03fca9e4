// SPDX-License-Identifier: GPL-2.0
/* The snapshot, beside seqlocks and a latch.  rcu.c has its other peer. */
#include <waitfree/snapshot.h>

#include "workload.h"

#define WORDS		WF_WORKLOAD_WORDS
#define WORDS_MAX	24

/* Scans at several sizes.  Only the peer is compiled for its size. */

WF_OPERATION(our_scan)
{
	u64 values[WORDS_MAX] ____cacheline_aligned;

	wf_keep(wf_snapshot_scan(object, values));
}

#define SIZE(words)									\
enum { WORDS_##words = (words) };							\
WF_OURS(snapshot_##words, snapshot, WORDS_##words)					\
WF_OBJECT(seqlock_##words, wf_peer_seqlock_footprint(WORDS_##words),			\
	  wf_peer_seqlock_create(WORDS_##words), wf_peer_destroy)			\
static WF_OUT_OF_LINE void seqlock_##words##_copy(void *seq, u64 *values)		\
{											\
	wf_peer_seqlock_copy(seq, values, WORDS_##words);				\
}											\
WF_OPERATION(seqlock_##words##_scan)							\
{											\
	u64 values[WORDS_MAX] ____cacheline_aligned;					\
											\
	seqlock_##words##_copy(object, values);						\
}

SIZE(3)
SIZE(7)
SIZE(8)
SIZE(24)

static_assert(WORDS == WORDS_7);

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

/* What a user of a seqlock most often does: write every word */

static WF_OUT_OF_LINE void seqlock_store(struct wf_peer_seqlock *seq, const u64 *values)
{
	unsigned int i;

	write_seqlock(&seq->lock);
#pragma GCC unroll 8
	for (i = 0; i < WORDS; i++)
		WRITE_ONCE(seq->word[i], values[i]);
	write_sequnlock(&seq->lock);
}

static const u64 stored[WORDS] = { 1, 2, 3, 4, 5, 6, 7 };

WF_OPERATION(our_store)
{
	wf_keep(wf_snapshot_store(object, stored));
}

WF_OPERATION(peer_store)
{
	seqlock_store(object, stored);
}

/* After a store, a write takes another path. */
static void *after_store(void)
{
	struct wf_snapshot *snap = snapshot_7_create();

	if (!IS_ERR(snap))
		WARN_ON_ONCE(wf_snapshot_store(snap, stored));
	return snap;
}

WF_OBJECT(stored, wf_snapshot_footprint(WORDS), after_store(), wf_snapshot_destroy)

/* Stores and scans by many workers */

#define GROUP	4	/* workers that share a snapshot, where there are several */

static unsigned int groups(void)
{
	return DIV_ROUND_UP(nr_cpu_ids, GROUP);
}

static long many_footprint(void)
{
	long table = wf_peer_footprint(groups() * sizeof(void *)), each = snapshot_7_footprint();

	return each < 0 ? each : wf_footprint_plus(table, (u64)groups() * each);
}

static void many_destroy(void *object)
{
	struct wf_snapshot **snap = object;
	unsigned int i;

	for (i = 0; i < groups() && snap[i]; i++)
		wf_snapshot_destroy(snap[i]);
	kvfree(snap);
}

static void *many_create(void)
{
	struct wf_snapshot **snap = wf_peer_alloc(groups() * sizeof(*snap));
	unsigned int i;

	for (i = 0; snap && i < groups(); i++) {
		struct wf_snapshot *made = snapshot_7_create();

		if (IS_ERR(made)) {
			many_destroy(snap);
			return made;
		}
		snap[i] = made;
	}
	return snap;
}

static __always_inline void use(struct wf_snapshot *snap, struct wf_worker *worker, bool store)
{
	u64 values[WORDS] = { worker->count };

	if (store)
		wf_served(worker, wf_snapshot_store(snap, values));
	else
		wf_served(worker, wf_snapshot_scan(snap, values));
}

/* The peer's lock and words are in one cache line, unless the lock is being debugged. */

struct locked {
	seqlock_t lock;
	u64 word[WORDS];
} ____cacheline_aligned;

static void seqlocks_init(struct locked *locked)
{
	unsigned int i;

	for (i = 0; i < groups(); i++)
		seqlock_init(&locked[i].lock);
}

WF_BLOCK(seqlocks, groups() * sizeof(struct locked), seqlocks_init(object))

static noinline void locked_store(struct locked *locked, u64 value)
{
	unsigned int i;

	write_seqlock(&locked->lock);
#pragma GCC unroll 8
	for (i = 0; i < WORDS; i++)
		WRITE_ONCE(locked->word[i], value);
	write_sequnlock(&locked->lock);
}

static noinline void locked_scan(struct locked *locked)
{
	unsigned int start;
	u64 values[WORDS];

	do {
		start = read_seqbegin(&locked->lock);
		wf_peer_copy(values, locked->word, WORDS);
	} while (read_seqretry(&locked->lock, start));
}

static __always_inline void use_peer(struct locked *locked, struct wf_worker *worker, bool store)
{
	if (store)
		locked_store(locked, worker->count);
	else
		locked_scan(locked);
}

WF_OPERATION(one_writer)
{
	use(object, worker, !worker->index);
}

WF_OPERATION(one_writer_peer)
{
	use_peer(object, worker, !worker->index);
}

WF_OPERATION(tenth_store)
{
	use(object, worker, wf_one_in(worker, 10));
}

WF_OPERATION(tenth_store_peer)
{
	use_peer(object, worker, wf_one_in(worker, 10));
}

WF_OPERATION(all_store)
{
	use(object, worker, true);
}

WF_OPERATION(all_store_peer)
{
	use_peer(object, worker, true);
}

WF_OPERATION(tenth_add)
{
	if (wf_one_in(worker, 10))
		wf_served(worker, wf_snapshot_fetch_add(object, wf_draw(worker) % WORDS, 1, NULL));
	else
		use(object, worker, false);
}

static noinline void locked_add(struct locked *locked, unsigned int i)
{
	write_seqlock(&locked->lock);
	WRITE_ONCE(locked->word[i], locked->word[i] + 1);
	write_sequnlock(&locked->lock);
}

WF_OPERATION(tenth_add_peer)
{
	if (wf_one_in(worker, 10))
		locked_add(object, wf_draw(worker) % WORDS);
	else
		locked_scan(object);
}

/* The groups have nothing to do with each other, so more of them should slow none. */
WF_OPERATION(in_fours)
{
	struct wf_snapshot **snap = object;

	use(snap[worker->index / GROUP], worker, wf_one_in(worker, 2));
}

WF_OPERATION(in_fours_peer)
{
	struct locked *locked = object;

	use_peer(&locked[worker->index / GROUP], worker, wf_one_in(worker, 2));
}

const struct wf_variant wf_snapshot_variants[] = {
	WF_LOOPS(SNAPSHOT, snapshot_7, snapshot),
	WF_LOOPS(SEQLOCK, seqlock_7, seq),
	WF_LOOPS(SEQ_LATCH, latch, latch),
	WF_LOOP(SCAN_3, snapshot_3, our_scan),
	WF_LOOP(SCAN_3_PEER, seqlock_3, seqlock_3_scan),
	WF_LOOP(SCAN_7, snapshot_7, our_scan),
	WF_LOOP(SCAN_7_PEER, seqlock_7, seqlock_7_scan),
	WF_LOOP(SCAN_8, snapshot_8, our_scan),
	WF_LOOP(SCAN_8_PEER, seqlock_8, seqlock_8_scan),
	WF_LOOP(SCAN_24, snapshot_24, our_scan),
	WF_LOOP(SCAN_24_PEER, seqlock_24, seqlock_24_scan),
	WF_LOOP(STORE, snapshot_7, our_store),
	WF_LOOP(STORE_PEER, seqlock_7, peer_store),
	WF_LOOP(WRITE_STORED, stored, snapshot_write),
	WF_LOOP(ONE_WRITER, snapshot_7, one_writer),
	WF_LOOP(ONE_WRITER_PEER, seqlocks, one_writer_peer),
	WF_LOOP(TENTH_STORE, snapshot_7, tenth_store),
	WF_LOOP(TENTH_STORE_PEER, seqlocks, tenth_store_peer),
	WF_LOOP(ALL_STORE, snapshot_7, all_store),
	WF_LOOP(ALL_STORE_PEER, seqlocks, all_store_peer),
	WF_LOOP(IN_FOURS, many, in_fours),
	WF_LOOP(IN_FOURS_PEER, seqlocks, in_fours_peer),
	WF_LOOP(TENTH_ADD, snapshot_7, tenth_add),
	WF_LOOP(TENTH_ADD_PEER, seqlocks, tenth_add_peer),
	{}
};
