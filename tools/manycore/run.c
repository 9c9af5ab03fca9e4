// SPDX-License-Identifier: GPL-2.0
/*
 * Every CPU makes calls, with a random time of work after each.  A warm-up comes first, in which
 * objects can change form.  It and the timed part each end after a number of calls that grows
 * with the CPUs, or sooner by the model's clock.
 */
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../../src/core/depot.h"
#include "../../src/core/worker.h"
#include "../../src/device/bench/variants.h"
#include "../../src/percpu/pool.h"
#include "../lib/util.h"
#include "busiest.h"
#include "clocks.h"
#include "run.h"

extern int percpu_counter_batch;

#define WARM_NS		2e6
#define TIMED_NS	1.5e6
#define CALLS(cpus)	(20000 + 600 * (cpus))
#define HEAP_ACCESSES	50000000UL
#define PASS_NS		20000	/* at least, between two passes of the module's worker */
#define REAL_SECONDS	900	/* after which a call is taken never to return */

static struct run *run;
static const struct wf_workload *workload;
static void *object;
static struct wf_worker workers[CPUS_MAX];

static double warm_at = WARM_NS, end_at = WARM_NS + TIMED_NS, timed_ns;
static unsigned long calls_begun, calls_timed, calls_refused;

/* The module's worker */

static const struct wf_chore *chore;
static bool quiescent[CPUS_MAX];
static unsigned int quiescent_count;

int wf_worker_start(const struct wf_chore *what)
{
	chore = what;
	return 0;
}

void wf_worker_stop(void)
{
}

void wf_worker_wake(void)
{
}

/* CPU 0 makes its passes, in the warm-up.  A grace period ends when all have been between calls. */
static void between_calls(unsigned int cpu, double began)
{
	static double next_pass;

	quiescent_count += !quiescent[cpu];
	quiescent[cpu] = true;
	if (cpu || quiescent_count < run->topology.cpus || began <= next_pass || began >= warm_at)
		return;
	if (next_pass)
		chore->end();
	chore->begin();
	memset(quiescent, 0, sizeof(quiescent));
	quiescent_count = 0;
	next_pass = began + PASS_NS;
}

/*
 * On a large machine the wait-free heap makes billions of accesses in a whole run, so its @parts
 * end early.  No other workload's may: a collapse can take most of a run to set in.
 */
static bool too_costly(unsigned int parts)
{
	return run->workload == WF_WORKLOAD_WAIT_FREE_HEAP &&
	       cache_accesses > parts * HEAP_ACCESSES;
}

/* A call counts if it ends after the warm-up, so that a starved one is not lost. */
static void call_once(struct wf_worker *worker)
{
	unsigned long enough = CALLS(run->topology.cpus);
	double began = current_cpu->now;

	if (++calls_begun == enough || too_costly(1))
		warm_at = min(warm_at, began);
	worker->refused = 0;
	workload->write(object, worker, 1);
	if (current_cpu->now > warm_at) {
		cache_observer = run->busiest ? note_miss : NULL;
		timed_ns += current_cpu->now - began;
		run->worst_ns = max(run->worst_ns, current_cpu->now - began);
		calls_refused += !!worker->refused;
		if (++calls_timed == enough || too_costly(2))
			end_at = min(end_at, began);
	}
	between_calls(worker->index, began);
}

static void cpu_body(void)
{
	struct wf_worker *worker = &workers[current_cpu->id];

	host_cpu = worker->index;
	while (current_cpu->now < end_at) {
		call_once(worker);
		spend(run->work_ns ? wf_draw(worker) % (2 * run->work_ns) : 0);
	}
}

static void run_one(void)
{
	unsigned int cpu, cpus = run->topology.cpus;

	nr_cpu_ids = max(run->possible_cpus, cpus);
	host_percpu_start();
	/* What the kernel sets as the CPUs come up. */
	percpu_counter_batch = max(32U, 2 * nr_cpu_ids);
	if (wf_pool_start() || wf_depots_start())
		errx(1, "out of memory");
	workload = wf_find_workload(run->workload);
	object = workload->create();
	if (IS_ERR_OR_NULL(object))
		errx(1, "no object: %s", strerror(object ? -PTR_ERR(object) : ENOMEM));
	for (cpu = 0; cpu < cpus; cpu++)
		workers[cpu] = wf_worker_of(cpu, cpus);

	cache_start(&run->topology, workers, sizeof(workers));
	run_cpus(cpus, cpu_body);

	if (wf_guarded.count && wf_guarded.count != calls_begun)
		errx(1, "a lock let two CPUs in: %lu of %lu passages were counted",
		     wf_guarded.count, calls_begun);
	if (run->busiest)
		print_busiest(run->busiest, calls_timed);
	run->refused = (double)calls_refused / calls_timed;
	run->ns = timed_ns / calls_timed + run->work_ns;
}

static void reap(void)
{
	int status;

	if (wait(&status) > 0 && WIFSIGNALED(status))
		warnx("a run was ended by a signal: %s", strsignal(WTERMSIG(status)));
}

/* The objects' shared pools are set up once, for one number of CPUs, so each run is a process. */
void run_all(struct run *runs, unsigned int count, unsigned int jobs)
{
	size_t bytes = count * sizeof(*runs);
	unsigned int i, running = 0;
	struct run *shared;

	if (!count)
		return;
	shared = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	if (shared == MAP_FAILED)
		err(1, "mmap");
	memcpy(shared, runs, bytes);
	fflush(NULL);
	for (i = 0; i < count; i++, running++) {
		pid_t child;

		for (; running >= jobs; running--)
			reap();
		child = fork();
		if (child < 0)
			err(1, "fork");
		if (!child) {
			alarm(REAL_SECONDS);
			run = &shared[i];
			run_one();
			exit(0);
		}
	}
	while (running--)
		reap();
	memcpy(runs, shared, bytes);
	munmap(shared, bytes);
}
