// SPDX-License-Identifier: GPL-2.0
/* Run searches, several at a time, and print "ok" or "not ok" for each. */
#include <getopt.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fields_target.h"
#include "multi_watch.h"
#include "search.h"
#include "sites.h"

#define JOBS_MAX	1024

static const char usage[] =
"Usage: check [--seed N] [--effort X] [--jobs N] [--filter TEXT] [--weaken MUTANT]\n"
"             [--until-fault]\n"
"       check --replay 'MODE OBJECT' --seed N [--weaken MUTANT]\n"
"       check --mutants\n";

struct job {
	struct search search;
	char name[64];
	bool control;	/* it must find a fault */
	pid_t pid;
	int status;
	struct outcome *outcome;
	u8 *visited;
};

static struct {
	unsigned int seed, parallel;
	double effort;
	const char *filter, *replay, *weaken, *program;
	bool until_fault;
} options = { .seed = 1, .parallel = 1, .effort = 1, .filter = "" };

static struct job jobs[JOBS_MAX];
static unsigned int job_count;

/* Each control, and the mode that must catch it. */
static const struct {
	const char *name, *subject;
	const struct wf_type *type;
	enum mode mode;
} controls[] = {
	{ "control_racy", "counter", &control_racy, WEAK },
	{ "control_racy", "counter", &control_racy, BOUNDED },
	{ "control_racy", "counter", &control_racy, SCHEDULES },
	{ "control_racy", "counter", &control_racy, WRAPPING },
	{ "control_unordered", "counter", &control_unordered, WEAK },
	{ "control_stale", "spinlock", &control_stale, WEAK },
	{ "control_stale", "spinlock", &control_stale, BOUNDED },
	{ "control_stale", "spinlock", &control_stale, BUFFERED },
	{ "control_no_lock", "spinlock", &control_no_lock, SCHEDULES },
	{ "control_seqlock", "counter", &control_seqlock, FROZEN },
	{ "control_cas_loop", "counter", &control_cas_loop, STARVED },
	{ "control_long_pause", "counter", &control_long_pause, SCHEDULES },
};

static const struct {
	const struct lock_target *lock;
	enum mode mode;
} lock_controls[] = {
	{ &control_test_and_set, STARVED },
	{ &control_barging, SCHEDULES },
	{ &control_heedless, SCHEDULES },
	{ &control_patient, FROZEN },
	{ &control_unfair, STARVED },
	{ &control_coy, WEAK },
	{ &control_slow_unlock, FROZEN },
	{ &control_late_unlock, BUFFERED },
};

static void *shared(size_t size)
{
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	if (memory == MAP_FAILED)
		err(2, "mmap");
	return memory;
}

static void add_job(struct target target, enum mode mode, bool control)
{
	struct job *job = &jobs[job_count];
	bool named;

	snprintf(job->name, sizeof(job->name), "%s %s", mode_names[mode], target.name);
	named = options.replay ? !strcmp(job->name, options.replay) :
				 !!strstr(job->name, options.filter);
	if (!named || !mode_applies(mode, &target) || (control && options.until_fault))
		return;
	job->search = (struct search){
		target, mode, options.seed, options.replay ? 0 : options.effort,
		.shrink = !control && !options.until_fault,
	};
	job->control = control && !options.replay;
	job->outcome = shared(sizeof(*job->outcome));
	job->visited = shared(__stop_sites - __start_sites);
	assert(++job_count < JOBS_MAX);
}

static struct target real(const struct subject *subject)
{
	static const struct wf_type *const watchers[NR_TYPES] = {
		[WF_TYPE_FARRAY] = &impatient_farray,
		[WF_TYPE_MULTI] = &watched_multi,
		[WF_TYPE_PEAK] = &flagged_peak,
		[WF_TYPE_PERCPU_COUNTER] = &watched_percpu_counter,
	};

	return (struct target){ subject->name, subject, watchers[subject->create.type] };
}

static struct target watched(const struct lock_target *lock)
{
	const char *subject = lock->order == BY_PRIORITY ? "lock_priority" : "spinlock";

