// SPDX-License-Identifier: GPL-2.0
/*
 * bench TSV [CASE]: time each case beside its peer, print a table and write TSV.
 *
 * The two sides take turns, on a fresh object each time, and a figure is the
 * median of the rounds.  Latency has a run of its own, as reading the clock
 * around each operation changes how the threads meet.
 */
#include <err.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"

#define ROUNDS		15
#define ROUND_NS	40000000
#define CHUNK		2000	/* operations between two looks at the clock */
#define SAMPLES		200000	/* of latency, for each thread */

struct thread {
	pthread_t id;
	const struct side *side;
	void *object;
	struct worker worker;
	u64 ns;
	unsigned int operations;
	double *latency;	/* NULL to measure throughput */
} ____cacheline_aligned;

static int host_cpus[BENCH_THREADS];
static unsigned int host_cpu_count;
static unsigned int ready, dealt;

static void find_host_cpus(void)
{
	cpu_set_t allowed;
	int cpu;

	if (sched_getaffinity(0, sizeof(allowed), &allowed))
		err(1, "sched_getaffinity");
	for (cpu = 0; cpu < CPU_SETSIZE && host_cpu_count < BENCH_THREADS; cpu++)
		if (CPU_ISSET(cpu, &allowed))
			host_cpus[host_cpu_count++] = cpu;
}

/* The threads draw a fixed amount of work from one pile, so that they compete to its end. */
static unsigned int next_chunk(const struct thread *thread)
{
	unsigned int first;

	if (!thread->operations)
		return thread->ns < ROUND_NS ? CHUNK : 0;
	first = __atomic_fetch_add(&dealt, CHUNK, __ATOMIC_RELAXED);
	return first < thread->operations ? min(thread->operations - first, CHUNK) : 0;
}

static void *thread_main(void *arg)
{
	struct thread *thread = arg;
	struct worker *worker = &thread->worker;
	unsigned int chunk;
	cpu_set_t set;
	u64 start;

	CPU_ZERO(&set);
	CPU_SET(host_cpus[worker->index], &set);
	if (sched_setaffinity(0, sizeof(set), &set))
		err(1, "sched_setaffinity");
	host_cpu = worker->index;
	__atomic_fetch_add(&ready, 1, __ATOMIC_RELAXED);
	while (READ_ONCE(ready) < worker->threads)
		cpu_relax();

	while (thread->latency && worker->count < SAMPLES) {
		start = ktime_get_ns();
		thread->side->run(thread->object, worker, 1);
		thread->latency[worker->count - 1] = ktime_get_ns() - start;
	}
	for (start = ktime_get_ns(); !thread->latency && (chunk = next_chunk(thread));
	     thread->ns = ktime_get_ns() - start)
		thread->side->run(thread->object, worker, chunk);
	return NULL;
}

struct round run_round(const struct side *side, unsigned int threads, unsigned int operations,
		       double *latency)
{
	struct thread thread[BENCH_THREADS];
	u64 ns = 0, total = 0, least = U64_MAX;
	void *object = side->create();
	unsigned int i;

	if (!object || IS_ERR(object))
		errx(1, "out of memory");
	ready = 0;
	dealt = 0;
	for (i = 0; i < threads; i++) {
		thread[i] = (struct thread){
			.side = side,
			.object = object,
			.operations = operations,
			.worker = { .index = i, .threads = threads, .random = i + 1 },
			.latency = latency ? latency + i * SAMPLES : NULL,
		};
		errno = pthread_create(&thread[i].id, NULL, thread_main, &thread[i]);
		if (errno)
			err(1, "pthread_create");
	}
	for (i = 0; i < threads; i++) {
		pthread_join(thread[i].id, NULL);
		ns += thread[i].ns;
		total += thread[i].worker.count;
		least = min(least, thread[i].worker.count);
	}
	side->destroy(object);
	return (struct round){ (double)ns / total, (double)least / total };
}

static int compare(const void *a, const void *b)
{
	return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b);
}

