// SPDX-License-Identifier: GPL-2.0
/*
 * SCHED_DEADLINE tasks for tests/guest/swap_deadline.sh.
 *
 *   deadline SCENE CPUS [CGROUP]   play a scene on the CPUS, such as 013, and print its misses
 *   deadline storm                 run short periodic tasks until killed
 *   deadline wakeup|migration      print the instructions of one
 *
 * A scene has a round for each way to choose two of its CPUs, "home" and "latest".  In a round
 * each CPU starts a job at time 0, so that none is free.  Then a mover wakes on home, whose job
 * has an earlier deadline.  It meets its own only if it goes at once to latest, the one CPU whose
 * job can wait.  With three CPUs or more, a second mover must then find the second latest.
 *
 *	job		released	works for	due at (ms)
 *	tight		0		60		76, and up to 3 more
 *	first mover	10		60		95
 *	second mover	14		60		99
 *	second latest	0		60		180
 *	latest		0		60		200
 *
 * A mover that is placed well ends 25 ms early.  One that waits for a CPU ends 21 ms late or more.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/futex.h>
#include <signal.h>
#include <stdbool.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "program.h"

#define MS		1000000LL
#define SECOND		(1000 * MS)
#define PERIOD		(400 * MS)
#define WORK		(60 * MS)
#define FIRST_MOVE	(10 * MS)
#define SCENE_CPUS_MAX	4

struct job {
	int cpu;		/* where it sleeps until its release */
	long long release, work, due;
	cpu_set_t allowed;	/* if empty, all that its cpuset has */
	bool moves;
	/* The job's process fills in the rest. */
	bool ready;
	cpu_set_t ran_on;
	long long end;
};

static struct round {
	long long start;
	int count;
	struct job jobs[SCENE_CPUS_MAX + 3];
} *current;

static const char *cgroup;
static int cpus[SCENE_CPUS_MAX], cpu_count;
static int jobs, missed, strayed;
static long long least_slack = LLONG_MAX;

static long long clock_ns(clockid_t clock)
{
	struct timespec time;

	must(clock_gettime(clock, &time));
	return time.tv_sec * SECOND + time.tv_nsec;
}

static long long now(void)
{
	return clock_ns(CLOCK_MONOTONIC);
}

static void sleep_until(long long ns)
{
	struct timespec time = { ns / SECOND, ns % SECOND };

	errno = clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL);
	if (errno)
		err(1, "clock_nanosleep");
}

static void become_deadline_task(long long runtime, long long deadline, long long period)
{
	/* The C library has no struct sched_attr before 2.41, and the kernel's clashes with it. */
	struct {
		__u32 size, policy;
		__u64 flags;
		__u32 nice, priority;
		__u64 runtime, deadline, period;
	} attr = { sizeof(attr), SCHED_DEADLINE, 0, 0, 0, runtime, deadline, period };

	must(syscall(SYS_sched_setattr, 0, &attr, 0));
}

static void unpin(void)
{
	cpu_set_t all;

	memset(&all, 0xff, sizeof(all));
	must(sched_setaffinity(0, sizeof(all), &all));
}

static void tell_cgroup(const char *name, const char *text)
{
	char path[PATH_MAX];
	int file;

	snprintf(path, sizeof(path), "%s/%s", cgroup, name);
	file = must(open(path, O_WRONLY));
	must(write(file, text, strlen(text)));
	must(close(file));
}

/*
 * Use @ns of this task's CPU time.  Under -icount the CPUs take turns on one clock.  A nop moves
 * the clock on at almost no cost to the host, and a pause ends the turn.
 */
static void work(long long ns, cpu_set_t *ran_on)
{
	long long end = clock_ns(CLOCK_THREAD_CPUTIME_ID) + ns;

	while (clock_ns(CLOCK_THREAD_CPUTIME_ID) < end) {
		CPU_SET(sched_getcpu(), ran_on);
		for (int i = 0; i < 100; i++)
			asm volatile(".rept 400; nop; .endr");
		_mm_pause();
	}
}

