// SPDX-License-Identifier: GPL-2.0
/*
 * Time for one operation, beside the peer's.  Latency has a run of its own, as
 * reading the clock around each operation changes how the threads meet.
 */
#include "../lib/contests.h"
#include "bench.h"

#define ROUNDS		15
#define ROUND_MS	40

#define BESIDE(name, threads, ours, peer, reads) \
	{ name, threads, 0, #peer, WORKLOAD(ours), &peer##_workload, 0, reads }

static const struct bench_case outside_cases[] = {
	BESIDE("pq_findmin_cpudl", 1, PQ, cpudl, 100),
	BESIDE("pq_update_cpudl", 1, PQ, cpudl, 0),
	BESIDE("pq_update_cpudl", 2, PQ, cpudl, 0),
	BESIDE("pq_mix_cpudl", 2, PQ, cpudl, 90),
	BESIDE("snapshot_scan_rcu", 1, SNAPSHOT, rcu, 100),
	BESIDE("snapshot_write_rcu", 1, SNAPSHOT, rcu, 0),
	{}
};

static unsigned int missed;
static FILE *table;

static double tail_latency(struct round round, const struct wf_workload *workload)
{
	static double latency[BENCH_THREADS * SAMPLES];

	round.workload = workload;
	round.latency = latency;
	run_round(round);
	return quantile(latency, round.threads * SAMPLES, 0.999);
}

static void run_case(const struct bench_case *c)
{
	struct round round = { NULL, c->threads, c->reads, c->operations, ROUND_MS };
	struct outcome ours, peer;
	double ratio;

	if (!wanted(c->name))
		return;
	if (!table) {
		table = open_table(directory, "bench.tsv",
				   "case\tthreads\tours_ns\tpeer_ns\tratio\n");
		printf("%-23s %7s  %-14s %8s %8s %7s %6s %6s  %-10s %s\n", "case", "threads",
		       "peer", "ours ns", "peer ns", "ratio", "goal", "", "slower", "99.9% ns");
	}
	printf("%-23s %7u  ", c->name, c->threads);
	if (c->threads > host_cpus()) {
		puts("not run: too few CPUs");
		return;
	}
	run_rounds(round, c, ROUNDS, &ours, &peer);
	ratio = ours.ns / peer.ns;
	missed += c->goal && ratio > c->goal;

	fprintf(table, "%s\t%u\t%.2f\t%.2f\t%.4f\n", c->name, c->threads, ours.ns, peer.ns, ratio);
	printf("%-14s %8.1f %8.1f %7.3f", c->peer_name, ours.ns, peer.ns, ratio);
	if (c->goal)
		printf(" %6g %-6s", c->goal, ratio > c->goal ? "MISSED" : "met");
	else
		printf(" %6s %-6s", "-", "");
	if (c->threads > 1)
		printf("  %2.0f%% / %2.0f%%  %6.0f / %.0f", 100 * ours.share, 100 * peer.share,
		       tail_latency(round, c->ours), tail_latency(round, c->peer));
	putchar('\n');
}

static void run_contest(const struct contest *contest, unsigned int threads)
{
	struct bench_case c = {
		contest->name, threads, contest->goal[threads - 1], workload_names[contest->peer],
		&wf_workloads[contest->ours], &wf_workloads[contest->peer], 0, contest->reads,
	};

	if (c.goal != NOT_RUN)
		run_case(&c);
}

void report_speed(void)
{
	static const struct bench_case *const lists[] = {
		lock_cases, outside_cases, multi_cases, adaptive_cases, herlihy_cases,
	};
	const struct contest *contest;
	const struct bench_case *c;
	unsigned int i;

	for (contest = contests; contest->name; contest++)
		for (i = 1; i <= BENCH_THREADS; i++)
			run_contest(contest, i);
	for (i = 0; i < ARRAY_SIZE(lists); i++)
		for (c = lists[i]; c->name; c++)
			run_case(c);
	if (!table)
		return;
	close_table(table);
	printf("\nGoals missed: %u.  The last two columns are ours / the peer's: the slower\n"
	       "thread's share of the work, and a percentile of latency.\n", missed);
}
