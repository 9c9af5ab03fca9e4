// SPDX-License-Identifier: GPL-2.0
/* The objects from reads and writes, beside those that may use cmpxchg.  A thread is an id. */
#include <waitfree/adaptive_snapshot.h>
#include <waitfree/content_snapshot.h>
#include <waitfree/immediate.h>
#include <waitfree/rename.h>
#include <waitfree/renaming.h>
#include <waitfree/snapshot.h>

#include "../../src/device/bench/workload.h"
#include "bench.h"

#define IDS		64
#define UPSCANS		2000	/* by one id, between resets */

WF_OURS(linear, rename, WF_RENAME_LINEAR, IDS)
WF_OURS(grid, rename, WF_RENAME_GRID, IDS)
WF_OURS(sieve, rename, WF_RENAME_SIEVE, IDS)
WF_OURS(renaming, renaming, IDS)
WF_OURS(content, content_snapshot, IDS)
WF_OURS(adaptive, adaptive_snapshot, IDS)
WF_OURS(snapshot, snapshot, IDS)

WF_OPERATION(rename_pair)
{
	wf_keep(wf_rename_acquire(object, worker->index));
	wf_rename_release(object, worker->index);
}

WF_OPERATION(renaming_pair)
{
	wf_renaming_release(object, wf_renaming_acquire(object));
}

static void *bitmap_create(void)
{
	return kvzalloc(SMP_CACHE_BYTES, GFP_KERNEL);
}

/* As find_first_zero_bit() and test_and_set_bit_lock(), and then clear_bit_unlock(). */
static noinline unsigned int bitmap_get(u64 *word)
{
	unsigned int bit;

	do
		bit = __ffs64(~READ_ONCE(*word));
	while (__atomic_fetch_or(word, BIT_ULL(bit), __ATOMIC_ACQUIRE) & BIT_ULL(bit));
	return bit;
}

static noinline void bitmap_put(u64 *word, unsigned int bit)
{
	__atomic_fetch_and(word, ~BIT_ULL(bit), __ATOMIC_RELEASE);
}

WF_OPERATION(bitmap_pair)
{
	bitmap_put(object, bitmap_get(object));
}

WF_OPERATION(content_pair)
{
	struct wf_view_item items[IDS];

	wf_content_snapshot_put(object, worker->index, worker->count);
	wf_keep(wf_content_snapshot_scan(object, worker->index, items));
}

WF_OPERATION(adaptive_pair)
{
	struct wf_view_item items[IDS];

	wf_adaptive_snapshot_put(object, worker->index, worker->count);
	wf_keep(wf_adaptive_snapshot_scan(object, worker->index, items));
}

/* A round has too few operations to need a reset. */
WF_OURS(immediate, immediate, WF_IMMEDIATE, IDS, UPSCANS)

WF_OPERATION(immediate_pair)
{
	struct wf_view_item items[IDS];

	if (wf_immediate_upscan(object, worker->index, worker->count, items) < 0)
		__builtin_trap();
}

WF_OPERATION(snapshot_pair)
{
	u64 values[IDS];

	wf_snapshot_write(object, worker->index, worker->count);
	wf_keep(wf_snapshot_scan(object, values));
}

#define RENAME(name, kind, threads) \
	{ name, threads, 0, "wf_renaming", SIDE(kind, rename_pair), SIDE(renaming, renaming_pair) }
#define BITMAP(name, kind) \
	{ name, 1, 0, "bitmap", SIDE(kind, rename_pair), \
	  LOOP(bitmap_create, wf_peer_destroy, bitmap_pair) }
#define SNAPSHOT(name, kind, threads, ...) \
	{ name, threads, 0, "wf_snapshot", SIDE(kind, kind##_pair), SIDE(snapshot, snapshot_pair), \
	  __VA_ARGS__ }

const struct bench_case adaptive_cases[] = {
	RENAME("rename_linear", linear, 1), RENAME("rename_linear", linear, 2),
	BITMAP("rename_linear_bitmap", linear),
	RENAME("rename_grid", grid, 1), RENAME("rename_grid", grid, 2),
	BITMAP("rename_grid_bitmap", grid),
	RENAME("rename_sieve", sieve, 1), RENAME("rename_sieve", sieve, 2),
	BITMAP("rename_sieve_bitmap", sieve),
	SNAPSHOT("snapshot_content", content, 1), SNAPSHOT("snapshot_content", content, 2),
	SNAPSHOT("snapshot_adaptive", adaptive, 1), SNAPSHOT("snapshot_adaptive", adaptive, 2),
	SNAPSHOT("snapshot_immediate", immediate, 1, UPSCANS),
	{}
};
