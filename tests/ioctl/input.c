// SPDX-License-Identifier: GPL-2.0
/* Bad input gets its errno and changes nothing. */
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "ioctl_test.h"

#define NOWHERE	((void *)8)

static void *read_only_copy(const void *from, size_t size)
{
	void *copy = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	memcpy(copy, from, size);
	EXPECT(mprotect(copy, size, PROT_READ), 0);
	return copy;
}

static void commands(int fd)
{
	static const unsigned long known[] = {
		WF_IOC_INFO, WF_IOC_CREATE, WF_IOC_DESTROY, WF_IOC_BATCH, WF_IOC_FOOTPRINT,
		WF_IOC_NAME, WF_IOC_LIST, WF_IOC_TOTALS,
	};
	char buffer[256] = {};
	unsigned int i;

	EXPECT(device_ioctl(fd, _IO(WF_IOC_MAGIC, 0), buffer), -ENOTTY);
	for (i = 0; i < ARRAY_SIZE(known); i++) {
		EXPECT(device_ioctl(fd, known[i] + (8 << _IOC_SIZESHIFT), buffer), -ENOTTY);
		EXPECT(device_ioctl(fd, known[i], NOWHERE), -EFAULT);
	}
	EXPECT(read(fd, buffer, 1), -1);
}

static void refused(int fd, struct wf_ioc_footprint args, int err)
{
	EXPECT(try_create(fd, args.create), err);
	EXPECT(device_ioctl(fd, WF_IOC_FOOTPRINT, &args), err);
}

#define CREATE(type_, field, value, err)			\
do {								\
	struct wf_ioc_footprint args = { examples[type_] };	\
								\
	args.create.field = (value);				\
	refused(fd, args, err);					\
} while (0)

static void bad_creates(int fd)
{
	static const struct wf_ioc_term no_function[] = { {}, {}, { WF_FUNCTION_MAX + 1, 2 } };
	static const struct wf_ioc_term no_tree[] = { {}, {}, { WF_FUNCTION_ADD, 3 } };
	unsigned int type, i;

	for (type = 0; type <= NR_TYPES; type++)
		if (type == NR_TYPES || !all_types[type].model)
			CREATE(0, type, type, -EINVAL);
	for_each_type(type) {
		for (i = 0; i < ARRAY_SIZE(examples[type].reserved); i++)
			CREATE(type, reserved[i], 1, -EINVAL);
		CREATE(type, variant, 0x7fff, -EINVAL);
		CREATE(type, size, UINT32_MAX, examples[type].size ? -E2BIG : -EINVAL);
		if (examples[type].size)
			CREATE(type, size, 0, -EINVAL);
		CREATE(type, terms, 8, type == WF_TYPE_FORMULA ? -EFAULT : -EINVAL);
		EXPECT(device_ioctl(fd, WF_IOC_CREATE,
				    read_only_copy(&examples[type], sizeof(*examples))), -EFAULT);
	}
	CREATE(WF_TYPE_COUNTER, initial, 1, -EINVAL);
	CREATE(WF_TYPE_COUNTER, callers, 1, -EINVAL);
	CREATE(WF_TYPE_HEAP, callers, 1, -EINVAL);
	CREATE(WF_TYPE_COUNTER, capacity, 1, -EINVAL);
	CREATE(WF_TYPE_IMMEDIATE, capacity, 0, -EINVAL);
	CREATE(WF_TYPE_COUNTER, phi, WF_FETCH_STORE, -EINVAL);
	CREATE(WF_TYPE_SPINLOCK, phi, WF_FETCH_CYCLE + 1, -EINVAL);
	CREATE(WF_TYPE_SPINLOCK, variant, WF_KIND_ADAPTIVE + 1, -EINVAL);
	CREATE(WF_TYPE_FORMULA, terms, (uintptr_t)no_function, -EINVAL);
	CREATE(WF_TYPE_FORMULA, terms, (uintptr_t)no_tree, -EINVAL);
	EXPECT(info(fd).objects, 0);
	EXPECT(info(fd).bytes, 0);
}

static void bad_handles(int fd)
{
	struct wf_ioc_destroy reserved = { create(fd, WF_TYPE_COUNTER), 1 };
	struct wf_ioc_op op = { reserved.handle, WF_OP_READ };
	int other = device_open();

	EXPECT(device_ioctl(fd, WF_IOC_DESTROY, &reserved), -EINVAL);
	EXPECT(device_destroy(fd, 0), -ENOENT);
	EXPECT(device_destroy(fd, UINT32_MAX), -ENOENT);
	EXPECT(device_destroy(other, op.handle), -ENOENT);
	EXPECT(device_run(other, &op, 1, NULL, 0, 0), -ENOENT);
	close(other);

	EXPECT(device_destroy(fd, op.handle), 0);
	create(fd, WF_TYPE_COUNTER);
	EXPECT(device_destroy(fd, op.handle), -ENOENT);
	EXPECT(device_run(fd, &op, 1, NULL, 0, 0), -ENOENT);
}

