// SPDX-License-Identifier: GPL-2.0
/*
 * Reads while a writer is stalled.
 *
 * A writer does nothing but write.  A timer's signal stops it wherever it is,
 * for a millisecond, as an NMI or a hypervisor might.  In each pause another
 * thread times one read.  To time as many as it could would count a read that
 * waits once, and one that does not thousands of times.
 */
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

#include "../../src/device/bench/peer_rcu.h"
#include "../../src/device/bench/peers.h"
#include "bench.h"

#define PAUSES		3000
#define PAUSE_NS	1000000
#define GAP_NS		100000	/* between pauses, and up to as much again */

/* An add takes the lock only when a CPU's count passes the batch, so these all do. */
WF_OPERATION(percpu_large_add)
{
	percpu_counter_add(object, 1 << 20);
}

/* The workload's own loop would first report a quiescent state. */
WF_OPERATION(rcu_bare_read)
{
	u64 values[WF_PEER_RCU_WORDS];

	wf_peer_rcu_scan(object, values);
}

static const struct subject {
	const char *name;
	enum wf_ioc_workload workload;
	wf_loop write, read;	/* if not its own */
} subjects[] = {
	{ "wf_counter_read", WF_WORKLOAD_COUNTER },
	{ "atomic64_read", WF_WORKLOAD_ATOMIC64 },
	{ "percpu_counter_sum", WF_WORKLOAD_PERCPU_COUNTER },
	{ "percpu_counter_sum_large", WF_WORKLOAD_PERCPU_COUNTER, percpu_large_add },
	{ "wf_farray_read", WF_WORKLOAD_FARRAY },
	{ "wf_pq_findmin", WF_WORKLOAD_PQ },
	{ "locked_heap", WF_WORKLOAD_LOCKED_HEAP },
	{ "wf_snapshot_scan", WF_WORKLOAD_SNAPSHOT },
	{ "seqlock", WF_WORKLOAD_SEQLOCK },
	{ "seqcount_latch", WF_WORKLOAD_SEQ_LATCH },
	{ "rcu", WF_WORKLOAD_RCU, NULL, rcu_bare_read },
};

static struct {
	const struct subject *subject;
	const struct wf_workload *workload;
	void *object;
	timer_t timer;
	u64 random;
	bool done;
	unsigned int pauses ____cacheline_aligned;	/* odd during one */
} run;

static void set_timer(void)
{
	struct itimerspec when = { .it_value.tv_nsec = GAP_NS + random_below(&run.random, GAP_NS) };

	timer_settime(run.timer, 0, &when, NULL);
}

static void pause_writer(int signal)
{
	u64 end = ktime_get_ns() + PAUSE_NS;

	WRITE_ONCE(run.pauses, run.pauses + 1);
	while (ktime_get_ns() < end)
		cpu_relax();
	WRITE_ONCE(run.pauses, run.pauses + 1);
	if (!READ_ONCE(run.done))
		set_timer();
}

static void *writer(void *unused)
{
	struct sigevent event = { .sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGALRM };
	wf_loop write = run.subject->write ?: run.workload->write;
	struct wf_worker worker = wf_worker_of(0, 1);

	become_cpu(0);
	/* The C library has no better name for this field. */
	event._sigev_un._tid = gettid();
	if (timer_create(CLOCK_MONOTONIC, &event, &run.timer))
		err(1, "timer_create");
	write(run.object, &worker, 1);
	set_timer();
	while (!READ_ONCE(run.done))
		write(run.object, &worker, 1000);
	timer_delete(run.timer);
	return NULL;
}

static void *reader(void *arg)
{
	struct wf_worker worker = wf_worker_of(1, 2);
	wf_loop read = run.subject->read ?: run.workload->read;
	unsigned int i, pause = 0;
	double *latency = arg;
	u64 start;

	become_cpu(1);
	for (i = 0; i < PAUSES; i++) {
		smp_cond_load_acquire(&run.pauses, VAL % 2 == 0);
		/* No reads: only what a workload does between them. */
		run.workload->read(run.object, &worker, 0);
		pause = smp_cond_load_acquire(&run.pauses, VAL % 2 && VAL != pause);
		start = ktime_get_ns();
		read(run.object, &worker, 1);
		latency[i] = ktime_get_ns() - start;
	}
	WRITE_ONCE(run.done, true);
	return NULL;
}

static void run_subject(const struct subject *subject, FILE *table)
{
	double latency[PAUSES], median, tail, most;
	unsigned int i, waited = 0;
	pthread_t threads[2];

	run.subject = subject;
	run.workload = wf_find_workload(subject->workload);
	run.object = create_or_exit(run.workload);
	run.done = false;
	errno = pthread_create(&threads[0], NULL, writer, NULL) ?:
		pthread_create(&threads[1], NULL, reader, latency);
	if (errno)
		err(1, "pthread_create");
	pthread_join(threads[0], NULL);
	pthread_join(threads[1], NULL);
	run.workload->destroy(run.object);

	for (i = 0; i < PAUSES; i++)
		waited += latency[i] > PAUSE_NS / 2;
	median = quantile(latency, PAUSES, 0.5);
	tail = quantile(latency, PAUSES, 0.999);
	most = quantile(latency, PAUSES, 1);
	printf("%-25s %10.0f %10.0f %10.0f %7.1f%%\n", subject->name, median, tail, most,
	       100.0 * waited / PAUSES);
	fprintf(table, "%s\t%.0f\t%.0f\t%.0f\t%u\t%u\n", subject->name, median, tail, most, waited,
		PAUSES);
}

void report_stall(void)
{
	unsigned int i;
	FILE *table;

	printf("\nA read while its writer is paused for 1 ms\n%-25s %10s %10s %10s %8s\n", "",
	       "median ns", "99.9% ns", "most ns", "waited");
	if (host_cpus() < 2) {
		puts("not run: too few CPUs");
		return;
	}
	table = open_table(directory, "bench-stall.tsv",
			   "read\tmedian_ns\ttail_ns\tmost_ns\twaited\treads\n");
	signal(SIGALRM, pause_writer);
	for (i = 0; i < ARRAY_SIZE(subjects); i++)
		run_subject(&subjects[i], table);
	close_table(table);
}
