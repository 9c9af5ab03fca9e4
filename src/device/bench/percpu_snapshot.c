// SPDX-License-Identifier: GPL-2.0
/* The per-CPU snapshot, beside u64_stats. */
#include <linux/percpu.h>
#include <linux/u64_stats_sync.h>
#include <waitfree/percpu_snapshot.h>

#include "workload.h"

/* Only on 32 bits does u64_stats have a seqcount, whose writer must not be preempted. */
#define HAS_SEQCOUNT	(BITS_PER_LONG == 32)

/* The statistics of a network device */

enum { RX_PACKETS, RX_BYTES, TX_PACKETS, TX_BYTES, STATS };

struct stats {
	u64_stats_t word[STATS];
	struct u64_stats_sync sync;
};

struct totals {
	u64 rx_packets, rx_bytes, tx_packets, tx_bytes;
};

/* A workload's object is a plain pointer, so it is the one inside this. */
struct port {
	DECLARE_WF_PERCPU_SNAPSHOT(struct totals, totals);
};

static __always_inline void count_ours(void *snap, u32 length)
{
	struct port port = { { snap } };

	wf_percpu_snapshot_update(&port.totals, WF_ADD(tx_packets, 1), WF_ADD(tx_bytes, length));
}

static void count_one(void *snap)
{
	count_ours(snap, 1);
}

/* So many @cpus have added to it. */
static void *used_snapshot(unsigned int cpus)
{
	struct port port;
	int err = wf_percpu_snapshot_init(&port.totals, WF_DEVICE_GFP);

	if (err)
		return ERR_PTR(err);
	wf_on_cpus(cpus, count_one, wf_percpu_snapshot_of(&port.totals));
	return wf_percpu_snapshot_of(&port.totals);
}

WF_OBJECT(two, wf_percpu_snapshot_footprint(STATS), used_snapshot(2), wf_percpu_snapshot_destroy)
WF_OBJECT(every, wf_percpu_snapshot_footprint(STATS), used_snapshot(nr_cpu_ids),
	  wf_percpu_snapshot_destroy)

/* A workload's object is a plain pointer, so this one is cast to and fro. */
static struct stats __percpu *stats_of(void *object)
{
	return (struct stats __percpu *)(unsigned long)object;
}

static void *new_stats(void)
{
	struct stats __percpu *all;
	unsigned int cpu;

	all = __alloc_percpu_gfp(sizeof(*all), STATS * sizeof(u64), WF_DEVICE_GFP);
	if (all)
		for_each_possible_cpu(cpu)
			u64_stats_init(&per_cpu_ptr(all, cpu)->sync);
	return (void *)(unsigned long)all;
}

static void free_stats(void *object)
{
	free_percpu(stats_of(object));
}

WF_OBJECT(peer, nr_cpu_ids * sizeof(struct stats) + WF_OWNER_BYTES, new_stats(), free_stats)

/* A device's caller has softirqs disabled already.  Ours may migrate, and lose a count. */
static __always_inline void count_peer(struct stats __percpu *all, u32 length)
{
	struct stats *stats;

	if (HAS_SEQCOUNT)
		preempt_disable();
	stats = raw_cpu_ptr(all);
	u64_stats_update_begin(&stats->sync);
	u64_stats_inc(&stats->word[TX_PACKETS]);
	u64_stats_add(&stats->word[TX_BYTES], length);
	u64_stats_update_end(&stats->sync);
	if (HAS_SEQCOUNT)
		preempt_enable();
}

static WF_OUT_OF_LINE void sum_peer(struct stats __percpu *all, s64 *totals)
{
	u64 word[STATS], sum[STATS] = {};
	unsigned int cpu, i, start;

	/* With one CPU in each turn, the loop's alignment can add a half to its time. */
#pragma GCC unroll 2
	for_each_possible_cpu(cpu) {
		const struct stats *stats = per_cpu_ptr(all, cpu);

		do {
			start = u64_stats_fetch_begin(&stats->sync);
#pragma GCC unroll 4
			for (i = 0; i < STATS; i++)
				word[i] = u64_stats_read(&stats->word[i]);
		} while (u64_stats_fetch_retry(&stats->sync, start));
#pragma GCC unroll 4
		for (i = 0; i < STATS; i++)
			sum[i] += word[i];
	}
	memcpy(totals, sum, sizeof(sum));
}

WF_OPERATION(ours_write)
{
	count_ours(object, worker->count);
}

WF_OPERATION(ours_read)
{
	struct port port = { { object } };
	struct totals totals;

	wf_percpu_snapshot_get(&port.totals, &totals);
}

WF_OPERATION(peer_write)
{
	count_peer(stats_of(object), worker->count);
}

WF_OPERATION(peer_read)
{
	s64 totals[STATS];

	sum_peer(stats_of(object), totals);
}

WF_MIXTURE(ours)
WF_MIXTURE(peer)