static void run_job(struct job *job)
{
	if (cgroup)
		tell_cgroup("cgroup.procs", "0");
	/* The load balancer does not move a real-time task. */
	must(sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ 1 }));
	pin(job->cpu);
	if (CPU_COUNT(&job->allowed))
		must(sched_setaffinity(0, sizeof(job->allowed), &job->allowed));
	else
		unpin();
	become_deadline_task(job->work + 10 * MS, job->due - job->release, PERIOD);
	/* The kernel holds back a task that wakes in the period in which it last ran. */
	if (sched_getcpu() != job->cpu || now() + PERIOD > current->start + job->release)
		errx(1, "a job is not in its place in time");
	__atomic_store_n(&job->ready, true, __ATOMIC_RELEASE);
	sleep_until(current->start + job->release);
	work(job->work, &job->ran_on);
	job->end = now() - current->start;
	/* An exit takes locks, which is better done while no job is running. */
	sleep_until(current->start + PERIOD);
}

static struct job *add_job(int cpu, int release_ms, int due_ms)
{
	struct job *job = &current->jobs[current->count++];

	*job = (struct job){ cpu, release_ms * MS, WORK, due_ms * MS };
	return job;
}

static struct job *add_mover(int home, int release_ms)
{
	struct job *job = add_job(home, release_ms, release_ms + 85);

	job->moves = true;
	return job;
}

static void add_tight_job(int cpu)
{
	add_job(cpu, 0, 76 + cpu % SCENE_CPUS_MAX);
}

static void start_round(void)
{
	current->start = now() + 2 * PERIOD;
	for (struct job *job = current->jobs; job < current->jobs + current->count; job++) {
		pid_t child = must(fork());

		if (!child) {
			run_job(job);
			_exit(0);
		}
		/* One at a time, so that they do not push each other away. */
		while (!__atomic_load_n(&job->ready, __ATOMIC_ACQUIRE)) {
			if (now() > current->start)
				errx(1, "a job did not start");
			sleep_until(now() + 2 * MS);
		}
	}
}

static void judge(const struct job *job)
{
	cpu_set_t inside;

	jobs++;
	missed += job->end > job->due;
	if (job->moves && job->due - job->end < least_slack)
		least_slack = job->due - job->end;
	CPU_AND(&inside, &job->ran_on, &job->allowed);
	strayed += CPU_COUNT(&job->allowed) && !CPU_EQUAL(&inside, &job->ran_on);
}

static void end_round(void)
{
	for (int i = 0; i < current->count; i++)
		reap(-1);
	for (int i = 0; i < current->count; i++)
		judge(&current->jobs[i]);
	current->count = 0;
	/* The kernel gives back a dead task's bandwidth within a period. */
	sleep_until(now() + PERIOD);
}

static void add_busy_jobs(int home, int latest)
{
	bool has_second = false;

	add_job(latest, 0, 200);
	add_mover(home, FIRST_MOVE / MS);
	for (int i = 0; i < cpu_count; i++) {
		if (cpus[i] == latest)
			continue;
		if (cpus[i] == home || has_second) {
			add_tight_job(cpus[i]);
			continue;
		}
		add_job(cpus[i], 0, 180);
		add_mover(home, FIRST_MOVE / MS + 4);
		has_second = true;
	}
}

static void busy(int home, int latest)
{
	add_busy_jobs(home, latest);
	start_round();
}

/* The mover may use only home and latest.  The other CPUs had later deadlines, and are now free. */
static void affinity(int home, int latest)
{
	struct job *mover = add_mover(home, FIRST_MOVE / MS);

	CPU_SET(home, &mover->allowed);
	CPU_SET(latest, &mover->allowed);
	add_tight_job(home);
	add_job(latest, 0, 200);
	for (int i = 0; i < cpu_count; i++)
		if (cpus[i] != home && cpus[i] != latest)
			add_job(cpus[i], 0, 300)->work = 2 * MS;
	start_round();
}

/* The mover may use every CPU but latest.  So it must wait, and has the time to. */
static void forbidden(int home, int latest)
{
	struct job *mover = add_mover(home, FIRST_MOVE / MS);

	mover->due = 160 * MS;
	add_job(latest, 0, 200);
	for (int i = 0; i < cpu_count; i++) {
		if (cpus[i] != latest) {
			CPU_SET(cpus[i], &mover->allowed);
			add_tight_job(cpus[i]);
		}
	}
	start_round();
}

/*
 * The cpuset has all CPUs but the first, and gives up the one that the scene does not use after
 * the jobs have started.  So the mover asks a new queue, which was filled from the run queues.
 */