	return (struct target){ lock->name, subject_find(subject), &watched_lock, lock };
}

/* The f-array's renaming, passed off as made of reads and writes. */
static struct target uses_cmpxchg(void)
{
	static struct subject subject;

	subject = *subject_find("renaming");
	subject.reads_and_writes = true;
	return (struct target){ "control_cmpxchg", &subject };
}

static void add_jobs(void)
{
	struct target agreement = { agreement_subject.name, &agreement_subject, &agreement_type };
	const struct subject *twins[] = {
		twins_subject("snapshot_twins", "snapshot_stored"),
		twins_subject("snapshot_long_twins", "snapshot_long"),
		twins_subject("percpu_snapshot_twins", "percpu_snapshot"),
	};
	const struct lock_target *lock;
	const struct subject *subject;
	enum mode mode;
	unsigned int i;

	for (mode = 0; mode < MODES; mode++) {
		for (subject = subject_next(NULL); subject; subject = subject_next(subject))
			if (!subject->blocks || !subject->create.variant)
				add_job(real(subject), mode, false);
		for (subject = probe_subjects; subject->name; subject++)
			add_job((struct target){ subject->name, subject, &probe_type }, mode,
				false);
		for (subject = fields_subjects; subject->name; subject++)
			add_job((struct target){ subject->name, subject, &fields_type }, mode,
				false);
		for (subject = typed_subjects; subject->name; subject++)
			add_job((struct target){ subject->name, subject, &typed_type }, mode,
				false);
		for (i = 0; i < ARRAY_SIZE(twins); i++)
			add_job((struct target){ twins[i]->name, twins[i], &twins_type }, mode,
				false);
		add_job(agreement, mode, false);
		for (lock = lock_targets; lock->name; lock++)
			add_job(watched(lock), mode, false);
	}
	add_job(uses_cmpxchg(), SCHEDULES, true);
	for (i = 0; i < ARRAY_SIZE(lock_controls); i++)
		add_job(watched(lock_controls[i].lock), lock_controls[i].mode, true);
	for (i = 0; i < ARRAY_SIZE(controls); i++) {
		struct target control = {
			controls[i].name, subject_find(controls[i].subject), controls[i].type
		};

		add_job(control, controls[i].mode, true);
	}
	if (!job_count)
		errx(2, "no search has that name");
}

static void start(struct job *job)
{
	fflush(stdout);
	job->pid = fork();
	if (job->pid < 0)
		err(2, "fork");
	if (!job->pid) {
		/* Do not outlive a checker that is killed. */
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		site_visited = job->visited;
		search_run(&job->search, job->outcome);
	}
}

static bool found_fault(const struct job *job)
{
	return *job->outcome->fault || !job->outcome->finished;
}

/* Returns whether the job passed. */
static bool report(const struct job *job)
{
	const struct outcome *outcome = job->outcome;
	bool passed = job->control ? *outcome->fault : !found_fault(job);

	printf("%s %s%s: %lu executions", passed ? "ok" : "not ok", job->name,
	       job->control ? " is caught" : "", outcome->executions);
	if (outcome->nested)
		printf(", %lu calls nested, %lu refused", outcome->nested, outcome->refused);
	if (outcome->programs[0])
		printf(", all schedules of %u programs with 1 preemption and %u with 2",
		       outcome->programs[0], outcome->programs[1]);
	if (outcome->excused)
		printf(", %lu wrong past the wrap limit", outcome->excused);
	putchar('\n');
	if (passed || job->control)
		return passed;

	if (*outcome->fault)
		fputs(outcome->fault, stdout);
	else
		printf("  it crashed: %s\n", strsignal(WTERMSIG(job->status)));
	printf("  to replay: %s --replay '%s' --seed %u%s%s\n", options.program, job->name,
	       outcome->seed, options.weaken ? " --weaken " : "", options.weaken ?: "");
	return false;
}

static struct job *reap(void)
{
	struct job *job = jobs;
	int status;
	pid_t pid = wait(&status);

	if (pid < 0)
		return NULL;
	while (job->pid != pid)
		job++;
	job->pid = 0;
	job->status = status;
	return job;
}