/* Each is the second of three, and the good ones around it must not run. */
static void bad_operations(int fd)
{
	__u32 counter = create(fd, WF_TYPE_COUNTER), snapshot = create(fd, WF_TYPE_SNAPSHOT);
	const struct wf_ioc_op add = { counter, WF_OP_ADD, .value = 1 }, bad[] = {
		{ 0, WF_OP_READ },
		{ counter, 0 },
		{ counter, WF_OP_INSERT },
		{ counter, WF_OP_RUN + 1 },
		{ counter, UINT32_MAX },
		{ counter, WF_OP_ADD, .reserved = 1 },
		{ counter, WF_OP_ADD, .index = 1 },
		{ counter, WF_OP_ADD, .data = 1 },
		{ counter, WF_OP_ADD, .expected = 1 },
		{ counter, WF_OP_READ, .value = 1 },
		{ snapshot, WF_OP_WRITE, .index = 2 },
		{ snapshot, WF_OP_READ, .data = 2 },
		{ snapshot, WF_OP_READ, .data = UINT32_MAX },
		{ create(fd, WF_TYPE_LLSC), WF_OP_LL, .index = WF_IOC_LINKS },
		{ create(fd, WF_TYPE_LLSC_WIDE), WF_OP_SC, .data = 2 },
		{ create(fd, WF_TYPE_FARRAY), WF_OP_CAS, .index = 2 },
		{ create(fd, WF_TYPE_FORMULA), WF_OP_WRITE, .index = 2 },
		{ create(fd, WF_TYPE_PQ), WF_OP_INSERT, .index = 2 },
		{ create(fd, WF_TYPE_RENAMING), WF_OP_RELEASE, .index = 2 },
		{ create(fd, WF_TYPE_SPINLOCK), WF_OP_LOCK, .index = WF_LOCK_IRQSAVE + 1 },
	};
	struct wf_ioc_op scan = { snapshot, WF_OP_READ };
	__u64 data[3] = {};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(bad); i++) {
		struct wf_ioc_op ops[] = { add, bad[i], add };
		struct wf_ioc_batch batch = { (uintptr_t)ops, (uintptr_t)data, 3, 3 };

		EXPECT(device_ioctl(fd, WF_IOC_BATCH, &batch), i ? -EINVAL : -ENOENT);
		EXPECT(batch.refused, 1);
	}
	EXPECT(device_run(fd, &scan, 1, data, 1, 0), -EINVAL);
	EXPECT(read_counter(fd, counter), 0);
}

static void bad_batches(int fd)
{
	struct wf_ioc_op add = { create(fd, WF_TYPE_COUNTER), WF_OP_ADD, .value = 1 };
	struct wf_ioc_batch batch = { (uintptr_t)&add, .count = 1 };
	__u64 word = 0;
	unsigned int i;

	EXPECT(device_run(fd, NULL, 0, NULL, 0, 0), 0);
	EXPECT(device_run(fd, &add, 1, NULL, 0, WF_BATCH_STAMP << 1), -EINVAL);
	EXPECT(device_run(fd, &add, WF_IOC_OPS_MAX + 1, NULL, 0, 0), -E2BIG);
	EXPECT(device_run(fd, &add, 1, &word, WF_IOC_DATA_MAX + 1, 0), -E2BIG);
	EXPECT(device_run(fd, NOWHERE, 1, NULL, 0, 0), -EFAULT);
	EXPECT(device_run(fd, &add, 1, NOWHERE, 1, 0), -EFAULT);
	EXPECT(device_run(fd, read_only_copy(&add, sizeof(add)), 1, NULL, 0, 0), -EFAULT);
	EXPECT(device_run(fd, &add, 1, read_only_copy(&word, sizeof(word)), 1, 0), -EFAULT);
	EXPECT(device_ioctl(fd, WF_IOC_BATCH, read_only_copy(&batch, sizeof(batch))), -EFAULT);
	for (i = 0; i < ARRAY_SIZE(batch.reserved); i++) {
		batch.reserved[i] = 1;
		EXPECT(device_ioctl(fd, WF_IOC_BATCH, &batch), -EINVAL);
		batch.reserved[i] = 0;
	}
	EXPECT(read_counter(fd, add.handle), 0);
}

