/* SPDX-License-Identifier: GPL-2.0 */
/* What the tests of the device are written with. */
#ifndef _IOCTL_FIXTURE_H
#define _IOCTL_FIXTURE_H

#include <errno.h>
#include <stdint.h>
#include <string.h>

#include "../../tools/lib/device.h"
#include "../../tools/lib/util.h"
#include "../../tools/model/types.h"

unsigned int take_faults(void);
void expect(long long actual, long long expected, const char *what, const char *file, int line);
#define EXPECT(actual, expected)	expect(actual, expected, #actual, __FILE__, __LINE__)

/* A well-formed request for each type, by its number; other entries are unused. */
extern struct wf_ioc_create examples[NR_TYPES];
void examples_init(void);

int try_create(int fd, struct wf_ioc_create args);
__u32 create(int fd, enum wf_ioc_type type);
__u64 read_counter(int fd, __u32 handle);
void set_cap(__u64 bytes);
struct wf_ioc_info info(int fd);
long long number_in(const char *path, const char *key);
int write_file(const char *path, const char *text);

#endif /* _IOCTL_FIXTURE_H */