/* Returns how many failed. */
static unsigned int run_jobs(void)
{
	unsigned int started = 0, running = 0, failed = 0, i;
	struct job *job;

	do {
		for (; started < job_count && running < options.parallel; running++)
			start(&jobs[started++]);
		job = reap();
		running--;
		if (job && (!options.until_fault || found_fault(job)))
			failed += !report(job);
	} while (job && !(failed && options.until_fault));

	for (i = 0; i < started; i++)
		if (jobs[i].pid)
			kill(jobs[i].pid, SIGKILL);
	while (reap())
		;
	return failed;
}

/* A mutant: start with little effort, and drop the searches that miss its site. */
static bool hunt(void)
{
	unsigned int i, kept;
	double effort;

	for (effort = 1.0 / 256; job_count && effort <= options.effort; effort *= 4) {
		for (i = 0; i < job_count; i++) {
			jobs[i].search.effort = effort;
			jobs[i].search.seed += jobs[i].outcome->executions;
			jobs[i].outcome->executions = 0;
			jobs[i].outcome->finished = false;
		}
		if (run_jobs())
			return true;
		for (i = 0, kept = 0; i < job_count; i++)
			if (effort < 1.0 / 64 || sites_weakened_visited(jobs[i].visited))
				jobs[kept++] = jobs[i];
		job_count = kept;
	}
	return false;
}

static bool result(bool passed, const char *name)
{
	printf("%s %s\n", passed ? "ok" : "not ok", name);
	return passed;
}

/* A search that never gets somewhere says nothing about it. */
static bool covered(void)
{
	u8 *visited = allocate(__stop_sites - __start_sites, 1);
	unsigned long refused = 0, excused = 0;
	unsigned int i, site;

	for (i = 0; i < job_count; i++) {
		if (jobs[i].control)
			continue;
		refused += jobs[i].outcome->refused;
		excused += jobs[i].outcome->excused;
		for (site = 0; site < __stop_sites - __start_sites; site++)
			visited[site] |= jobs[i].search.mode == WEAK && jobs[i].visited[site];
	}
	if (WRAPPING_BUILD)
		return result(excused, "some execution went wrong past the wrap limit");
	return result(refused, "some call was a fifth nesting") &
	       result(!sites_report_unvisited(visited), "every step in src/ ran on weak memory");
}

static void parse_options(int argc, char **argv)
{
	static const struct option known[] = {
		{ "effort", required_argument, NULL, 'e' },
		{ "filter", required_argument, NULL, 'f' },
		{ "jobs", required_argument, NULL, 'j' },
		{ "mutants", no_argument, NULL, 'm' },
		{ "replay", required_argument, NULL, 'r' },
		{ "seed", required_argument, NULL, 's' },
		{ "until-fault", no_argument, NULL, 'u' },
		{ "weaken", required_argument, NULL, 'w' },
		{}
	};
	char *rest = "";
	int option;

	options.program = argv[0];
	while (!*rest && (option = getopt_long(argc, argv, "", known, NULL)) != -1) {
		switch (option) {
		case 'e':
			options.effort = strtod(optarg, &rest);
			break;
		case 'f':
			options.filter = optarg;
			break;
		case 'j':
			options.parallel = strtoul(optarg, &rest, 10);
			break;
		case 'm':
			sites_list_mutants();
			exit(0);
		case 'r':
			options.replay = optarg;
			break;
		case 's':
			options.seed = strtoul(optarg, &rest, 10);
			break;
		case 'u':
			options.until_fault = true;
			break;
		case 'w':
			options.weaken = optarg;
			sites_weaken(optarg);
			break;
		default:
			rest = "?";
		}
	}
	if (*rest || optind < argc || !options.parallel || !options.seed || options.effort <= 0) {
		fputs(usage, stderr);
		exit(2);
	}
}

int main(int argc, char **argv)
{
	bool passed;

	parse_options(argc, argv);
	add_jobs();
	if (options.until_fault)
		return hunt();
	passed = !run_jobs();
	if (!options.replay && !*options.filter && options.effort >= 0.5)
		passed &= covered();
	return !passed;
}
