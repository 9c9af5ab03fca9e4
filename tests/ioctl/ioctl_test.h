/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _IOCTL_TEST_H
#define _IOCTL_TEST_H

#include "fixture.h"

/* Each test has the device freshly opened. */
struct test {
	const char *name;
	void (*run)(int fd);
};

extern const struct test input_tests[], life_tests[], signal_tests[], suspend_tests[],
			 allocation_tests[], memory_tests[], shortage_tests[], busy_tests[];

#endif /* _IOCTL_TEST_H */
