// SPDX-License-Identifier: GPL-2.0
/* What objects cost the machine.  Needs memory cgroups at CGROUPS. */
#include <limits.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <sys/sysinfo.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ioctl_test.h"

#define CGROUPS		"/sys/fs/cgroup"
#define MIB		(1024LL * 1024)
/* A cgroup is charged 256 KiB at a time, which is 2% of this. */
#define SAMPLE		(12 * MIB)
/* Room for what no file is charged: its sparse table of handles, and the module's batches. */
#define BESIDE		(MIB / 8)
/* The kernel can sit on what kfree_rcu() was given for 5 seconds and a grace period. */
#define FREEING_SECONDS	30

/* A new one, which is not charged for what earlier tests have yet to free. */
static void enter_cgroup(void)
{
	char path[] = CGROUPS "/XXXXXX";

	if (!mkdtemp(path) || chdir(path) || write_file("cgroup.procs", "0"))
		err(1, "%s", path);
}

static long long held(void)
{
	return number_in("memory.current", "");
}

static long long kills(void)
{
	return number_in("/proc/vmstat", "oom_kill ");
}

static struct wf_ioc_create skew_heap(long long bytes)
{
	return (struct wf_ioc_create){ WF_TYPE_HEAP, WF_KIND_SKEW, bytes / 32 };
}

static void move_to(unsigned int cpu)
{
	cpu_set_t only;

	CPU_ZERO(&only);
	CPU_SET(cpu, &only);
	EXPECT(sched_setaffinity(0, sizeof(only), &only), 0);
}

/* One CPU has one stock of charges that are paid for and not used. */
static void stay_on_one_cpu(void)
{
	move_to(0);
}

static void weigh(struct wf_ioc_create args)
{
	long long before, reported = 0, real;
	int fd = device_open(), handle = 1;

	enter_cgroup();
	before = held();
	while (handle > 0 && reported < SAMPLE) {
		handle = try_create(fd, args);
		reported = info(fd).bytes;
	}
	real = held() - before;
	if (handle < 0 || llabs(reported - real) > real / 20) {
		printf("# type %u, variant %u, size %u: %d, reports %lld and holds %lld\n",
		       args.type, args.variant, args.size, handle, reported, real);
		EXPECT(reported, real);
	}
	close(fd);
}

static void memory_is_reported(int fd)
{
	const struct wf_ioc_create others[] = {
		{ WF_TYPE_MULTI, .size = 5100 },
		{ WF_TYPE_MULTI, .size = 21000 },
		{ WF_TYPE_SPINLOCK, WF_KIND_ANDERSON | WF_KIND_BARE },
		{ WF_TYPE_SPINLOCK, WF_KIND_PRIORITY },
		{ WF_TYPE_HEAP, WF_KIND_SKEW, 2 },
		{ WF_TYPE_FARRAY, WF_AGGREGATE_SPREAD, 600000 / info(fd).cpus },
	};
	unsigned int i;

	stay_on_one_cpu();
	for_each_type(i)
		weigh(examples[i]);
	for (i = 0; i < ARRAY_SIZE(others); i++)
		weigh(others[i]);
}

/* Unlike held(), this lacks the stock that each CPU builds up as it frees our memory. */
static long long kernel_held(void)
{
	return number_in("memory.stat", "kernel ");
}

/* The file must come to report what its new cgroup holds.  Returns the latter. */
static long long expect_reported(int fd, const char *what)
{
	long long real, reported = info(fd).bytes, margin = reported / 20 + BESIDE;
	unsigned int tenths = 10 * FREEING_SECONDS;

	do {
		usleep(100000);
		real = kernel_held();
	} while (llabs(reported - real) > margin && --tenths);
	printf("# %s: reports %lld and holds %lld\n", what, reported, real);
	EXPECT(llabs(reported - real) <= margin, 1);
	return real;
}

struct crowd {
	int first, count;	/* its handles are consecutive */
};

/* Create up to @most objects, and stop early only at the cap. */
static struct crowd gather(int fd, struct wf_ioc_create args, int most)
{
	struct crowd crowd = {};
	int handle = 0;

	while (crowd.count < most && (handle = try_create(fd, args)) > 0)
		crowd.first = handle - crowd.count++;
	EXPECT(handle > 0 || handle == -ENOSPC, 1);
	return crowd;
}

static void keep_one_in(int fd, struct crowd crowd, int stride)
{
	int i;

	for (i = 0; i < crowd.count; i++)
		if (i % stride)
			EXPECT(device_destroy(fd, crowd.first + i), 0);
}