/* A histogram of 512 words with a count and a peak.  Each CPU has used every bucket. */

#define BUCKETS		510

struct histogram {
	u64 calls, longest, bucket[BUCKETS];
};

/* Readers share @totals, whose value means nothing. */
struct latency {
	DECLARE_WF_PERCPU_SNAPSHOT(struct histogram, ours, WF_MAXIMUM(longest));
	struct histogram totals ____cacheline_aligned;
	struct histogram peer[];	/* for each CPU */
};

static __always_inline void record_ours(struct latency *latency, u32 ns)
{
	wf_percpu_snapshot_update(&latency->ours, WF_ADD(calls, 1), WF_MAX(longest, ns),
				  WF_ADD(bucket[min_t(u32, ns % 512, BUCKETS - 1)], 1));
}

/* The words of u64_stats on a 64-bit machine, which tie nothing together. */
static __always_inline void record_peer(struct latency *latency, u32 ns)
{
	struct histogram *mine = &latency->peer[raw_smp_processor_id()];
	u64 *bucket = &mine->bucket[min_t(u32, ns % 512, BUCKETS - 1)];

	WRITE_ONCE(mine->calls, mine->calls + 1);
	if (ns > mine->longest)
		WRITE_ONCE(mine->longest, ns);
	WRITE_ONCE(*bucket, *bucket + 1);
	barrier();
}

static void record_all(void *latency)
{
	u32 ns;

	for (ns = 0; ns < BUCKETS; ns++) {
		record_ours(latency, ns);
		record_peer(latency, ns);
	}
}

static void free_latency(struct latency *latency)
{
	wf_percpu_snapshot_exit(&latency->ours);
	wf_peer_destroy(latency);
}

static size_t latency_size(void)
{
	return sizeof(struct latency) + nr_cpu_ids * sizeof(struct histogram);
}

static void *new_latency(void)
{
	struct latency *latency = wf_peer_alloc(latency_size());

	if (!latency)
		return NULL;
	if (wf_percpu_snapshot_init(&latency->ours, WF_DEVICE_GFP)) {
		free_latency(latency);
		return NULL;
	}
	wf_on_cpus(nr_cpu_ids, record_all, latency);
	return latency;
}

WF_OBJECT(latency, wf_peer_footprint(latency_size()) +
		   wf_percpu_snapshot_footprint(sizeof(struct histogram) / sizeof(u64)),
	  new_latency(), free_latency)

WF_OPERATION(histogram_write)
{
	record_ours(object, worker->count);
}

WF_OPERATION(histogram_read)
{
	struct latency *latency = object;

	wf_percpu_snapshot_get_sleepable(&latency->ours, &latency->totals);
}

WF_OPERATION(histogram_peer_write)
{
	record_peer(object, worker->count);
}

/* It visits only the CPUs that are online, as we do in effect. */
WF_OPERATION(histogram_peer_read)
{
	struct latency *latency = object;
	struct histogram *totals = &latency->totals;
	unsigned int cpu, i;

	memset(totals, 0, sizeof(*totals));
	for_each_possible_cpu(cpu) {
		const struct histogram *row = &latency->peer[cpu];
		u64 longest;

		if (!cpu_online(cpu))
			continue;
		longest = READ_ONCE(row->longest);
		totals->calls += READ_ONCE(row->calls);
		totals->longest = max(totals->longest, longest);
#pragma GCC unroll 8
		for (i = 0; i < BUCKETS; i++)
			totals->bucket[i] += READ_ONCE(row->bucket[i]);
	}
}

WF_MIXTURE(histogram)
WF_MIXTURE(histogram_peer)

/* Packets and bytes, of which one call in SCAN_EVERY takes the totals */

#define SCAN_EVERY	1000

enum { PACKETS, BYTES, WORDS };

WF_OURS(pair, percpu_snapshot, WORDS)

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

WF_BLOCK(rows, nr_cpu_ids * sizeof(struct row), rows_init(object))

static noinline void row_add(struct row *row, u32 length)
{
	if (HAS_SEQCOUNT)
		preempt_disable();
	u64_stats_update_begin(&row->sync);
	u64_stats_inc(&row->word[PACKETS]);
	u64_stats_add(&row->word[BYTES], length);
	u64_stats_update_end(&row->sync);
	if (HAS_SEQCOUNT)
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

const struct wf_variant wf_percpu_snapshot_variants[] = {
	WF_LOOPS(STATS, two, ours),
	WF_LOOPS(STATS_ALL, every, ours),
	WF_LOOPS(STATS_PEER, peer, peer),
	WF_LOOPS(HISTOGRAM, latency, histogram),
	WF_LOOPS(HISTOGRAM_PEER, latency, histogram_peer),
	WF_LOOP(TRAFFIC, pair, traffic),
	WF_LOOP(TRAFFIC_PEER, rows, traffic_peer),
	{}
};
