// SPDX-License-Identifier: GPL-2.0
/*
 * Time for one operation, beside the peer's.
 *
 * What it costs to move a cache line changes as the host moves its CPUs, so each run
 * goes through all the rows, and a row's runs lie far apart.  Latency has rounds of its
 * own, as reading the clock around each operation changes how the threads meet.
 */
#include "bench.h"

#define RUNS		5
#define ROUND_MS	15

struct run {
	struct outcome ours, peer;
	double ours_tail, peer_tail;
};

static struct row {
	struct bench_case c;
	struct run run[RUNS];	/* in the end, by ratio */
} *rows;

static unsigned int row_count;

static void add_row(const struct bench_case *c)
{
	if (!wanted(c->name))
		return;
	if (c->threads > host_cpus()) {
		printf("%s in %u threads is not run: too few CPUs\n", c->name, c->threads);
		return;
	}
	assert(row_count >= c->worst_of);
	rows = reallocarray(rows, row_count + 1, sizeof(*rows));
	if (!rows)
		errx(1, "out of memory");
	rows[row_count++] = (struct row){ *c };
}

static void add_contest(const struct contest *contest, unsigned int threads)
{
	struct bench_case c = {
		contest->name, threads, contest->goal[threads - 1], contest->peer_name,
		wf_find_workload(contest->ours), wf_find_workload(contest->peer),
		contest->operations, contest->reads, contest->work && threads > 1,
		contest->worst_of,
	};

	if (c.goal != NOT_RUN)
		add_row(&c);
}

static void choose_rows(void)
{
	struct bench_case simple = {
		"universal_heap_simple", 2, 0, "ttas_heap", &no_backoff_workload,
		WORKLOAD(PUSH_POP_TTAS), HERLIHY_PAIRS,
	};
	const struct contest *contest;
	const struct bench_case *c;
	unsigned int i;

	for (contest = contests; contest->name; contest++)
		for (i = 1; i <= BENCH_THREADS; i++)
			add_contest(contest, i);
	add_row(&simple);
	for (c = adaptive_cases; c->name; c++)
		add_row(c);
}

static double tail_latency(struct round round, const struct wf_workload *workload)
{
	static double latency[BENCH_THREADS * SAMPLES];

	round.workload = workload;
	round.latency = latency;
	run_round(round);
	return quantile(latency, round.threads * SAMPLES, 0.999);
}

static void run_case(const struct bench_case *c, struct run *run)
{
	struct round round = { NULL, c->threads, c->reads, c->operations, ROUND_MS, c->work };

	run_rounds(round, c, &run->ours, &run->peer);
	if (c->threads > 1) {
		run->ours_tail = tail_latency(round, c->ours);
		run->peer_tail = tail_latency(round, c->peer);
	}
}

static double ratio_of(const struct run *run)
{
	return run->ours.ns / run->peer.ns;
}

static int compare_runs(const void *a, const void *b)
{
	return (ratio_of(a) > ratio_of(b)) - (ratio_of(a) < ratio_of(b));
}

static const struct run *median_run(const struct row *row)
{
	return &row->run[RUNS / 2];
}

static void sort_runs(struct row *row)
{
	const struct row *part, *worst = row - row->c.worst_of;

	for (part = worst; part < row; part++)
		if (compare_runs(median_run(part), median_run(worst)) > 0)
			worst = part;
	memmove(row->run, worst->run, sizeof(row->run));
	qsort(row->run, RUNS, sizeof(*row->run), compare_runs);
}

/* Returns whether it missed a goal. */
static bool print_row(const struct row *row, FILE *table)
{
	const struct run *run = median_run(row);
	const struct bench_case *c = &row->c;
	double ratio = ratio_of(run);
	bool missed = c->goal && ratio > c->goal;

	fprintf(table, "%s\t%u\t%.2f\t%.2f\t%.4f\n", c->name, c->threads, run->ours.ns,
		run->peer.ns, ratio);
	printf("%-24s %u %-5s  %-14s %8.1f %8.1f %7.3f", c->name, c->threads,
	       c->work ? "work" : "", c->peer_name, run->ours.ns, run->peer.ns, ratio);
	if (c->goal)
		printf(" %5g %-6s", c->goal, missed ? "MISSED" : "met");
	else
		printf(" %5s %-6s", "-", "");
	if (c->threads > 1)
		printf(" %6.2f to %-6.2f %2.0f%% / %2.0f%% %6.0f / %.0f", ratio_of(&row->run[0]),
		       ratio_of(&row->run[RUNS - 1]), 100 * run->ours.share, 100 * run->peer.share,
		       run->ours_tail, run->peer_tail);
	putchar('\n');
	return missed;
}

static void *nothing_create(void)
{
	return wf_peer_alloc(1);
}

WF_OPERATION(nothing)
{
}

static double work_ns(void)
{
	struct round round = { LOOP(nothing_create, wf_peer_destroy, nothing), 1, .ms = ROUND_MS,
			       .work = true };
	double ns[ROUNDS];
	unsigned int i;

	for (i = 0; i < ROUNDS; i++)
		ns[i] = run_round(round).ns;
	return quantile(ns, ROUNDS, 0.5);
}

void report_speed(void)
{
	unsigned int i, missed = 0;
	struct row *row;
	FILE *table;

	choose_rows();
	if (!row_count)
		return;
	table = open_table(directory, "bench.tsv", "case\tthreads\tours_ns\tpeer_ns\tratio\n");
	for (i = 0; i < RUNS; i++) {
		printf("run %u of %u\n", i + 1, RUNS);
		for (row = rows; row < rows + row_count; row++)
			if (!row->c.worst_of)
				run_case(&row->c, &row->run[i]);
	}

	printf("\n%-24s %7s  %-14s %8s %8s %7s %5s %6s %-16s %-9s %s\n", "case", "threads", "peer",
	       "ours ns", "peer ns", "ratio", "goal", "", "  range", "slower", "  99.9% ns");
	for (row = rows; row < rows + row_count; row++) {
		sort_runs(row);
		missed += print_row(row, table);
	}
	close_table(table);
	printf("\nGoals missed: %u.  A row is the run with the median ratio, and its range is of\n"
	       "all %u.  The last two columns are ours / the peer's: the slower thread's share of\n"
	       "the calls, and a percentile of latency.  Work is %.0f ns of a row's time.\n",
	       missed, RUNS, work_ns());
}
