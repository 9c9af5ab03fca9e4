// SPDX-License-Identifier: GPL-2.0
/*
 * One workload on a fresh object, in pinned threads.
 *
 * The loops are in the kernel, and so are the stamps around them, so a system
 * call is no part of a figure.
 */
#include <errno.h>
#include <pthread.h>
#include <string.h>

#include "bench_round.h"

#define ROUND_SECONDS	0.02
#define BATCH_NS	1000000	/* a batch grows until it takes this long */
#define RUNS		32	/* in a batch */
#define SAMPLES		8192	/* of single calls that a thread keeps: its latest */
#define SAMPLES_BATCH	512

struct shared {
	const struct round *round;
	__u32 handle;
	unsigned int ready;
};

struct worker {
	pthread_t id;
	struct shared *shared;
	unsigned int index;
	int err;
	__u64 operations, ns, worst_ns;
	double *samples;
};

/* Make @runs runs of so many @operations each.  Returns the time that they took. */
static __u64 run_batch(struct worker *worker, struct wf_ioc_op *ops, unsigned int runs,
		       unsigned int operations, unsigned int mixture)
{
	unsigned int i;
	__u64 ns = 0;

	for (i = 0; i < runs; i++)
		ops[i] = (struct wf_ioc_op){
			worker->shared->handle, WF_OP_RUN, worker->index,
			.value = operations, .expected = mixture,
		};
	must(device_run(worker->shared->round->fd, ops, runs, NULL, 0, WF_BATCH_STAMP),
	     "run a batch");
	for (i = 0; i < runs; i++) {
		worker->err = worker->err ?: ops[i].status;
		ns += ops[i].end - ops[i].start;
	}
	return ns;
}

/* The stamps take the place of the work between calls, which would be timed with them. */
static void sample_calls(struct worker *worker, struct wf_ioc_op *ops, unsigned int runs)
{
	unsigned int i;

	worker->ns += run_batch(worker, ops, runs, 1,
				worker->shared->round->mixture & ~WF_IOC_RUN_WORK);
	for (i = 0; i < runs; i++) {
		__u64 ns = ops[i].end - ops[i].start;

		worker->samples[worker->operations++ % SAMPLES] = ns;
		if (ns > worker->worst_ns)
			worker->worst_ns = ns;
	}
}

static void *work(void *arg)
{
	struct worker *worker = arg;
	const struct round *round = worker->shared->round;
	struct wf_ioc_op ops[SAMPLES_BATCH];
	unsigned int operations = 1;
	double end;

	start_together(worker->index, &worker->shared->ready, round->threads);
	while (operations < WF_IOC_RUN_MAX &&
	       run_batch(worker, ops, RUNS, operations, round->mixture) < BATCH_NS)
		operations *= 2;
	end = seconds_now() + ROUND_SECONDS;
	do {
		unsigned int calls = RUNS * operations;

		if (round->each_call) {
			sample_calls(worker, ops, calls < SAMPLES_BATCH ? calls : SAMPLES_BATCH);
		} else {
			worker->ns += run_batch(worker, ops, RUNS, operations, round->mixture);
			worker->operations += calls;
		}
	} while (seconds_now() < end);
	return NULL;
}

/* The threads' samples are in @samples, with a gap after each that has not filled its share. */
static double tail_of(const struct worker *workers, unsigned int threads, double *samples)
{
	unsigned int t, count = 0;

	for (t = 0; t < threads; t++) {
		__u64 made = workers[t].operations, kept = made < SAMPLES ? made : SAMPLES;

		memmove(samples + count, workers[t].samples, kept * sizeof(*samples));
		count += kept;
	}
	return quantile(samples, count, 0.999);
}

static struct outcome add_up(const struct worker *workers, unsigned int threads)
{
	const struct worker *worker;
	struct outcome outcome = {};
	__u64 operations = 0, ns = 0;
	double slowest = 0;

