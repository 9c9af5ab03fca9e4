// SPDX-License-Identifier: GPL-2.0
/*
 * fuzz_ioctl SEED CALLS [FILE]: random ioctls from several threads, which destroy
 * objects and close files under each other.
 *
 * The kernel's checkers do most of the judging.  Here a bad request must fail, with an
 * errno that the manual has for it, and a good one only as another thread could make it.
 * FILE stands in for the device, as a control.
 */
#include <fcntl.h>
#include <pthread.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "request.h"

#define THREADS	4
#define FILES	2
#define OBJECTS	12	/* of a file */

#define ERR(name)	(1ULL << (name))
#define REFUSALS	(ERR(EFAULT) | ERR(EINVAL))

/* What the threads believe of an open file.  They may be out of date. */
static struct file {
	int fd;
	unsigned int openings;
	__u32 last_handle;
	struct object objects[OBJECTS];
} files[FILES];

static pthread_mutex_t beliefs = PTHREAD_MUTEX_INITIALIZER;
static const char *path = DEVICE_PATH;
static long calls_left;
static unsigned long faults, outcomes[64], ran[NR_TYPES];

static unsigned long count(unsigned long *counter)
{
	return __atomic_add_fetch(counter, 1, __ATOMIC_RELAXED);
}

static struct file recall(struct file *file)
{
	struct file copy;

	pthread_mutex_lock(&beliefs);
	copy = *file;
	pthread_mutex_unlock(&beliefs);
	return copy;
}

/* @if_good and @if_bad are the errnos that such a request may get.  Returns the errno. */
static int call(struct request *request, struct file *file, const struct file *belief,
		unsigned long command, void *arg, __u64 if_good, __u64 if_bad)
{
	static const char *const promises[] = { "good", "scrambled", "bad" };
	int err = -device_ioctl(belief->fd, command, request_address(request, arg));
	__u64 allowed = if_good;

	/* In another file the same handles name other objects. */
	if (recall(file).openings != belief->openings)
		request_doubt(request, UNKNOWN);
	allowed |= request->promise != BAD ? ERR(0) : 0;
	allowed |= request->promise != GOOD ? if_bad : 0;
	count(&outcomes[err % 64]);
	if ((err >= 64 || !(allowed & ERR(err))) && count(&faults) <= 10)
		printf("# command %#lx, which was %s, gave %s\n", command,
		       promises[request->promise], status_name(-err));
	return err;
}

static void destroy(struct request *request, struct file *file, const struct file *belief,
		    __u32 handle)
{
	request->promise = GOOD;
	request->destroy = (struct wf_ioc_destroy){ handle };
	request_scramble(request, &request->destroy, sizeof(request->destroy));
	if (request->destroy.reserved)
		request_doubt(request, BAD);
	call(request, file, belief, WF_IOC_DESTROY, &request->destroy, ERR(ENOENT), REFUSALS);
}

/* A new object takes the place of another, which is destroyed under its users. */
static void create(struct request *request, struct file *file, const struct file *belief)
{
	struct object *slot = &file->objects[random_below(&request->random, OBJECTS)];
	struct object *object = &request->object;
	__u32 old = 0;

	draw_create(request);
	if (call(request, file, belief, WF_IOC_CREATE, &object->create, ERR(ENOSPC),
		 REFUSALS | ERR(E2BIG)))
		return;
	if (request->promise != GOOD)
		object->indices = 0;

	pthread_mutex_lock(&beliefs);
	if (file->last_handle < object->create.handle)
		file->last_handle = object->create.handle;
	if (file->openings == belief->openings) {
		old = slot->create.handle;
		*slot = *object;
	}
	pthread_mutex_unlock(&beliefs);
	if (old)
		destroy(request, file, belief, old);
}

static void batch(struct request *request, struct file *file, const struct file *belief)
{
	struct object objects[OBJECTS];
	unsigned int i, j, known = 0;

	for (i = 0; i < OBJECTS; i++)
		if (belief->objects[i].create.handle)
			objects[known++] = belief->objects[i];
	if (!known) {
		create(request, file, belief);
		return;
	}
	/* Half of the batches go to one object, so that threads meet inside it. */
	draw_batch(request, objects, one_in(request, 2) ? known : 1);
	if (call(request, file, belief, WF_IOC_BATCH, &request->batch, ERR(ENOENT),
		 REFUSALS | ERR(E2BIG)) || request->promise != GOOD)
		return;
	for (i = 0; i < request->batch.count; i++)
		for (j = 0; j < known; j++)
			if (request->ops[i].handle == objects[j].create.handle &&
			    request->ops[i].status >= 0)
				count(&ran[objects[j].create.type]);
}

