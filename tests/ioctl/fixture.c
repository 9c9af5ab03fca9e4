// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "fixture.h"

struct wf_ioc_create examples[NR_TYPES];
static unsigned int faults;

void examples_init(void)
{
	unsigned int type;

	for_each_type(type) {
		examples[type] = all_types[type].model->example;
		examples[type].terms = (uintptr_t)all_types[type].model->terms;
	}
}

/* How many expectations have failed since the last call. */
unsigned int take_faults(void)
{
	return __atomic_exchange_n(&faults, 0, __ATOMIC_RELAXED);
}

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

void set_cap(__u64 bytes)
{
	char text[24];

	sprintf(text, "%llu", bytes);
	EXPECT(write_file("/sys/module/waitfree/parameters/file_bytes_max", text), 0);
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

/* The number after @key, on the first line of a file that starts with that. */
long long number_in(const char *path, const char *key)
{
	FILE *file = fopen(path, "r");
	long long number = -1;
	char line[128];

	if (!file)
		err(1, "%s", path);
	while (number < 0 && fgets(line, sizeof(line), file))
		if (!strncmp(line, key, strlen(key)))
			number = atoll(line + strlen(key));
	fclose(file);
	return number;
}
