// SPDX-License-Identifier: GPL-2.0
/*
 * wfctl bench: time the module beside the kernel's own primitives.
 *
 * The loops are in the kernel, and so are the stamps around them, so a system
 * call is no part of a figure.  The two sides take turns, on a fresh object each
 * time, and a figure is the median of the rounds.
 */
#include <pthread.h>
#include <string.h>
#include <strings.h>

#include "../lib/contests.h"
#include "wfctl.h"

#define ROUNDS		15
#define ROUND_SECONDS	0.02
#define BATCH_NS	1000000	/* a batch grows until it takes this long */
#define RUNS		32	/* in a batch */

struct round {
	int fd;
	__u32 handle;
	unsigned int mixture;	/* the percentage of reads, and WF_IOC_RUN_WORK */
	unsigned int threads, ready;
};

struct worker {
	pthread_t id;
	struct round *round;
	unsigned int index;
	__u64 operations, ns;
};

/* Returns the time that it took. */
static __u64 run_batch(const struct worker *worker, unsigned int operations)
{
	struct wf_ioc_op ops[RUNS];
	unsigned int i;
	__u64 ns = 0;

	for (i = 0; i < RUNS; i++)
		ops[i] = (struct wf_ioc_op){
			worker->round->handle, WF_OP_RUN, worker->index,
			.value = operations, .expected = worker->round->mixture,
		};
	must(device_run(worker->round->fd, ops, RUNS, NULL, 0, WF_BATCH_STAMP), "run a batch");
	for (i = 0; i < RUNS; i++) {
		must(ops[i].status, "run the workload");
		ns += ops[i].end - ops[i].start;
	}
	return ns;
}

static void *work(void *arg)
{
	struct worker *worker = arg;
	unsigned int operations = 1;
	double end;

	start_together(worker->index, &worker->round->ready, worker->round->threads);
	while (operations < WF_IOC_RUN_MAX && run_batch(worker, operations) < BATCH_NS)
		operations *= 2;
	end = seconds_now() + ROUND_SECONDS;
	do {
		worker->ns += run_batch(worker, operations);
		worker->operations += RUNS * operations;
	} while (seconds_now() < end);
	return NULL;
}

/* Returns a thread's time for one operation.  @pace is the slowest one's speed over the mean. */
static double run_round(struct round round, enum wf_ioc_workload workload, double *pace)
{
	struct wf_ioc_create create = { WF_TYPE_WORKLOAD, workload, round.threads };
	struct worker *workers = allocate(round.threads, sizeof(*workers));
	__u64 operations = 0, ns = 0;
	double slowest = 0;
	unsigned int t;

	must(device_ioctl(round.fd, WF_IOC_CREATE, &create), "create the object");
	round.handle = create.handle;
	for (t = 0; t < round.threads; t++) {
		workers[t] = (struct worker){ .round = &round, .index = t };
		must(pthread_create(&workers[t].id, NULL, work, &workers[t]), "start a thread");
	}
	for (t = 0; t < round.threads; t++) {
		pthread_join(workers[t].id, NULL);
		operations += workers[t].operations;
		ns += workers[t].ns;
		if (workers[t].ns > slowest * workers[t].operations)
			slowest = (double)workers[t].ns / workers[t].operations;
	}
	must(device_destroy(round.fd, round.handle), "destroy the object");
	free(workers);
	*pace = (double)ns / operations / slowest;
	return (double)ns / operations;
}

static const struct contest *find_contest(const char *name)
{
	const struct contest *contest = contests;

	while (contest->name && strcasecmp(contest->name, name))
		contest++;
	if (!contest->name)
		errx(EXIT_USAGE, "%s is not a case; see wfctl --help", quoted(name));
	return contest;
}

static void run_contest(const struct contest *contest, struct round round,
			const struct options *options)
{
	unsigned int i, rounds = options->rounds ?: ROUNDS;
	double ns[2][rounds], pace[2][rounds], ours, peer;

	round.mixture = contest->reads | (contest->work && round.threads > 1 ? WF_IOC_RUN_WORK : 0);
	for (i = 0; i < rounds; i++) {
		ns[0][i] = run_round(round, contest->ours, &pace[0][i]);
		ns[1][i] = run_round(round, contest->peer, &pace[1][i]);
	}
	ours = quantile(ns[0], rounds, 0.5);
	peer = quantile(ns[1], rounds, 0.5);
	if (!ours || !peer)
		errx(EXIT_FAULT, "the kernel's clock is too coarse to time %s", contest->name);
	printf(options->json ? "{\"case\":\"%s\",\"threads\":%u,\"peer\":\"%s\",\"ours_ns\":%.2f,"
			       "\"peer_ns\":%.2f,\"ratio\":%.4f,\"ours_slowest\":%.2f,"
			       "\"peer_slowest\":%.2f}\n" :
			       "%-23s %7u  %-14s %9.1f %9.1f %7.3f  %.2f / %.2f\n",
	       contest->name, round.threads, workload_names[contest->peer], ours, peer,
	       ours / peer, quantile(pace[0], rounds, 0.5), quantile(pace[1], rounds, 0.5));
	fflush(stdout);
}

int run_bench(char **names, unsigned int count, const struct options *options)
{
	struct round round = { .threads = options->threads ?: allowed_cpus() };
	const char *option;
	unsigned int i;

	for (i = 0; i < count; i++)
		find_contest(names[i]);
	round.fd = device_open();
	option = missing_option(round.fd, &all_types[WF_TYPE_WORKLOAD].model->example);
	if (option)
		errx(EXIT_USAGE, BUILT_WITHOUT, option);
	if (!options->json)
		printf("%-23s %7s  %-14s %9s %9s %7s  %s\n", "case", "threads", "peer", "ours_ns",
		       "peer_ns", "ratio", "slowest");
	for (i = 0; count ? i < count : !!contests[i].name; i++)
		run_contest(count ? find_contest(names[i]) : &contests[i], round, options);
	return 0;
}
