// SPDX-License-Identifier: GPL-2.0
/* The parameters of waitfree.ko, through sysfs. */
#include <linux/file.h>
#include <linux/fs.h>

#include "suite.h"

struct setting {
	const char *name;
	unsigned int value;
};

static struct file *open_parameter(const char *name, int flags)
{
	char path[64];

	snprintf(path, sizeof(path), "/sys/module/waitfree/parameters/%s", name);
	return filp_open(path, flags, 0);
}

unsigned int wf_test_parameter(struct kunit *test, const char *name)
{
	struct file *file = open_parameter(name, O_RDONLY);
	unsigned int value;
	char text[16] = "";

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, file);
	kernel_read(file, text, sizeof(text) - 1, &file->f_pos);
	fput(file);
	KUNIT_ASSERT_EQ(test, kstrtouint(text, 10, &value), 0);
	return value;
}

static void apply(void *data)
{
	const struct setting *setting = data;
	struct file *file = open_parameter(setting->name, O_WRONLY);
	char text[16];

	if (WARN_ON(IS_ERR(file)))
		return;
	WARN_ON(kernel_write(file, text, sprintf(text, "%u", setting->value), &file->f_pos) < 0);
	fput(file);
}

void wf_test_set_parameter(struct kunit *test, const char *name, unsigned int value)
{
	struct setting *old = kunit_kmalloc(test, sizeof(*old), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, old);
	*old = (struct setting){ name, wf_test_parameter(test, name) };
	KUNIT_ASSERT_EQ(test, kunit_add_action(test, apply, old), 0);
	apply(&(struct setting){ name, value });
}
