// SPDX-License-Identifier: GPL-2.0
/* What a busy per-CPU counter costs the machine.  It takes many possible CPUs to show. */
#include <unistd.h>

#include "ioctl_test.h"

/* So many that the three pages by which the allocator's reserve can differ are 6 bytes each. */
#define COUNTERS	2048
/* So many make a counter busy. */
#define ADDS		2100
#define SLOTS		"/sys/module/waitfree/parameters/percpu_slots"
#define SPARES		16

static long long kernel_bytes(void)
{
	return 1024 * (number_in("/proc/meminfo", "Percpu:") +
		       number_in("/proc/meminfo", "SUnreclaim:"));
}

/* A workload has a counter, and adds to it without a system call for each add. */
static void keep_busy(int fd, const __u32 *handles)
{
	static struct wf_ioc_op ops[3 * COUNTERS];
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(ops); i++)
		ops[i] = (struct wf_ioc_op){ handles[i / 3], WF_OP_RUN, .value = ADDS / 3 };
	EXPECT(device_run(fd, ops, ARRAY_SIZE(ops), NULL, 0, 0), 0);
}

static void are_small(int fd)
{
	struct wf_ioc_create args = { WF_TYPE_WORKLOAD, WF_WORKLOAD_WF_PERCPU_COUNTER, 1 };
	double each, end = seconds_now() + 120;
	long long before, slots = 0;
	__u32 handles[COUNTERS];
	unsigned int i;

	EXPECT(write_file(SLOTS "_max", "4096"), 0);
	for (i = 0; i < COUNTERS; i++)
		handles[i] = try_create(fd, args);
	before = kernel_bytes();
	for (; slots < COUNTERS && seconds_now() < end; slots = number_in(SLOTS, "") - SPARES)
		keep_busy(fd, handles);
	each = (double)(kernel_bytes() - before) / slots / info(fd).cpus;
	printf("# %lld busy counters take %.1f bytes each for each of %u CPUs\n", slots, each,
	       info(fd).cpus);
	EXPECT(slots >= COUNTERS, 1);
	EXPECT(each <= 64, 1);

	while (number_in(SLOTS, "") > SPARES && seconds_now() < end + 60)
		usleep(100000);
	EXPECT(number_in(SLOTS, ""), SPARES);
}

const struct test busy_tests[] = {
	{ "a busy counter takes up to 64 bytes a CPU, until it is idle", are_small },
	{}
};