static void survivors_hold_little(int fd)
{
	struct crowd crowd;

	stay_on_one_cpu();
	enter_cgroup();
	crowd = gather(fd, (struct wf_ioc_create){ WF_TYPE_SNAPSHOT, .size = 128 }, 20480);
	EXPECT(crowd.count, 20480);
	keep_one_in(fd, crowd, 512);
	EXPECT(info(fd).objects, 40);
	EXPECT(expect_reported(fd, "40 snapshots of 20,480") <= MIB, 1);
}

/* The two kinds of snapshot share the depot of a size. */
static void depot_is_charged_once(int fd)
{
	struct wf_ioc_footprint next = { { WF_TYPE_SNAPSHOT, .size = 1024 } };

	stay_on_one_cpu();
	enter_cgroup();
	EXPECT(gather(fd, next.create, 1000).count, 1000);
	EXPECT(try_create(fd, (struct wf_ioc_create){ WF_TYPE_PERCPU_SNAPSHOT, .size = 1024 }) > 0,
	       1);
	expect_reported(fd, "1,001 snapshots of 1,024 words");
	/* Its block is two pages and a bit, and its buffer a seventh of sixteen pages. */
	EXPECT(device_ioctl(fd, WF_IOC_FOOTPRINT, &next), 0);
	EXPECT(next.bytes <= (16 + 10) * 1024, 1);
}

/* Each crowd fills the cap, and leaves survivors that share no batch of buffers. */
static void cap_bounds_what_is_held(int fd)
{
	static const struct {
		struct wf_ioc_create args;
		int stride;
	} crowds[] = {
		{ { WF_TYPE_SNAPSHOT, .size = 1024 }, 128 },
		{ { WF_TYPE_SNAPSHOT, .size = 128 }, 512 },
		{ { WF_TYPE_PERCPU_SNAPSHOT, .size = 30 }, 16 },
		{ { WF_TYPE_SNAPSHOT, .size = 30 }, 7 },
		{ { WF_TYPE_SNAPSHOT, .size = 14 }, 16 },
		{ { WF_TYPE_LLSC_WIDE, .size = 8 }, 1 },
	};
	long long usual = info(fd).bytes_max, cap = 40 * MIB;
	unsigned int i;

	stay_on_one_cpu();
	enter_cgroup();
	set_cap(cap);
	for (i = 0; i < ARRAY_SIZE(crowds); i++) {
		struct crowd crowd = gather(fd, crowds[i].args, INT_MAX);

		EXPECT(crowd.count > 0, 1);
		EXPECT(expect_reported(fd, "a file at its cap") <= cap + cap / 20, 1);
		keep_one_in(fd, crowd, crowds[i].stride);
	}
	set_cap(usual);
}

static const struct wf_ioc_create largest_snapshot = { WF_TYPE_SNAPSHOT, .size = 4096 };

static long long footprint(int fd, struct wf_ioc_create args)
{
	struct wf_ioc_footprint planned = { args };

	EXPECT(device_ioctl(fd, WF_IOC_FOOTPRINT, &planned), 0);
	return planned.bytes;
}

#define RACERS	8
#define RACES	20

struct racer {
	pthread_t id;
	pthread_barrier_t *start;
	int fd, cpu;
};

static void *create_at_once(void *arg)
{
	struct racer *racer = arg;

	move_to(racer->cpu);
	pthread_barrier_wait(racer->start);
	EXPECT(try_create(racer->fd, largest_snapshot) > 0, 1);
	return NULL;
}

/* Threads of so many @files each create a snapshot of a size that has no depot. */
static void race(unsigned int files, long long first)
{
	struct racer racers[RACERS];
	pthread_barrier_t start;
	unsigned int i;

	pthread_barrier_init(&start, NULL, RACERS);
	for (i = 0; i < RACERS; i++) {
		racers[i] = (struct racer){ .start = &start, .cpu = i % get_nprocs() };
		racers[i].fd = i < files ? device_open() : racers[i % files].fd;
		EXPECT(pthread_create(&racers[i].id, NULL, create_at_once, &racers[i]), 0);
	}
	for (i = 0; i < RACERS; i++)
		pthread_join(racers[i].id, NULL);
	for (i = 0; i < files; i++) {
		int fd = racers[i].fd;
		long long others = (RACERS / files - 1) * footprint(fd, largest_snapshot);

		/* Eight snapshots leave less unused than a depot takes. */
		EXPECT((info(fd).bytes - others) / first, 1);
	}
	for (i = 0; i < files; i++)
		close(racers[i].fd);
	pthread_barrier_destroy(&start);
}

static void racers_share_a_depot(int fd)
{
	long long first = footprint(fd, largest_snapshot);
	unsigned int i;

	for (i = 0; i < RACES; i++) {
		race(1, first);
		race(RACERS, first);
	}
}

