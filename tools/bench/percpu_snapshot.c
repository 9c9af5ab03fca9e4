// SPDX-License-Identifier: GPL-2.0
/* The per-CPU snapshot beside u64_stats, as a network device uses that. */
#include <linux/u64_stats_sync.h>
#include <waitfree/percpu_snapshot.h>

#include "../../src/device/bench/peers.h"
#include "bench.h"

enum { RX_PACKETS, RX_BYTES, TX_PACKETS, TX_BYTES, WORDS };

struct stats {
	u64_stats_t word[WORDS];
	struct u64_stats_sync sync;
};

WF_OBJECT(empty, percpu_snapshot, WORDS, GFP_KERNEL)

#define ours_destroy	empty_destroy
#define peer_destroy	free_percpu

static __always_inline void count_ours(void *snap, u32 length)
{
	static const unsigned int index[] = { TX_PACKETS, TX_BYTES };

	wf_percpu_snapshot_add(snap, 2, index, (s64[]){ 1, length });
}

/* Two CPUs have added. */
static void *ours_create(void)
{
	void *snap = empty_create();

	for (host_cpu = 2; !IS_ERR(snap) && host_cpu--;)
		count_ours(snap, 1);
	host_cpu = 0;
	return snap;
}

static void *peer_create(void)
{
	return __alloc_percpu_gfp(sizeof(struct stats), sizeof(struct stats), GFP_KERNEL);
}

/* Its caller is taken to have softirqs disabled already. */
static OUT_OF_LINE void count_peer(struct stats __percpu *all, u32 length)
{
	struct stats *stats = this_cpu_ptr(all);

	u64_stats_update_begin(&stats->sync);
	u64_stats_inc(&stats->word[TX_PACKETS]);
	u64_stats_add(&stats->word[TX_BYTES], length);
	u64_stats_update_end(&stats->sync);
}

static OUT_OF_LINE void sum_peer(struct stats __percpu *all, s64 *totals)
{
	u64 word[WORDS], sum[WORDS] = {};
	unsigned int cpu, i, start;

	for_each_possible_cpu(cpu) {
		const struct stats *stats = per_cpu_ptr(all, cpu);

		do {
			start = u64_stats_fetch_begin(&stats->sync);
#pragma GCC unroll 4
			for (i = 0; i < WORDS; i++)
				word[i] = u64_stats_read(&stats->word[i]);
		} while (u64_stats_fetch_retry(&stats->sync, start));
#pragma GCC unroll 4
		for (i = 0; i < WORDS; i++)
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
	s64 totals[WORDS];

	wf_keep(wf_percpu_snapshot_scan(object, totals));
}

WF_OPERATION(peer_write)
{
	count_peer(object, worker->count);
}

WF_OPERATION(peer_read)
{
	s64 totals[WORDS];

	sum_peer(object, totals);
}

WF_MIXTURE(ours)
WF_MIXTURE(peer)

#define BOTH(name) \
	(&(const struct wf_workload){ name##_create, name##_destroy, name##_write, name##_read, \
				      name##_mixture })
#define CASE(name, threads, goal, ...) \
	{ name, threads, goal, "u64_stats", BOTH(ours), BOTH(peer), __VA_ARGS__ }

const struct bench_case percpu_snapshot_cases[] = {
	CASE("percpu_snapshot_add", 1, 2.0),
	CASE("percpu_snapshot_add", 2, 0),
	CASE("percpu_snapshot_scan", 1, 0.2, .reads = 100),
	CASE("percpu_snapshot_mix", 2, 0, .reads = 1, .work = true),
	{}
};