static int open_file(void)
{
	int fd = open(path, O_RDWR);

	if (fd < 0)
		err(2, "%s", path);
	return fd;
}

/* The old file closes when the last ioctl in it ends. */
static void reopen(struct file *file)
{
	int fd = open_file();

	pthread_mutex_lock(&beliefs);
	file->openings++;
	memset(file->objects, 0, sizeof(file->objects));
	if (dup2(fd, file->fd) < 0)
		err(2, "dup2");
	pthread_mutex_unlock(&beliefs);
	close(fd);
}

static void unknown_command(struct request *request, struct file *file, const struct file *belief)
{
	unsigned long command = _IOC(random_below(&request->random, 4), WF_IOC_MAGIC,
				     0x9e + random_below(&request->random, 8),
				     1 + 2 * random_below(&request->random, 64));

	request_doubt(request, BAD);
	call(request, file, belief, command, request->data, 0, ERR(ENOTTY));
}

static void *fuzz(void *arg)
{
	struct request *request = arg;
	long left;

	while ((left = __atomic_sub_fetch(&calls_left, 1, __ATOMIC_RELAXED)) >= 0) {
		struct file *file = &files[one_in(request, FILES)], belief = recall(file);
		unsigned int choice = random_below(&request->random, 100);

		if (left && left % 100000 == 0)
			printf("# %ld to go\n", left);
		request->promise = GOOD;
		if (one_in(request, 200))
			reopen(file);
		if (choice < 80)
			batch(request, file, &belief);
		else if (choice < 95)
			create(request, file, &belief);
		else if (choice < 96)
			destroy(request, file, &belief, belief.objects[0].create.handle);
		else if (choice < 98)
			unknown_command(request, file, &belief);
		else
			call(request, file, &belief, WF_IOC_INFO, &request->info, 0, ERR(EFAULT));
	}
	return NULL;
}

static bool can_be_emptied(const struct file *file)
{
	struct wf_ioc_info info;
	__u32 handle;

	for (handle = 1; handle <= file->last_handle; handle++)
		device_destroy(file->fd, handle);
	return !device_ioctl(file->fd, WF_IOC_INFO, &info) && !info.objects && !info.bytes;
}

static bool reached_everything(void)
{
	static const int wanted[] = { 0, ENOTTY, EFAULT, EINVAL, ENOENT, E2BIG, ENOSPC };
	bool all = true;
	unsigned int i;

	putchar('#');
	for (i = 0; i < ARRAY_SIZE(wanted); i++) {
		printf(" %s=%lu", status_name(-wanted[i]), outcomes[wanted[i]]);
		all &= !!outcomes[wanted[i]];
	}
	printf(" closes=%u\n", files[0].openings + files[1].openings);
	for_each_type(i)
		all &= !!ran[i];
	return all;
}

static bool report(bool passed, const char *name)
{
	printf("%s %s\n", passed ? "ok" : "not ok", name);
	return passed;
}

int main(int argc, char **argv)
{
	pthread_t threads[THREADS];
	unsigned int i;
	bool passed;
	__u64 seed;

	if (argc < 3 || argc > 4)
		errx(2, "usage: fuzz_ioctl SEED CALLS [FILE]");
	seed = strtoull(argv[1], NULL, 0);
	calls_left = atol(argv[2]);
	path = argv[3] ?: path;
	setlinebuf(stdout);
	printf("# %ld random ioctls from seed %llu\n", calls_left, seed);

	for (i = 0; i < FILES; i++)
		files[i].fd = open_file();
	for (i = 0; i < THREADS; i++)
		if (pthread_create(&threads[i], NULL, fuzz, request_new(seed * THREADS + i)))
			errx(2, "cannot start a thread");
	for (i = 0; i < THREADS; i++)
		pthread_join(threads[i], NULL);

	passed = report(!faults, "random ioctls get the errors that they should");
	passed &= report(reached_everything(), "random ioctls reach every type and every error");
	passed &= report(can_be_emptied(&files[0]) && can_be_emptied(&files[1]),
			 "random ioctls leave no memory charged");
	return !passed;
}
