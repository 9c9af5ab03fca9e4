// SPDX-License-Identifier: GPL-2.0
/* One workload on a fresh object, in pinned threads. */
#include <pthread.h>

#include "../lib/cpus.h"
#include "bench.h"

#define CHUNK	2000	/* operations between two looks at the clock */

struct thread {
	pthread_t id;
	const struct round *round;
	void *object;
	struct wf_worker worker;
	u64 ns, cpu_ns;
} ____cacheline_aligned;

static unsigned int ready, dealt, sampled;
static u64 all_ns, all_cpu_ns;

/* How many threads can run at once. */
unsigned int host_cpus(void)
{
	return min(allowed_cpus(), BENCH_THREADS);
}

void become_cpu(unsigned int cpu)
{
	if (pin_thread(cpu))
		err(1, "sched_setaffinity");
	host_cpu = cpu;
}

void *create_or_exit(const struct wf_workload *workload)
{
	void *object = workload->create();

	if (!object || IS_ERR(object))
		errx(1, "out of memory");
	return object;
}

/* The threads draw a fixed amount of work from one pile, so that they compete to its end. */
static unsigned int next_chunk(const struct thread *thread)
{
	unsigned int first, operations = thread->round->operations;

	if (!operations)
		return thread->ns < thread->round->ms * 1000000ULL ? CHUNK : 0;
	first = __atomic_fetch_add(&dealt, CHUNK, __ATOMIC_RELAXED);
	return first < operations ? min(operations - first, CHUNK) : 0;
}

static u64 thread_cpu_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

/* A thread that loses its CPU is slow, and leaves its rival alone or waiting for it. */
void warn_if_disturbed(void)
{
	if (all_cpu_ns < 0.9 * all_ns)
		warnx("the timed threads had their CPUs for only %.0f%% of the time: "
		      "do not trust these figures", 100.0 * all_cpu_ns / all_ns);
}

static void sample_latency(struct thread *thread, wf_loop loop)
{
	const struct round *round = thread->round;
	struct wf_worker *worker = &thread->worker;
	double *sample = &round->latency[worker->index * SAMPLES];

	/* A thread that has its samples goes on, or the last one would have no rival. */
	while (READ_ONCE(sampled) < round->threads) {
		u64 start = ktime_get_ns();

		loop(thread->object, worker, 1);
		if (worker->count <= SAMPLES)
			*sample++ = ktime_get_ns() - start;
		if (worker->count == SAMPLES)
			__atomic_fetch_add(&sampled, 1, __ATOMIC_RELAXED);
		if (worker->count % CHUNK == 0)
			background_turn(worker->index, round->threads);
		if (round->work)
			wf_work(worker);
	}
}

static void *thread_main(void *arg)
{
	struct thread *thread = arg;
	const struct round *round = thread->round;
	wf_loop loop = wf_workload_loop(round->workload, round->reads);
	struct wf_worker *worker = &thread->worker;
	unsigned int chunk;
	u64 start, cpu_start;

	become_cpu(worker->index);
	worker->reads = round->reads;
	__atomic_fetch_add(&ready, 1, __ATOMIC_RELAXED);
	while (READ_ONCE(ready) < round->threads)
		cpu_relax();

	if (round->latency) {
		sample_latency(thread, loop);
		return NULL;
	}
	worker->work = round->work;
	cpu_start = thread_cpu_ns();
	for (start = ktime_get_ns(); (chunk = next_chunk(thread));
	     thread->ns = ktime_get_ns() - start) {
		loop(thread->object, worker, chunk);
		background_turn(worker->index, round->threads);
	}
	thread->cpu_ns = thread_cpu_ns() - cpu_start;
	return NULL;
}

struct outcome run_round(struct round round)
{
	void *object = create_or_exit(round.workload);
	u64 ns = 0, total = 0, least = U64_MAX;
	struct thread thread[BENCH_THREADS];
	unsigned int i;

	ready = 0;
	dealt = 0;
	sampled = 0;
	wf_guarded.count = 0;
	for (i = 0; i < round.threads; i++) {
		thread[i] = (struct thread){ 0, &round, object, wf_worker_of(i, round.threads) };
		errno = pthread_create(&thread[i].id, NULL, thread_main, &thread[i]);
		if (errno)
			err(1, "pthread_create");
	}
	for (i = 0; i < round.threads; i++) {
		pthread_join(thread[i].id, NULL);
		ns += thread[i].ns;
		all_cpu_ns += thread[i].cpu_ns;
		total += thread[i].worker.count;
		least = min(least, thread[i].worker.count);
		if (thread[i].worker.refused)
			errx(1, "an object refused some calls");
	}
	all_ns += ns;
	if (round.workload->in_form && !round.workload->in_form(object))
		errx(1, "an object is not in the form that was to be timed");
	round.workload->destroy(object);
	background_turn(0, 1);
	if (wf_guarded.count && wf_guarded.count != total)
		errx(1, "a lock let two threads in: %lu of %llu passages were counted",
		     wf_guarded.count, total);
	return (struct outcome){ (double)ns / total, (double)least / total };
}

void run_rounds(struct round round, const struct bench_case *c, struct outcome *ours,
		struct outcome *peer)
{
	double ns[2][ROUNDS], share[2][ROUNDS];
	unsigned int i, side;

	for (i = 0; i < ROUNDS; i++) {
		for (side = 0; side < 2; side++) {
			struct outcome outcome;

			round.workload = side ? c->peer : c->ours;
			outcome = run_round(round);
			ns[side][i] = outcome.ns;
			share[side][i] = outcome.share;
		}
	}
	*ours = (struct outcome){ quantile(ns[0], ROUNDS, 0.5), quantile(share[0], ROUNDS, 0.5) };
	*peer = (struct outcome){ quantile(ns[1], ROUNDS, 0.5), quantile(share[1], ROUNDS, 0.5) };
}
