// SPDX-License-Identifier: GPL-2.0
/*
 * wfctl stress: threads against one object, in rounds.
 *
 * In a round each thread gives the device one long batch for a new object.  The
 * kernel stamps every call, and the whole history must be linearizable.
 */
#include <pthread.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#include "wfctl.h"

#define CALLS		1000	/* of each thread in a round */
#define LOCK_CALLS	100	/* a fair lock crawls when virtual CPUs outnumber cores */
#define BROKEN_EVERY	50
#define PATIENCE	10	/* more seconds, for threads that could meet and have not */

struct stress {
	const struct subject *subject;
	const struct options *options;
	int fd;
	__u32 handle, decoy;
	unsigned int calls, ready;
	struct history history;
	unsigned long rounds, undecided;
	unsigned long overlaps;		/* in the rounds that were decided */
};

struct worker {
	pthread_t id;
	struct stress *stress;
	struct picker picker;
	struct wf_ioc_op ops[CALLS];
	__u64 data[CALLS][MODEL_WORDS];
};

static struct wf_ioc_create request_for(const struct subject *subject)
{
	struct wf_ioc_create create = subject->create;

	create.terms = (uintptr_t)subject->terms;
	return create;
}

static __u32 create_object(const struct stress *stress)
{
	const struct subject *subject = stress->subject;
	struct wf_ioc_create create = request_for(subject);
	unsigned int i;

	must(device_ioctl(stress->fd, WF_IOC_CREATE, &create), "create the object");
	for (i = 0; i < subject->residents; i++) {
		struct call call = { .op.handle = create.handle };

		subject->reside(subject, i, &call);
		must(device_run(stress->fd, &call.op, 1, NULL, 0, 0) ?: call.op.status,
		     "set the scene");
	}
	return create.handle;
}

static unsigned int broken_every(const struct subject *subject)
{
	return subject->create.capacity ?: BROKEN_EVERY;
}

static void *work(void *arg)
{
	struct worker *worker = arg;
	struct stress *stress = worker->stress;
	const struct subject *subject = stress->subject;
	struct call *calls = stress->history.calls[worker->picker.thread];
	unsigned int i;

	for (i = 0; i < stress->calls; i++) {
		struct wf_ioc_op *op = &worker->ops[i];
		const struct verb *verb;

		subject_pick(subject, &worker->picker, &calls[i]);
		*op = calls[i].op;
		op->handle = (i + 1) % broken_every(subject) ? stress->handle : stress->decoy;
		verb = verb_find(subject->create.type, op->code);
		if (strpbrk(verb->takes, "wIAC") || strpbrk(verb->gives, "wTV"))
			op->data = i * MODEL_WORDS;
		memcpy(worker->data[i], calls[i].data, sizeof(calls[i].data));
	}

	start_together(worker->picker.thread, &stress->ready, stress->history.threads);
	must(device_run(stress->fd, worker->ops, stress->calls, *worker->data,
			stress->calls * MODEL_WORDS, WF_BATCH_STAMP), "run a batch");

	for (i = 0; i < stress->calls; i++) {
		calls[i].op = worker->ops[i];
		memcpy(calls[i].data, worker->data[i], sizeof(calls[i].data));
	}
	return NULL;
}

/* Calls that started while another thread's was in progress. */
static unsigned long count_overlaps(const struct history *history)
{
	unsigned long overlaps = 0;
	unsigned int t, u, i;

	for (t = 0; t < history->threads; t++) {
		for (i = 0; i < history->count[t]; i++) {
			const struct call *call = &history->calls[t][i];

			for (u = 0; u < history->threads; u++)
				if (u != t && call->after[u] < history->count[u] &&
				    history->calls[u][call->after[u]].op.start < call->op.start)
					break;
			overlaps += u < history->threads;
		}
	}
	return overlaps;
}

static enum verdict run_round(struct stress *stress, struct worker *workers)
{
	__u64 seed = mix(stress->options->seed) + stress->rounds * MODEL_THREADS;
	enum verdict verdict;
	unsigned int t;

	stress->ready = 0;
	stress->handle = create_object(stress);
	stress->decoy = stress->options->broken ? create_object(stress) : stress->handle;
	for (t = 0; t < stress->history.threads; t++) {
		stress->history.count[t] = stress->calls;
		workers[t].stress = stress;
		workers[t].picker = (struct picker){
			.random = mix(seed + t),
			.thread = t,
		};
		must(pthread_create(&workers[t].id, NULL, work, &workers[t]), "start a thread");
	}
	for (t = 0; t < stress->history.threads; t++)
		pthread_join(workers[t].id, NULL);
	must(device_destroy(stress->fd, stress->handle), "destroy the object");
	if (stress->options->broken)
		must(device_destroy(stress->fd, stress->decoy), "destroy the object");

	stress->rounds++;
	history_order_by_stamps(&stress->history);
	verdict = history_check(&stress->history, NULL);
	if (verdict == UNDECIDED)
		stress->undecided++;
	else
		stress->overlaps += count_overlaps(&stress->history);
	return verdict;
}

