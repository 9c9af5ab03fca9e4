// SPDX-License-Identifier: GPL-2.0
/* Stores and scans of whole snapshots, beside seqlocks. */
#include <waitfree/snapshot.h>

#include "scaling.h"

#define WORDS	WF_WORKLOAD_WORDS
#define GROUP	4	/* workers that share a snapshot, where there are several */

static unsigned int groups(void)
{
	return DIV_ROUND_UP(nr_cpu_ids, GROUP);
}

/* Ours */

WF_OBJECT(one, snapshot, WORDS, WF_DEVICE_GFP)

static long one_footprint(void)
{
	return wf_snapshot_footprint(WORDS);
}

static long many_footprint(void)
{
	long table = wf_peer_footprint(groups() * sizeof(void *)), each = one_footprint();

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
		struct wf_snapshot *made = one_create();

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

WF_BLOCK(seqlocks, groups() * sizeof(struct locked), seqlocks_init)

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

const struct wf_scaling wf_snapshot_scaling[] = {
	WF_SCALING(ONE_WRITER, one, one_writer),
	WF_SCALING(ONE_WRITER_PEER, seqlocks, one_writer_peer),
	WF_SCALING(TENTH_STORE, one, tenth_store),
	WF_SCALING(TENTH_STORE_PEER, seqlocks, tenth_store_peer),
	WF_SCALING(ALL_STORE, one, all_store),
	WF_SCALING(ALL_STORE_PEER, seqlocks, all_store_peer),
	WF_SCALING(IN_FOURS, many, in_fours),
	WF_SCALING(IN_FOURS_PEER, seqlocks, in_fours_peer),
	{}
};
