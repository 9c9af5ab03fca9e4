/* SPDX-License-Identifier: GPL-2.0 */
/* Talking to /dev/waitfree.  Calls return 0 or a negative errno. */
#ifndef _TOOLS_DEVICE_H
#define _TOOLS_DEVICE_H

#include <linux/waitfree.h>

#define DEVICE_PATH	"/dev/waitfree"

/* Exits with advice if the device cannot be opened. */
int device_open(void);
int device_ioctl(int fd, unsigned long command, void *arg);
int device_destroy(int fd, __u32 handle);
int device_run(int fd, struct wf_ioc_op *ops, __u32 count, __u64 *data, __u32 words, __u32 flags);

#endif /* _TOOLS_DEVICE_H */