static unsigned long calls_made(const struct stress *stress)
{
	return stress->rounds * stress->history.threads * stress->calls;
}

static void report(const struct stress *stress, const char *result)
{
	if (stress->options->json)
		printf("{\"object\":\"%s\",\"result\":\"%s\",\"seed\":%llu,\"threads\":%u,"
		       "\"rounds\":%lu,\"calls\":%lu,"
		       "\"overlapping\":%lu,\"undecided_rounds\":%lu}\n",
		       stress->subject->name, result, stress->options->seed,
		       stress->history.threads, stress->rounds, calls_made(stress),
		       stress->overlaps, stress->undecided);
	else if (stress->undecided)
		printf("%-20s %10lu %12lu  %s, but %lu of %lu rounds were too hard to check\n",
		       stress->subject->name, calls_made(stress), stress->overlaps, result,
		       stress->undecided, stress->rounds);
	else
		printf("%-20s %10lu %12lu  %s\n", stress->subject->name, calls_made(stress),
		       stress->overlaps, result);
	fflush(stdout);
}

/* Returns whether the object passed. */
static bool stress_subject(struct stress *stress, struct worker *workers)
{
	const struct options *options = stress->options;
	bool progress = isatty(STDERR_FILENO);
	double start = seconds_now(), done;
	enum verdict verdict;

	do {
		verdict = run_round(stress, workers);
		done = options->rounds ? (double)stress->rounds / options->rounds :
					 (seconds_now() - start) / options->seconds;
		if (progress)
			fprintf(stderr, "\r%-20s %10lu %3.0f%%", stress->subject->name,
				calls_made(stress), done < 1 ? 100 * done : 100);
	} while (done < 1 && verdict != NOT_LINEARIZABLE);
	if (options->threads > 1 && allowed_cpus() > 1)
		for (start = seconds_now(); !stress->overlaps && verdict == LINEARIZABLE &&
		     seconds_now() < start + PATIENCE;)
			verdict = run_round(stress, workers);
	if (progress)
		fputs("\r\033[K", stderr);

	if (verdict != NOT_LINEARIZABLE) {
		if (stress->overlaps)
			report(stress, stress->subject->fault ? "as specified" : "linearizable");
		else
			report(stress, stress->undecided ? "undecided" : "no calls overlapped");
		return stress->overlaps;
	}
	report(stress, "fault");
	if (stress->subject->fault) {
		fprintf(stderr, "In this history, %s:\n", stress->subject->fault(&stress->history));
		history_print(stderr, &stress->history);
	} else {
		fprintf(stderr, "No order of these calls explains their results:\n");
		history_print_witness(stderr, &stress->history);
	}
	fprintf(stderr,
		"The same calls again: wfctl stress %s --seed %llu --threads %llu --rounds %lu%s\n",
		stress->subject->name, options->seed, options->threads, stress->rounds,
		options->broken ? " --broken" : "");
	return false;
}

/* Says why if it is not. */
static bool is_built(int fd, const struct subject *subject)
{
	struct wf_ioc_create create = request_for(subject);
	const char *option = missing_option(fd, &create);

	if (option)
		warnx("cannot stress %s: " BUILT_WITHOUT, subject->name, option);
	return !option;
}

int run_stress(char **names, unsigned int count, const struct options *options)
{
	struct stress blank = { .options = options, .history.threads = options->threads };
	const struct subject *subject = NULL;
	struct worker *workers;
	bool tried = false;
	unsigned int i;
	int status = 0;

	for (i = 0; i < count; i++)
		if (!subject_find(names[i]))
			errx(EXIT_USAGE, "%s is not an object; see wfctl --help", quoted(names[i]));
	blank.fd = device_open();
	for (i = 0; i < count; i++)
		if (!is_built(blank.fd, subject_find(names[i])))
			return EXIT_USAGE;
	workers = allocate(options->threads, sizeof(*workers));
	for (i = 0; i < options->threads; i++)
		blank.history.calls[i] = allocate(CALLS, sizeof(struct call));

	if (!options->json)
		printf("%-20s %10s %12s  result (%llu threads, seed %llu)\n", "object", "calls",
		       "overlapping", options->threads, options->seed);
	for (i = 0; !count || i < count; i++) {
		struct stress stress = blank;

		subject = count ? subject_find(names[i]) : subject_next(subject);
		if (!subject)
			break;
		if (!is_built(blank.fd, subject))
			continue;
		tried = true;
		stress.subject = subject;
		stress.calls = subject->most_calls ?: subject->blocks ? LOCK_CALLS : CALLS;
		stress.history.subject = subject;
		if (!stress_subject(&stress, workers))
			status = EXIT_FAULT;
	}
	for (i = 0; i < options->threads; i++)
		free(blank.history.calls[i]);
	free(workers);
	return tried ? status : EXIT_USAGE;
}
