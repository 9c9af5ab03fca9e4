// SPDX-License-Identifier: GPL-2.0
/* Each allocation of a request fails in turn.  Needs CONFIG_FAULT_INJECTION. */
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "ioctl_test.h"

/* Call @request with its @nth allocation failing.  Returns 0 if it made fewer. */
static int with_failure(unsigned int nth, int (*request)(int fd, int arg), int fd, int arg,
			int *result)
{
	int control = open("/proc/thread-self/fail-nth", O_RDWR);
	char text[16] = "";
	int length = sprintf(text, "%u", nth);

	if (control < 0 || write(control, text, length) != length)
		err(1, "fail-nth");
	*result = request(fd, arg);
	EXPECT(pread(control, text, sizeof(text), 0) > 0 && write(control, "0", 1) == 1, 1);
	close(control);
	return text[0] == '0';
}

/* Some failures are made good by a fallback, but at least one must show. */
static void fail_each(int (*request)(int fd, int arg), int fd, int arg,
		      void (*check)(int fd, int arg, int result))
{
	unsigned int nth, refusals = 0;
	int result, injected = 1;

	for (nth = 1; injected; nth++) {
		injected = with_failure(nth, request, fd, arg, &result);
		if (result < 0)
			EXPECT(result, injected ? -ENOMEM : 0);
		refusals += result < 0;
		check(fd, arg, result);
	}
	EXPECT(refusals > 0, 1);
}

static int request_create(int fd, int type)
{
	return try_create(fd, examples[type]);
}

static void check_create(int fd, int type, int handle)
{
	if (handle > 0)
		EXPECT(device_destroy(fd, handle), 0);
	EXPECT(info(fd).objects, 0);
	EXPECT(info(fd).bytes, 0);
}

static void in_create(int fd)
{
	unsigned int type;

	for_each_type(type)
		fail_each(request_create, fd, type, check_create);
}

static int request_lock(int fd, int kind)
{
	return try_create(fd, (struct wf_ioc_create){ WF_TYPE_SPINLOCK, kind });
}

static void in_each_lock(int fd)
{
	unsigned int kind;

	for (kind = WF_KIND_QUEUE_CC; kind <= WF_KIND_ADAPTIVE; kind++)
		fail_each(request_lock, fd, kind | WF_KIND_BARE, check_create);
}

static int request_heap(int fd, int kind)
{
	return try_create(fd, (struct wf_ioc_create){ WF_TYPE_HEAP, kind, 2 });
}

static void in_each_heap(int fd)
{
	fail_each(request_heap, fd, WF_KIND_ARRAY_WAIT_FREE, check_create);
	fail_each(request_heap, fd, WF_KIND_SKEW, check_create);
}

static int request_workload(int fd, int workload)
{
	return try_create(fd, (struct wf_ioc_create){ WF_TYPE_WORKLOAD, workload, 1 });
}

static void in_each_workload(int fd)
{
	unsigned int workload;

	for (workload = 0; workload <= WF_WORKLOAD_ADD_BATCH_PEER; workload++)
		if (workload != 2)	/* which is not used */
			fail_each(request_workload, fd, workload, check_create);
}

static int request_add(int fd, int handle)
{
	struct wf_ioc_op add = { handle, WF_OP_ADD, .value = 1 };

	return device_run(fd, &add, 1, NULL, 0, 0);
}

static void check_add(int fd, int handle, int result)
{
	static __u64 adds;

	adds += !result;
	EXPECT(read_counter(fd, handle), adds);
}

static void in_batch(int fd)
{
	fail_each(request_add, fd, create(fd, WF_TYPE_COUNTER), check_add);
}

static int request_open(int fd, int unused)
{
	fd = open(DEVICE_PATH, O_RDWR);
	return fd < 0 ? -errno : fd;
}

static void check_open(int fd, int unused, int opened)
{
	if (opened < 0)
		return;
	create(opened, WF_TYPE_COUNTER);
	close(opened);
}

static void in_open(int fd)
{
	fail_each(request_open, fd, 0, check_open);
}

static int request_past_cap(int fd, int unused)
{
	/* At 32 bytes a key, this is twice the usual cap. */
	return try_create(fd, (struct wf_ioc_create){ WF_TYPE_HEAP, WF_KIND_SKEW, 1 << 24 });
}

/* That is what makes the refusal quick. */
static void none_past_the_cap(int fd)
{
	int result;

	EXPECT(with_failure(1, request_past_cap, fd, 0, &result), 0);
	EXPECT(result, -ENOSPC);
}

const struct test allocation_tests[] = {
	{ "each allocation fails in create", in_create },
	{ "each allocation fails in each kind of lock", in_each_lock },
	{ "each allocation fails in each kind of heap", in_each_heap },
	{ "each allocation fails in each workload", in_each_workload },
	{ "each allocation fails in a batch", in_batch },
	{ "each allocation fails in open", in_open },
	{ "nothing is allocated for an object past the cap", none_past_the_cap },
	{}
};