	for (worker = workers; worker < workers + threads; worker++) {
		outcome.err = outcome.err ?: worker->err;
		operations += worker->operations;
		ns += worker->ns;
		if (worker->ns > slowest * worker->operations)
			slowest = (double)worker->ns / worker->operations;
		if (worker->worst_ns > outcome.worst_ns)
			outcome.worst_ns = worker->worst_ns;
	}
	if (!ns)
		errx(EXIT_FAULT, "the kernel's clock is too coarse to time a call");
	outcome.ns = (double)ns / operations;
	outcome.pace = outcome.ns / slowest;
	return outcome;
}

static struct outcome run_round(const struct round *round, enum wf_ioc_workload workload)
{
	struct wf_ioc_create create = { WF_TYPE_WORKLOAD, workload, round->threads };
	struct outcome outcome = { device_ioctl(round->fd, WF_IOC_CREATE, &create) };
	struct shared shared = { round, create.handle };
	unsigned int t, room = round->each_call ? SAMPLES : 0;
	struct worker *workers;
	double *samples;

	if (outcome.err)
		return outcome;
	workers = allocate(round->threads, sizeof(*workers));
	samples = allocate(round->threads * room, sizeof(*samples));
	for (t = 0; t < round->threads; t++) {
		workers[t] = (struct worker){
			.shared = &shared, .index = t, .samples = samples + t * room,
		};
		must(pthread_create(&workers[t].id, NULL, work, &workers[t]), "start a thread");
	}
	for (t = 0; t < round->threads; t++)
		pthread_join(workers[t].id, NULL);
	must(device_destroy(round->fd, shared.handle), "destroy the object");
	outcome = add_up(workers, round->threads);
	if (round->each_call)
		outcome.tail_ns = tail_of(workers, round->threads, samples);
	free(samples);
	free(workers);
	return outcome;
}

/* The two sides take turns, so that a change in the machine's load falls on both. */
static int take_turns(const struct round *round, const struct contest *contest, unsigned int rounds,
		      struct result *result)
{
	double ns[2][rounds], pace[2][rounds], tail[2][rounds], worst[2][rounds], ratio[rounds];
	unsigned int i, side;

	for (i = 0; i < rounds; i++) {
		for (side = 0; side < 2; side++) {
			struct outcome one = run_round(round, side ? contest->peer : contest->ours);

			if (one.err)
				return one.err;
			ns[side][i] = one.ns;
			pace[side][i] = one.pace;
			tail[side][i] = one.tail_ns;
			worst[side][i] = one.worst_ns;
		}
		ratio[i] = ns[0][i] / ns[1][i];
	}
	for (side = 0; side < 2; side++)
		*(side ? &result->peer : &result->ours) = (struct outcome){
			.ns = quantile(ns[side], rounds, 0.5),
			.pace = quantile(pace[side], rounds, 0.5),
			.tail_ns = quantile(tail[side], rounds, 0.5),
			.worst_ns = quantile(worst[side], rounds, 0.5),
		};
	result->least_ratio = quantile(ratio, rounds, 0);
	result->most_ratio = quantile(ratio, rounds, 1);
	return 0;
}

int run_rounds(const struct round *round, const struct contest *contest, unsigned int rounds,
	       struct result *result)
{
	const struct contest *part = contest - contest->worst_of;
	int err = take_turns(round, part, rounds, result);
	struct result next;

	while (!err && ++part < contest) {
		err = take_turns(round, part, rounds, &next);
		if (!err && next.ours.ns / next.peer.ns > result->ours.ns / result->peer.ns)
			*result = next;
	}
	return err;
}

static const char *reason(int err)
{
	switch (err) {
	case -EBUSY:
		return "the object refused some calls";
	case -EINVAL:
		return "the module is older than wfctl";
	case -EOPNOTSUPP:
		return "the module was built without its object";
	case -ESTALE:
		return "the counter left the form that was to be timed";
	default:
		return strerror(-err);
	}
}

void warn_of_case(const struct contest *contest, unsigned int threads, int err)
{
	warnx("cannot time %s in %u threads: %s", contest->name, threads, reason(err));
}
