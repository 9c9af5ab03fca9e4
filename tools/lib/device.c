// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <string.h>
#include <sys/ioctl.h>

#include "device.h"

int device_open(void)
{
	int fd = open(DEVICE_PATH, O_RDWR | O_CLOEXEC);

	if (fd < 0)
		errx(2, "%s: %s; %s", DEVICE_PATH, strerror(errno),
		     errno == EACCES ? "run as root" : "is waitfree.ko loaded?");
	return fd;
}

int device_ioctl(int fd, unsigned long command, void *arg)
{
	return ioctl(fd, command, arg) ? -errno : 0;
}

int device_destroy(int fd, __u32 handle)
{
	struct wf_ioc_destroy args = { .handle = handle };

	return device_ioctl(fd, WF_IOC_DESTROY, &args);
}

int device_run(int fd, struct wf_ioc_op *ops, __u32 count, __u64 *data, __u32 words, __u32 flags)
{
	struct wf_ioc_batch batch = {
		.ops = (uintptr_t)ops,
		.data = (uintptr_t)data,
		.count = count,
		.words = words,
		.flags = flags,
	};

	return device_ioctl(fd, WF_IOC_BATCH, &batch);
}
