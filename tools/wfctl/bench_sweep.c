// SPDX-License-Identifier: GPL-2.0
/* wfctl bench --sweep: what make manycore models, measured on this machine. */
#include <errno.h>

#include "bench_sweep.h"

/* Single calls have rounds of their own, as the stamps change how the threads meet. */
#define LATENCY_ROUNDS	3

struct row {
	const struct contest *contest;
	unsigned int threads;
	struct result mean, single;
};

static void print_row(const struct row *row, bool json)
{
	const struct result *mean = &row->mean, *single = &row->single;

	printf(json ? "{\"case\":\"%s\",\"threads\":%u,\"peer\":\"%s\",\"ours_ns\":%.2f,"
		      "\"peer_ns\":%.2f,\"ratio\":%.4f,\"least_ratio\":%.4f,\"most_ratio\":%.4f,"
		      "\"ours_tail_ns\":%.0f,\"peer_tail_ns\":%.0f,\"ours_worst_ns\":%.0f,"
		      "\"peer_worst_ns\":%.0f}\n" :
		      "%-24s %7u  %-14s %9.1f %9.1f %7.3f %7.3f to %-7.3f %8.0f / %-8.0f "
		      "%8.0f / %.0f\n",
	       row->contest->name, row->threads, row->contest->peer_name, mean->ours.ns,
	       mean->peer.ns, mean->ours.ns / mean->peer.ns, mean->least_ratio, mean->most_ratio,
	       single->ours.tail_ns, single->peer.tail_ns, single->ours.worst_ns,
	       single->peer.worst_ns);
	fflush(stdout);
}

static void write_row(const struct row *row, FILE *table)
{
	const struct result *mean = &row->mean, *single = &row->single;

	fprintf(table, "%s\t%u\t%.1f\t%.1f\t%.4g\t%.4g\t%.0f\t%.0f\t%.4g\t%.4g\t%.0f\t%.0f\n",
		row->contest->name, row->threads, mean->ours.ns, mean->peer.ns,
		mean->ours.ns / mean->peer.ns, single->ours.worst_ns / single->peer.worst_ns,
		single->ours.worst_ns, single->peer.worst_ns, mean->least_ratio, mean->most_ratio,
		single->ours.tail_ns, single->peer.tail_ns);
	/* A sweep is long, and may be interrupted. */
	fflush(table);
}

static int measure(struct row *row, struct round round, unsigned int rounds)
{
	int err;

	round.threads = row->threads;
	round.mixture = row->contest->reads | (row->contest->work ? WF_IOC_RUN_WORK : 0);
	err = run_rounds(&round, row->contest, rounds, &row->mean);
	if (err)
		return err;
	round.each_call = true;
	return run_rounds(&round, row->contest, rounds < LATENCY_ROUNDS ? rounds : LATENCY_ROUNDS,
			  &row->single);
}

/* The powers of two, and then @most.  Returns 0 after that. */
static unsigned int more_threads(unsigned int threads, unsigned int most)
{
	return threads == most ? 0 : 2 * threads < most ? 2 * threads : most;
}

static FILE *start_table(const char *path, const struct machine *machine)
{
	FILE *table = fopen(path, "w");

	if (!table)
		err(EXIT_USAGE, "cannot write %s", quoted(path));
	print_machine(machine, table, false);
	fputs(SCALING_COLUMNS "\tleast_ratio\tmost_ratio\tours_tail_ns\tpeer_tail_ns\n", table);
	return table;
}

int run_sweep(const struct contest **cases, struct round round, const struct machine *machine,
	      const struct options *options)
{
	FILE *table = options->output ? start_table(options->output, machine) : NULL;
	int status = 0;

	if (!options->json)
		printf("%-24s %7s  %-14s %9s %9s %7s %12s %21s %19s\n", "case", "threads", "peer",
		       "ours_ns", "peer_ns", "ratio", "range", "99.9%_ns", "worst_ns");
	for (; *cases; cases++) {
		struct row row = { *cases, 1 };

		for (; row.threads; row.threads = more_threads(row.threads, round.threads)) {
			int err = measure(&row, round, options->rounds ?: BENCH_ROUNDS);

			/* The case is for no more threads than the last row had. */
			if (err == -E2BIG && row.threads > 1)
				break;
			if (err) {
				warn_of_case(row.contest, row.threads, err);
				status = EXIT_FAULT;
				break;
			}
			print_row(&row, options->json);
			if (table)
				write_row(&row, table);
		}
	}
	if (table && (ferror(table) || fclose(table)))
		errx(EXIT_USAGE, "cannot write %s", quoted(options->output));
	return status;
}