static void rebuilt(int home, int latest)
{
	char list[32];

	if (!cgroup || cpu_count != 2)
		errx(2, "this scene needs a cpuset, and two of the CPUs from 1 to 3");
	pin(0);
	tell_cgroup("cpuset.cpus", "1-3");
	busy(home, latest);
	sleep_until(current->start + MS);
	snprintf(list, sizeof(list), "%d,%d", home, latest);
	tell_cgroup("cpuset.cpus", list);
	if (now() > current->start + FIRST_MOVE)
		errx(1, "the cpuset changed too late");
}

static void play(void (*scene)(int home, int latest), const char *digits)
{
	current = (struct round *)map(1, MAP_SHARED);
	for (; *digits && cpu_count < SCENE_CPUS_MAX; digits++)
		cpus[cpu_count++] = *digits - '0';
	for (int home = 0; home < cpu_count; home++) {
		for (int latest = 0; latest < cpu_count; latest++) {
			if (home != latest) {
				scene(cpus[home], cpus[latest]);
				end_round();
			}
		}
	}
	printf("%d jobs, %d late, %d on a forbidden CPU; least slack of a mover %lld ms\n", jobs,
	       missed, strayed, least_slack / MS);
}

/* More tasks than CPUs, with periods that do not keep step.  No deadline is judged. */
static void storm(void)
{
	for (int i = 0; i < 6; i++) {
		long long period = (23 + 6 * i) * MS;
		cpu_set_t ran_on = {};

		if (must(fork()))
			continue;
		must(prctl(PR_SET_PDEATHSIG, SIGKILL));
		become_deadline_task(period / 4, period, period);
		for (;;) {
			work(period / 5, &ran_on);
			/* This sleeps until the next period. */
			sched_yield();
		}
	}
	wait(NULL);
	errx(1, "a periodic task ended");
}

/*
 * From just before one deadline task on CPU 0 wakes another and sleeps, until the other runs.
 * That last ran on CPU 0 too.  If it @migrates it goes to a free CPU, and otherwise it is pinned.
 */
static void time_wakeups(bool migrates)
{
	struct {
		int turn;
		__u64 start;
		double ticks[ROUNDS];
	} *shared = (void *)map(1, MAP_SHARED);
	pid_t child = must(fork());

	pin(0);
	become_deadline_task(50 * MS, child ? 500 * MS : SECOND, SECOND);
	for (int i = 0; child && i < ROUNDS; i++) {
		sleep_until(now() + 2 * MS);
		shared->turn = i + 1;
		shared->start = __rdtsc();
		if (must(syscall(SYS_futex, &shared->turn, FUTEX_WAKE, 1)) != 1)
			errx(1, "the other task was not asleep");
	}
	for (int i = 0; !child && i < ROUNDS; i++) {
		if (migrates)
			unpin();
		must(syscall(SYS_futex, &shared->turn, FUTEX_WAIT, i, NULL));
		shared->ticks[i] = __rdtsc() - shared->start;
		if (!!sched_getcpu() != migrates)
			errx(1, "the task woke on CPU %d", sched_getcpu());
		pin(0);
	}
	if (!child)
		_exit(0);
	reap(child);
	printf("%.0f\n", quantile(shared->ticks, ROUNDS, 0.5));
}

static const struct {
	const char *name;
	void (*scene)(int home, int latest);
} scenes[] = {
	{ "busy", busy },
	{ "affinity", affinity },
	{ "forbidden", forbidden },
	{ "rebuilt", rebuilt },
};

int main(int argc, char **argv)
{
	if (argc == 2 && !strcmp(argv[1], "storm"))
		storm();
	if (argc == 2 && (!strcmp(argv[1], "wakeup") || !strcmp(argv[1], "migration"))) {
		time_wakeups(!strcmp(argv[1], "migration"));
		return 0;
	}
	for (size_t i = 0; (argc == 3 || argc == 4) && i < ARRAY_SIZE(scenes); i++) {
		if (!strcmp(argv[1], scenes[i].name)) {
			cgroup = argv[3];
			play(scenes[i].scene, argv[2]);
			return 0;
		}
	}
	errx(2, "usage: deadline SCENE CPUS [CGROUP] | storm | wakeup | migration");
}
