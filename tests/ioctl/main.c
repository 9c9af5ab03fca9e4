// SPDX-License-Identifier: GPL-2.0
/* ioctl_test GROUP...: test /dev/waitfree, one result a line. */
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "ioctl_test.h"

static const struct wf_ioc_term sum_of_two[] = { {}, {}, { WF_FUNCTION_ADD, 2 } };

struct wf_ioc_create examples[] = {
	[WF_TYPE_LLSC]		= { WF_TYPE_LLSC },
	[WF_TYPE_LLSC_WIDE]	= { WF_TYPE_LLSC_WIDE, .size = 2 },
	[WF_TYPE_COUNTER]	= { WF_TYPE_COUNTER },
	[WF_TYPE_FARRAY]	= { WF_TYPE_FARRAY, .size = 2 },
	[WF_TYPE_FORMULA]	= { WF_TYPE_FORMULA, .size = 3 },
	[WF_TYPE_SNAPSHOT]	= { WF_TYPE_SNAPSHOT, .size = 2 },
	[WF_TYPE_PQ]		= { WF_TYPE_PQ, .size = 2 },
	[WF_TYPE_RENAMING]	= { WF_TYPE_RENAMING, .size = 2 },
	[WF_TYPE_SPINLOCK]	= { WF_TYPE_SPINLOCK },
	[WF_TYPE_HEAP]		= { WF_TYPE_HEAP, .size = 2 },
	[WF_TYPE_SPLITTER]	= { WF_TYPE_SPLITTER, .size = 2 },
	[WF_TYPE_RENAME]	= { WF_TYPE_RENAME, .size = 2 },
	[WF_TYPE_GATHER]	= { WF_TYPE_GATHER, .size = 2 },
	[WF_TYPE_ACTIVE_SET]	= { WF_TYPE_ACTIVE_SET, .size = 2 },
	[WF_TYPE_COLLECT]	= { WF_TYPE_COLLECT, .size = 2 },
	[WF_TYPE_CONTENT_SNAPSHOT] = { WF_TYPE_CONTENT_SNAPSHOT, .size = 2 },
	[WF_TYPE_ADAPTIVE_SNAPSHOT] = { WF_TYPE_ADAPTIVE_SNAPSHOT, .size = 2 },
	[WF_TYPE_IMMEDIATE]	= { WF_TYPE_IMMEDIATE, .size = 2, .capacity = 2 },
	[WF_TYPE_MULTI]		= { WF_TYPE_MULTI, .size = 2 },
	[WF_TYPE_SHARDED_COUNTER] = { WF_TYPE_SHARDED_COUNTER },
	[WF_TYPE_WORKLOAD]	= { WF_TYPE_WORKLOAD, .size = 1 },
};

static unsigned int faults;

void expect(long long actual, long long expected, const char *what, const char *file, int line)
{
	if (actual != expected && __atomic_fetch_add(&faults, 1, __ATOMIC_RELAXED) < 10)
		printf("# %s:%d: %s is %lld, not %lld\n", file, line, what, actual, expected);
}

/* Returns a handle or a negative errno. */
int try_create(int fd, struct wf_ioc_create args)
{
	return device_ioctl(fd, WF_IOC_CREATE, &args) ?: (int)args.handle;
}

__u32 create(int fd, enum wf_ioc_type type)
{
	int handle = try_create(fd, examples[type]);

	EXPECT(handle > 0, 1);
	return handle;
}

__u64 read_counter(int fd, __u32 handle)
{
	struct wf_ioc_op op = { handle, WF_OP_READ };

	EXPECT(device_run(fd, &op, 1, NULL, 0, 0), 0);
	return op.result;
}

struct wf_ioc_info info(int fd)
{
	struct wf_ioc_info answer = {};

	EXPECT(device_ioctl(fd, WF_IOC_INFO, &answer), 0);
	return answer;
}

/* Returns 0 or a negative errno. */
int write_file(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY);
	int err = fd < 0 || write(fd, text, strlen(text)) < 0 ? -errno : 0;

	if (fd >= 0)
		close(fd);
	return err;
}

static const struct test *group_called(const char *name)
{
	static const struct {
		const char *name;
		const struct test *tests;
	} groups[] = {
		{ "input", input_tests }, { "life", life_tests }, { "signal", signal_tests },
		{ "suspend", suspend_tests }, { "allocation", allocation_tests },
		{ "memory", memory_tests }, { "shortage", shortage_tests },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(groups); i++)
		if (!strcmp(name, groups[i].name))
			return groups[i].tests;
	errx(2, "no group of tests is called %s", name);
}

static void run(const struct test *test)
{
	for (; test->name; test++) {
		int fd = device_open();

		faults = 0;
		test->run(fd);
		close(fd);
		printf("%s %s\n", faults ? "not ok" : "ok", test->name);
	}
}

int main(int argc, char **argv)
{
	/* Not a constant where a pointer has 32 bits. */
	examples[WF_TYPE_FORMULA].terms = (uintptr_t)sum_of_two;
	setlinebuf(stdout);
	if (argc < 2)
		errx(2, "usage: ioctl_test GROUP...");
	while (*++argv)
		run(group_called(*argv));
	return 0;
}
