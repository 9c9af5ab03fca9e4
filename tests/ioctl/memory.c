// SPDX-License-Identifier: GPL-2.0
/* What objects cost the machine.  Needs memory cgroups at CGROUPS. */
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

/* One CPU has one stock of charges that are paid for and not used. */
static void stay_on_one_cpu(void)
{
	cpu_set_t first;

	CPU_ZERO(&first);
	CPU_SET(0, &first);
	EXPECT(sched_setaffinity(0, sizeof(first), &first), 0);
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
	{}
}, shortage_tests[] = {
	{ "an object past a cgroup's limit kills nobody", past_the_cgroup },
	{ "a killed create stops taking memory", killed_in_mid_create },
	{ "objects past the machine's memory kill nobody", past_the_machine },
	{}
};