/* An operation that its object turns down is a result, and the batch goes on. */
static void a_good_batch(int fd)
{
	__u32 snapshot = create(fd, WF_TYPE_SNAPSHOT);
	struct wf_ioc_op ops[] = {
		{ snapshot, WF_OP_CAS, .index = 0, .value = 4, .expected = 9, .result = 99 },
		{ snapshot, WF_OP_WRITE, .index = 1, .value = 5, .status = 99 },
		{ snapshot, WF_OP_READ, .data = 1 },
	};
	__u64 data[] = { 7, 7, 7, 7 }, before = seconds_now() * 1e9 - 1000;
	unsigned int i;

	EXPECT(device_run(fd, ops, 3, data, 4, WF_BATCH_STAMP), 0);
	EXPECT(ops[0].status, -EAGAIN);
	EXPECT(ops[0].result, 0);
	EXPECT(ops[1].status, 0);
	EXPECT(memcmp(data, (__u64 []){ 7, 0, 5, 7 }, sizeof(data)), 0);
	for (i = 0; i < ARRAY_SIZE(ops); before = ops[i++].end)
		EXPECT(before <= ops[i].start && ops[i].start <= ops[i].end, 1);

	EXPECT(device_run(fd, ops, 3, data, 4, 0), 0);
	EXPECT(ops[2].start | ops[2].end, 0);
}

static void workloads(int fd)
{
	__u32 handle = create(fd, WF_TYPE_WORKLOAD);
	struct wf_ioc_create bad = { WF_TYPE_WORKLOAD, WF_WORKLOAD_ADD_BATCH_PEER + 1, 1 };
	struct wf_ioc_op ops[] = {
		{ handle, WF_OP_RUN, .value = WF_IOC_RUN_MAX },
		{ handle, WF_OP_RUN, .value = WF_IOC_RUN_MAX + 1 },
		{ handle, WF_OP_RUN, .value = 1, .expected = 101 },
		{ handle, WF_OP_RUN, .value = 7, .expected = 50 },
	};

	EXPECT(device_run(fd, ops, ARRAY_SIZE(ops), NULL, 0, 0), 0);
	EXPECT(ops[0].status, 0);
	EXPECT(ops[1].status, -E2BIG);
	EXPECT(ops[2].status, -EINVAL);
	EXPECT(ops[3].result, WF_IOC_RUN_MAX + 7);
	ops[0].index = 1;
	EXPECT(device_run(fd, ops, 1, NULL, 0, 0), -EINVAL);

	EXPECT(try_create(fd, bad), -EINVAL);
	bad.variant = WF_WORKLOAD_PQ;
	bad.size = 0;
	EXPECT(try_create(fd, bad), -EINVAL);
	bad.size = info(fd).cpus + 1;
	EXPECT(try_create(fd, bad), -E2BIG);
}

static void names(int fd)
{
	struct wf_ioc_name name = { create(fd, WF_TYPE_LLSC_WIDE), .reserved = 1 };
	__u64 value[2] = { 1, 1 };
	struct wf_ioc_listing listing = { .room = 1, .value = (uintptr_t)value };

	stpcpy(name.name, "wide");
	EXPECT(device_ioctl(fd, WF_IOC_NAME, &name), -EINVAL);
	name.reserved = 0;
	memset(name.name, 'x', sizeof(name.name));
	EXPECT(device_ioctl(fd, WF_IOC_NAME, &name), -ENAMETOOLONG);
	stpcpy(name.name, "a b");
	EXPECT(device_ioctl(fd, WF_IOC_NAME, &name), -EINVAL);
	EXPECT(device_ioctl(fd, WF_IOC_NAME, &(struct wf_ioc_name){ .name = "a" }), -ENOENT);
	EXPECT(device_ioctl(fd, WF_IOC_LIST, &listing), -ENOENT);

	stpcpy(name.name, "wide");
	EXPECT(device_ioctl(fd, WF_IOC_NAME, &name), 0);
	EXPECT(device_ioctl(fd, WF_IOC_LIST, &listing), 0);
	EXPECT(strcmp(listing.name, "wide"), 0);
	EXPECT(listing.words, 2);
	EXPECT(value[0], 0);
	EXPECT(value[1], 1);
	listing.value = (uintptr_t)NOWHERE;
	EXPECT(device_ioctl(fd, WF_IOC_LIST, &listing), -EFAULT);
	listing.place = UINT32_MAX;
	EXPECT(device_ioctl(fd, WF_IOC_LIST, &listing), -ENOENT);
	listing.reserved = 1;
	EXPECT(device_ioctl(fd, WF_IOC_LIST, &listing), -EINVAL);
}

const struct test input_tests[] = {
	{ "unknown commands and bad pointers", commands },
	{ "bad creates", bad_creates },
	{ "bad handles", bad_handles },
	{ "a bad operation stops its whole batch", bad_operations },
	{ "bad batches", bad_batches },
	{ "a good batch", a_good_batch },
	{ "workloads", workloads },
	{ "names", names },
	{}
};