static double quantile(double *values, unsigned int count, double fraction)
{
	qsort(values, count, sizeof(*values), compare);
	return values[(unsigned int)(count * fraction)];
}

static double tail_latency(const struct side *side, unsigned int threads)
{
	static double latency[BENCH_THREADS * SAMPLES];

	run_round(side, threads, 0, latency);
	return quantile(latency, threads * SAMPLES, 0.999);
}

/* Returns whether the case missed its target. */
static bool run_case(const struct bench_case *c, FILE *tsv)
{
	const struct side *sides[] = { &c->ours, &c->peer };
	double ns[2][ROUNDS], share[2][ROUNDS], ours, peer;
	unsigned int round, s;
	bool missed;

	for (round = 0; round < ROUNDS; round++) {
		for (s = 0; s < 2; s++) {
			struct round result = run_round(sides[s], c->threads, c->operations, NULL);

			ns[s][round] = result.ns;
			share[s][round] = result.share;
		}
	}
	ours = quantile(ns[0], ROUNDS, 0.5);
	peer = quantile(ns[1], ROUNDS, 0.5);
	missed = c->target && ours / peer > c->target;

	fprintf(tsv, "%s\t%u\t%.2f\t%.2f\t%.4f\n", c->name, c->threads, ours, peer, ours / peer);
	printf("%-23s %7u  %-14s %8.1f %8.1f %7.3f", c->name, c->threads, c->peer_name, ours, peer,
	       ours / peer);
	if (c->target)
		printf(" %6.2f %-6s", c->target, missed ? "MISSED" : "met");
	else
		printf(" %6s %-6s", "-", "");
	if (c->threads > 1)
		printf("  %2.0f%% / %2.0f%%  %6.0f / %.0f", 100 * quantile(share[0], ROUNDS, 0.5),
		       100 * quantile(share[1], ROUNDS, 0.5), tail_latency(&c->ours, c->threads),
		       tail_latency(&c->peer, c->threads));
	putchar('\n');
	fflush(stdout);
	return missed;
}

/* Returns how many have @filter in their names. */
static unsigned int run_cases(const struct bench_case *c, const char *filter, FILE *tsv,
			      unsigned int *missed)
{
	unsigned int run = 0;

	for (; c->name; c++) {
		if (!strstr(c->name, filter))
			continue;
		run++;
		if (c->threads > host_cpu_count)
			printf("%-23s %7u  not run: too few CPUs\n", c->name, c->threads);
		else
			*missed += run_case(c, tsv);
	}
	return run;
}

int main(int argc, char **argv)
{
	unsigned int run, herlihys, missed = 0;
	FILE *tsv;

	if (argc < 2 || argc > 3)
		errx(2, "usage: bench TSV [CASE]");
	tsv = fopen(argv[1], "w");
	if (!tsv)
		err(1, "%s", argv[1]);
	nr_cpu_ids = BENCH_CPUS;
	find_host_cpus();

	fputs("case\tthreads\tours_ns\tpeer_ns\tratio\n", tsv);
	printf("%-23s %7s  %-14s %8s %8s %7s %6s %6s  %-10s %s\n", "case", "threads", "peer",
	       "ours ns", "peer ns", "ratio", "target", "", "slower", "99.9% ns");
	run = run_cases(bench_cases, argc == 3 ? argv[2] : "", tsv, &missed);
	run += run_cases(adaptive_cases, argc == 3 ? argv[2] : "", tsv, &missed);
	run += run_cases(multi_cases, argc == 3 ? argv[2] : "", tsv, &missed);
	herlihys = run_cases(herlihy_cases, argc == 3 ? argv[2] : "", tsv, &missed);
	if (!run && !herlihys)
		errx(2, "no case has '%s' in its name", argv[2]);
	if (fclose(tsv))
		err(1, "%s", argv[1]);
	printf("\nTargets missed: %u.  The last two columns are ours / the peer's: the slower\n"
	       "thread's share of the work, and a percentile of latency.\n", missed);
	if (herlihys)
		print_attempts(host_cpu_count);
	return 0;
}
