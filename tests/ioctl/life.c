// SPDX-License-Identifier: GPL-2.0
/* The lives of objects: memory, destruction under use, death of the caller. */
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ioctl_test.h"

static void memory_is_accounted(int fd)
{
	unsigned int type, objects = 0;
	__u32 handle[NR_TYPES];

	for_each_type(type) {
		struct wf_ioc_footprint planned = { examples[type] };
		__u64 before = info(fd).bytes;

		EXPECT(device_ioctl(fd, WF_IOC_FOOTPRINT, &planned), 0);
		handle[objects++] = create(fd, type);
		EXPECT(info(fd).objects, objects);
		EXPECT(planned.bytes > 0, 1);
		EXPECT(info(fd).bytes - before, planned.bytes);
	}
	while (objects--)
		EXPECT(device_destroy(fd, handle[objects]), 0);
	EXPECT(info(fd).objects, 0);
	EXPECT(info(fd).bytes, 0);
}

static void memory_is_capped(int fd)
{
	__u32 first = create(fd, WF_TYPE_COUNTER);
	struct wf_ioc_info one = info(fd);
	int other = device_open();

	set_cap(2 * one.bytes);
	create(fd, WF_TYPE_COUNTER);
	EXPECT(try_create(fd, examples[WF_TYPE_RENAMING]), -ENOSPC);
	create(other, WF_TYPE_COUNTER);
	EXPECT(read_counter(fd, first), 0);
	EXPECT(device_destroy(fd, first), 0);
	create(fd, WF_TYPE_COUNTER);
	set_cap(1);
	EXPECT(try_create(fd, examples[WF_TYPE_RENAMING]), -ENOSPC);
	set_cap(one.bytes_max);
	close(other);
}

#define USERS	3
#define OPS	2000

struct user {
	pthread_t id;
	int fd;
	__u32 handle;
	unsigned int batches;
	int err;
	long present;	/* inserts less deletes that succeeded */
};

/* All users fight over id 0, which the device must keep to one at a time. */
static void *use_queue(void *arg)
{
	struct wf_ioc_op *ops = allocate(OPS, sizeof(*ops));
	struct user *user = arg;
	unsigned int i;

	for (i = 0; i < OPS; i++)
		ops[i] = (struct wf_ioc_op){ user->handle, i % 2 ? WF_OP_INSERT : WF_OP_DELETE };
	while (!(user->err = device_run(user->fd, ops, OPS, NULL, 0, 0))) {
		for (i = 0; i < OPS; i++)
			if (!ops[i].status)
				user->present += i % 2 ? 1 : -1;
		__atomic_add_fetch(&user->batches, 1, __ATOMIC_RELAXED);
	}
	free(ops);
	return NULL;
}

static void pull_away(int fd, int by_closing)
{
	__u32 handle = create(fd, WF_TYPE_PQ);
	struct user users[USERS], *user;
	long present = 0;

	for (user = users; user < users + USERS; user++) {
		*user = (struct user){ .fd = fd, .handle = handle };
		EXPECT(pthread_create(&user->id, NULL, use_queue, user), 0);
	}
	for (user = users; user < users + USERS; user++)
		while (__atomic_load_n(&user->batches, __ATOMIC_RELAXED) < 2)
			usleep(1000);
	EXPECT(by_closing ? close(fd) : device_destroy(fd, handle), 0);
	for (user = users; user < users + USERS; user++) {
		pthread_join(user->id, NULL);
		EXPECT(user->err, by_closing ? -EBADF : -ENOENT);
		present += user->present;
	}
	EXPECT(present == 0 || present == 1, 1);
}

static void destroy_under_use(int fd)
{
	unsigned int round;

	for (round = 0; round < 5; round++)
		pull_away(fd, 0);
	EXPECT(info(fd).bytes, 0);
}

static void close_under_use(int fd)
{
	unsigned int round;

	for (round = 0; round < 5; round++)
		pull_away(device_open(), 1);
}

/* The batch counts its rounds, takes a lock, and spends its time copying a snapshot. */
static void killed_in_mid_batch(int fd)
{
	struct wf_ioc_create large = { WF_TYPE_SNAPSHOT, .size = 4096 };
	const struct wf_ioc_op round[] = {
		{ create(fd, WF_TYPE_COUNTER), WF_OP_ADD, .value = 1 },
		{ create(fd, WF_TYPE_SPINLOCK), WF_OP_LOCK, WF_LOCK_IRQSAVE, .value = 1 },
		{ try_create(fd, large), WF_OP_FETCH_ADD, .value = 1 },
		{ round[2].handle, WF_OP_WRITE, .index = 1 },
	};
	struct wf_ioc_op *ops = allocate(WF_IOC_OPS_MAX, sizeof(*ops));
	__u64 count;
	pid_t child;
	int i;

	for (i = 0; i < WF_IOC_OPS_MAX; i++)
		ops[i] = round[i % ARRAY_SIZE(round)];
	child = fork();
	if (!child)
		_exit(device_run(fd, ops, WF_IOC_OPS_MAX, NULL, 0, 0));
	while (child > 0 && !read_counter(fd, round[0].handle) && !waitpid(child, NULL, WNOHANG))
		;
	EXPECT(child > 0 && !kill(child, SIGKILL) && waitpid(child, NULL, 0) == child, 1);

	/* It stopped early, between two operations, and holds nothing. */
	count = read_counter(fd, round[0].handle);
	EXPECT(count < WF_IOC_OPS_MAX / ARRAY_SIZE(round), 1);
	EXPECT(device_run(fd, ops, 3, NULL, 0, 0), 0);
	EXPECT(count - ops[1].result <= 1 && count - ops[2].result <= 1, 1);
	EXPECT(ops[2].result <= ops[1].result, 1);
	for (i = 0; i < 3; i++)
		EXPECT(device_destroy(fd, round[i].handle), 0);
	EXPECT(info(fd).bytes, 0);
	free(ops);
}

const struct test life_tests[] = {
	{ "memory is accounted", memory_is_accounted },
	{ "memory is capped for each file", memory_is_capped },
	{ "destroy while others operate", destroy_under_use },
	{ "close while others operate", close_under_use },
	{ "killed in mid-batch", killed_in_mid_batch },
	{}
};