/* A CPU that changes a snapshot takes its buffer for a spare.  A batch has seven of this size. */
static void spares_are_charged(int fd)
{
	int cpu, cpus = get_nprocs();
	struct crowd crowd;

	enter_cgroup();
	crowd = gather(fd, largest_snapshot, 7 * (cpus + 1));
	for (cpu = 0; cpu < cpus; cpu++) {
		struct wf_ioc_op op = { crowd.first + 7 * (cpu + 1), WF_OP_WRITE, .value = 1 };

		move_to(cpu);
		EXPECT(device_run(fd, &op, 1, NULL, 0, 0) ?: op.status, 0);
	}
	keep_one_in(fd, crowd, crowd.count);
	expect_reported(fd, "one snapshot, and a batch for each CPU");
}

/* The caps are closer together than a batch is large, and span several batches. */
static void cap_is_never_passed(int fd)
{
	long long usual = info(fd).bytes_max, first = footprint(fd, largest_snapshot), cap;

	for (cap = first; cap < first + 2 * MIB; cap += MIB / 32) {
		set_cap(cap);
		gather(fd, largest_snapshot, INT_MAX);
		EXPECT(info(fd).objects > 0, 1);
		EXPECT((long long)info(fd).bytes <= cap, 1);
	}
	set_cap(usual);
}

/* The crowd goes within one grace period, so the last destroy finds its batches still there. */
static void last_destroy_frees_all(int fd)
{
	int other = device_open();

	enter_cgroup();
	EXPECT(gather(other, largest_snapshot, 200).count, 200);
	close(other);
	expect_reported(fd, "no snapshots");
}

static void past_the_machine(int fd)
{
	long long before = kills();
	struct sysinfo machine;
	int handle;

	EXPECT(sysinfo(&machine), 0);
	EXPECT(try_create(fd, skew_heap(machine.freeram * machine.mem_unit)), -ENOMEM);
	do
		handle = try_create(fd, (struct wf_ioc_create){ WF_TYPE_RENAMING, .size = 16000 });
	while (handle > 0);
	EXPECT(handle, -ENOMEM);
	EXPECT(kills(), before);
}

static void past_the_cgroup(int fd)
{
	long long before = kills();

	enter_cgroup();
	EXPECT(write_file("memory.max", "32M"), 0);
	EXPECT(try_create(fd, skew_heap(48 * MIB)), -ENOMEM);
	/* Each of these fits the limit, and fails only part of the way. */
	EXPECT(try_create(fd, skew_heap(20 * MIB)) > 0, 1);
	EXPECT(try_create(fd, skew_heap(20 * MIB)), -ENOMEM);
	EXPECT(try_create(fd, skew_heap(14 * MIB)), -ENOMEM);
	EXPECT(info(fd).objects, 1);
	EXPECT(write_file("memory.max", "max"), 0);
	EXPECT(kills(), before);
}

/* The child runs only while we sleep, so we see each millisecond's worth of its work. */
static void killed_in_mid_create(int fd)
{
	long long most = 0, size = 128 * MIB;
	int status = 0;
	pid_t child;

	enter_cgroup();
	stay_on_one_cpu();
	child = fork();
	if (!child)
		_exit(try_create(fd, skew_heap(size)) > 0);
	EXPECT(sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ 1 }), 0);
	while (!waitpid(child, &status, WNOHANG)) {
		long long taken = held();

		most = taken > most ? taken : most;
		if (taken > size / 32)
			kill(child, SIGKILL);
		usleep(1000);
	}
	EXPECT(sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){}), 0);
	EXPECT(WIFSIGNALED(status), 1);
	EXPECT(most < size / 2, 1);
	EXPECT(info(fd).bytes, 0);
}

const struct test memory_tests[] = {
	{ "each object holds what it reports, within 5%", memory_is_reported },
	{ "40 snapshots that are left of 20,480 hold at most 1 MiB", survivors_hold_little },
	{ "large snapshots are charged for their depot once", depot_is_charged_once },
	{ "the cap bounds what is held after crowds are thinned", cap_bounds_what_is_held },
	{ "racing first snapshots share one depot", racers_share_a_depot },
	{ "the batches that CPUs keep are charged", spares_are_charged },
	{ "no create takes a file past its cap", cap_is_never_passed },
	{ "the batches go after the last snapshot", last_destroy_frees_all },
	{}
}, shortage_tests[] = {
	{ "an object past a cgroup's limit kills nobody", past_the_cgroup },
	{ "a killed create stops taking memory", killed_in_mid_create },
	{ "objects past the machine's memory kill nobody", past_the_machine },
	{}
};
