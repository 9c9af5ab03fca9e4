// SPDX-License-Identifier: GPL-2.0
/* ioctl_test GROUP...: test /dev/waitfree, one result a line. */
#include <stdio.h>
#include <unistd.h>

#include "ioctl_test.h"

static const struct test *group_called(const char *name)
{
	static const struct {
		const char *name;
		const struct test *tests;
	} groups[] = {
		{ "input", input_tests }, { "life", life_tests }, { "signal", signal_tests },
		{ "suspend", suspend_tests }, { "allocation", allocation_tests },
		{ "memory", memory_tests }, { "shortage", shortage_tests }, { "busy", busy_tests },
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

		test->run(fd);
		close(fd);
		printf("%s %s\n", take_faults() ? "not ok" : "ok", test->name);
	}
}

int main(int argc, char **argv)
{
	examples_init();
	setlinebuf(stdout);
	if (argc < 2)
		errx(2, "usage: ioctl_test GROUP...");
	while (*++argv)
		run(group_called(*argv));
	return 0;
}
