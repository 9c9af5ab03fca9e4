// SPDX-License-Identifier: GPL-2.0
/* The cases of make manycore in two real threads, by which its model can be judged. */
#include "bench.h"

#define ROUND_MS	15

void report_scaling(void)
{
	struct round round = { .threads = BENCH_THREADS, .ms = ROUND_MS, .work = true };
	const struct contest *contest;
	struct outcome ours, peer;
	FILE *table;

	if (host_cpus() < round.threads) {
		puts("scaling is not run: too few CPUs");
		return;
	}
	table = open_table(directory, "bench-scaling.tsv",
			   "case\tthreads\tours_ns\tpeer_ns\tratio\n");
	printf("\nThe cases of make manycore, in two threads with work\n%-23s %-14s %8s %8s %7s\n",
	       "case", "peer", "ours ns", "peer ns", "ratio");
	for (contest = scaling_contests; contest->name; contest++) {
		struct bench_case c = {
			.ours = wf_find_workload(contest->ours),
			.peer = wf_find_workload(contest->peer),
		};

		run_rounds(round, &c, &ours, &peer);
		fprintf(table, "%s\t%u\t%.2f\t%.2f\t%.4f\n", contest->name, round.threads, ours.ns,
			peer.ns, ours.ns / peer.ns);
		printf("%-23s %-14s %8.1f %8.1f %7.3f\n", contest->name,
		       contest->peer_name, ours.ns, peer.ns, ours.ns / peer.ns);
	}
	close_table(table);
}
