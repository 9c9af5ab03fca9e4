// SPDX-License-Identifier: GPL-2.0
/* The per-CPU counter and the per-CPU snapshot, beside percpu_counter and u64_stats. */
#include <linux/u64_stats_sync.h>
#include <waitfree/percpu_counter.h>
#include <waitfree/percpu_snapshot.h>

#include "scaling.h"

/* Adds, with some sums among them */

static long ours_footprint(void)
{
	return wf_peer_footprint(sizeof(struct wf_percpu_counter));
}

static void *ours_create(void)
{
	struct wf_percpu_counter *counter = wf_peer_alloc(sizeof(*counter));

	if (counter)
		wf_percpu_counter_init(counter, 0);
	return counter;
}

static void ours_destroy(void *counter)
{
	wf_percpu_counter_destroy(counter);
	kvfree(counter);
}

static __always_inline void sum_or_add(struct wf_percpu_counter *counter, bool sum)
{
	if (sum)
		wf_keep(wf_percpu_counter_sum(counter));
	else
		wf_percpu_counter_add(counter, 1);
}

static __always_inline void sum_or_add_peer(struct percpu_counter *counter, bool sum)
{
	if (sum)
		wf_keep(wf_peer_counter_sum(counter));
	else
		wf_peer_counter_add(counter, 1);
}

WF_OPERATION(rare_sums)
{
	sum_or_add(object, wf_one_in(worker, 1000));
}

WF_OPERATION(rare_sums_peer)
{
	sum_or_add_peer(object, wf_one_in(worker, 1000));
}

WF_OPERATION(often_summed)
{
	sum_or_add(object, wf_one_in(worker, 100));
}

WF_OPERATION(often_summed_peer)
{
	sum_or_add_peer(object, wf_one_in(worker, 100));
}

WF_OPERATION(watched)
{
	sum_or_add(object, !worker->index);
}

WF_OPERATION(watched_peer)
{
	sum_or_add_peer(object, !worker->index);
}

/* What each worker holds of a quota wanders up to HELD_MAX, so the quota is a quarter full. */

#define HELD_MAX	64
#define CHARGE		4

static __always_inline void use_quota(void *counter, struct wf_worker *worker, bool ours)
{
	s64 limit = 2 * HELD_MAX * nr_cpu_ids;

	if (worker->held < wf_draw(worker) % HELD_MAX) {
		if (ours ? wf_percpu_counter_limited_add(counter, limit, CHARGE) :
			   wf_peer_counter_limited_add(counter, limit, CHARGE))
			worker->held += CHARGE;
	} else if (worker->held) {
		worker->held -= CHARGE;
		if (ours)
			wf_percpu_counter_sub(counter, CHARGE);
		else
			wf_peer_counter_add(counter, -CHARGE);
	}
}

WF_OPERATION(quota)
{
	use_quota(object, worker, true);
}

WF_OPERATION(quota_peer)
{
	use_quota(object, worker, false);
}

/* Packets and bytes, of which one call in SCAN_EVERY takes the totals */

#define SCAN_EVERY	1000

enum { PACKETS, BYTES, WORDS };

WF_OBJECT(stats, percpu_snapshot, WORDS, WF_DEVICE_GFP)

static long stats_footprint(void)
{
	return wf_percpu_snapshot_footprint(WORDS);
}

WF_OPERATION(traffic)
{
	unsigned int index[] = { PACKETS, BYTES };
	s64 values[] = { 1, worker->count };

	if (wf_one_in(worker, SCAN_EVERY))
		wf_served(worker, wf_percpu_snapshot_scan(object, values));
	else
		wf_served(worker, wf_percpu_snapshot_add(object, WORDS, index, values));
}

/* The peer has one for each worker, and so need not keep its caller on one CPU. */
struct row {
	u64_stats_t word[WORDS];
	struct u64_stats_sync sync;
} ____cacheline_aligned;

static void rows_init(struct row *row)
{
	unsigned int i;

	for (i = 0; i < nr_cpu_ids; i++)
		u64_stats_init(&row[i].sync);
}

WF_BLOCK(rows, nr_cpu_ids * sizeof(struct row), rows_init)

static noinline void row_add(struct row *row, u32 length)
{
	/* Only there does u64_stats have a seqcount, whose writer must not be preempted. */
	if (BITS_PER_LONG == 32)
		preempt_disable();
	u64_stats_update_begin(&row->sync);
	u64_stats_inc(&row->word[PACKETS]);
	u64_stats_add(&row->word[BYTES], length);
	u64_stats_update_end(&row->sync);
	if (BITS_PER_LONG == 32)
		preempt_enable();
}

static noinline void rows_sum(const struct row *row)
{
	const struct row *end = row + nr_cpu_ids;
	u64 packets, bytes, all_packets = 0, all_bytes = 0;
	unsigned int start;

	for (; row < end; row++) {
		do {
			start = u64_stats_fetch_begin(&row->sync);
			packets = u64_stats_read(&row->word[PACKETS]);
			bytes = u64_stats_read(&row->word[BYTES]);
		} while (u64_stats_fetch_retry(&row->sync, start));
		all_packets += packets;
		all_bytes += bytes;
	}
	wf_keep(all_packets);
	wf_keep(all_bytes);
}

WF_OPERATION(traffic_peer)
{
	struct row *row = object;

	if (wf_one_in(worker, SCAN_EVERY))
		rows_sum(row);
	else
		row_add(&row[worker->index], worker->count);
}

const struct wf_scaling wf_percpu_scaling[] = {
	WF_SCALING(RARE_SUMS, ours, rare_sums),
	WF_SCALING(RARE_SUMS_PEER, wf_peer_counter, rare_sums_peer),
	WF_SCALING(OFTEN_SUMMED, ours, often_summed),
	WF_SCALING(OFTEN_SUMMED_PEER, wf_peer_counter, often_summed_peer),
	WF_SCALING(WATCHED, ours, watched),
	WF_SCALING(WATCHED_PEER, wf_peer_counter, watched_peer),
	WF_SCALING(QUOTA, ours, quota),
	WF_SCALING(QUOTA_PEER, wf_peer_counter, quota_peer),
	WF_SCALING(TRAFFIC, stats, traffic),
	WF_SCALING(TRAFFIC_PEER, rows, traffic_peer),
	{}
};
