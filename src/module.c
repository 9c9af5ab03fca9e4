// SPDX-License-Identifier: GPL-2.0
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/cpumask.h>
#include <linux/module.h>
#include <waitfree/limits.h>
#include <waitfree/private/grace.h>

#include "bpf/kfuncs.h"
#include "core/depot.h"
#include "device/device.h"
#include "name/show.h"
#include "percpu/pool.h"

#define HAS_PERCPU	IS_ENABLED(CONFIG_WAITFREE_PERCPU)
#define HAS_DEPOTS	(HAS_PERCPU || IS_ENABLED(CONFIG_WAITFREE_FARRAY))

static void stop_percpu(void)
{
	if (HAS_PERCPU)
		wf_pool_stop();
}

/* Every family that makes sections has depots too. */
static int __init start_depots(void)
{
	return HAS_DEPOTS ? wf_grace_start() ?: wf_depots_start() : 0;
}

static void stop_depots(void)
{
	if (HAS_DEPOTS) {
		wf_depots_stop();
		wf_grace_stop();
	}
}

/* What the objects share.  Built in, they go on with as much as there is after a failure. */
static int __init start(void)
{
	int err = HAS_PERCPU ? wf_pool_start() : 0;

	if (err)
		return err;
	err = start_depots();
	if (!err && IS_ENABLED(CONFIG_WAITFREE_DEVICE))
		err = wf_device_register();
	if (err && __is_defined(MODULE)) {
		stop_depots();
		stop_percpu();
		return err;
	}
	if (IS_ENABLED(CONFIG_WAITFREE_NAME))
		wf_debugfs_start();
	wf_kfuncs_register();
	return err;
}

static int __init waitfree_init(void)
{
	if (nr_cpu_ids > WF_CPUS_MAX) {
		pr_err("%u possible CPUs are more than the limit of %u\n", nr_cpu_ids, WF_CPUS_MAX);
		return -E2BIG;
	}
	/* The first value of a one-word variable is in a slot of that CPU's. */
	if (!cpu_possible(0)) {
		pr_err("CPU 0 must be a possible one\n");
		return -ENODEV;
	}
	return start();
}
module_init(waitfree_init);

static void __exit waitfree_exit(void)
{
	if (IS_ENABLED(CONFIG_WAITFREE_NAME))
		wf_debugfs_stop();
	if (IS_ENABLED(CONFIG_WAITFREE_DEVICE))
		wf_device_unregister();
	stop_depots();
	stop_percpu();
}
module_exit(waitfree_exit);

MODULE_DESCRIPTION("Wait-free shared objects and local-spin locks");
MODULE_LICENSE("GPL");
/* DKMS replaces an installed module only by one with a higher version. */
MODULE_VERSION("1.2");
