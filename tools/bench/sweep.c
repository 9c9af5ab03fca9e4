// SPDX-License-Identifier: GPL-2.0
/* Each object beside its peers, from no reads to nothing but reads.  Two threads have work. */
#include "bench.h"

#define ROUND_MS	5
#define FASTER		0.95	/* a ratio nearer to 1 may be noise */

#define PAIR(name, peer_name, ours, peer) \
	{ name, peer_name, WF_WORKLOAD_##ours, WF_WORKLOAD_##peer }

static const struct contest pairs[] = {
	PAIR("llsc", "atomic64", LLSC, ATOMIC64),
	PAIR("counter", "atomic64", COUNTER, ATOMIC64),
	PAIR("counter", "percpu_counter", COUNTER, PERCPU_COUNTER),
	PAIR("farray", "running_sum", FARRAY, LOCKED_SUM),
	PAIR("pq", "locked_heap", PQ, LOCKED_HEAP),
	PAIR("pq", "cpudl", PQ, CPUDL),
	PAIR("snapshot", "seqlock", SNAPSHOT, SEQLOCK),
	PAIR("snapshot", "latch", SNAPSHOT, SEQ_LATCH),
	PAIR("snapshot", "rcu", SNAPSHOT, RCU),
	PAIR("heap", "ttas_heap", HOLD_WAIT_FREE, HOLD_TTAS),
	PAIR("multi", "word_locks", MULTI, WORD_LOCKS),
};

static const unsigned int shares[] = {
	0, 1, 2, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 98, 99, 100
};

/* Prints the runs of shares at which we are the faster. */
static void sweep(const struct contest *pair, unsigned int threads, FILE *table)
{
	struct bench_case sides = {
		.ours = wf_find_workload(pair->ours), .peer = wf_find_workload(pair->peer),
	};
	bool faster[ARRAY_SIZE(shares) + 1] = {};
	struct outcome ours, peer;
	char text[128] = "";
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(shares); i++) {
		run_rounds((struct round){ NULL, threads, shares[i], 0, ROUND_MS, threads > 1 },
			   &sides, &ours, &peer);
		fprintf(table, "%s\t%s\t%u\t%u\t%.2f\t%.2f\t%.4f\t%.2f\t%.2f\n", pair->name,
			pair->peer_name, threads, shares[i], ours.ns, peer.ns, ours.ns / peer.ns,
			ours.share, peer.share);
		faster[i] = ours.ns < FASTER * peer.ns;
	}
	for (i = 0; i < ARRAY_SIZE(shares); i++) {
		char *end = text + strlen(text);

		if (faster[i] && (!i || !faster[i - 1]))
			sprintf(end, "%s%u", *text ? ", " : "", shares[i]);
		else if (faster[i] && !faster[i + 1])
			sprintf(end, "-%u", shares[i]);
	}
	printf("  %-22s", *text ? text : "never");
}

void report_sweep(void)
{
	FILE *table = open_table(directory, "bench-sweep.tsv",
				 "object\tpeer\tthreads\treads\tours_ns\tpeer_ns\tratio\t"
				 "ours_slower_share\tpeer_slower_share\n");
	unsigned int i, threads;

	printf("\nPercentages of reads at which we are the faster\n%-16s %-16s  %-22s  %s\n",
	       "object", "peer", "one thread", host_cpus() > 1 ? "two, with work" : "");
	for (i = 0; i < ARRAY_SIZE(pairs); i++) {
		printf("%-16s %-16s", pairs[i].name, pairs[i].peer_name);
		for (threads = 1; threads <= host_cpus(); threads++)
			sweep(&pairs[i], threads, table);
		putchar('\n');
	}
	close_table(table);
}
