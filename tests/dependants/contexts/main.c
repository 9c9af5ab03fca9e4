// SPDX-License-Identifier: GPL-2.0
/* Loading and unloading stages.ko.  stages.h has an overview. */
#include <linux/module.h>

#include "stages.h"

static int __init stages_init(void)
{
	int err;

	counters_create();
	err = objects_create() ?: hotplug_register();
	if (err) {
		objects_destroy();
		return err;
	}
	machine_register();
	return 0;
}
module_init(stages_init);

static void __exit stages_exit(void)
{
	disarm();
	machine_unregister();
	hotplug_unregister();
	objects_destroy();
	counters_destroy();
}
module_exit(stages_exit);

MODULE_DESCRIPTION("Calls waitfree from each stage of hotplug, suspend and shutdown");
MODULE_LICENSE("GPL");
