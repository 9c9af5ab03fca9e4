// SPDX-License-Identifier: GPL-2.0
/* For a crash dump: a counter that stays per-CPU, and keeps its value. */
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/workqueue.h>
#include <waitfree/name.h>
#include <waitfree/percpu_counter.h>

#define ADDS	100000

static DEFINE_WF_PERCPU_COUNTER(busy);

static long add_many(void *unused)
{
	unsigned int i;

	for (i = 0; i < ADDS; i++)
		wf_percpu_counter_add(&busy, -3);
	return 0;
}

static int keep_busy(void *unused)
{
	for (;; cond_resched())
		wf_percpu_counter_add(&busy, 0);
	return 0;
}

/* It cannot be unloaded. */
static int __init frozen_init(void)
{
	unsigned int cpu;

	kthread_run(keep_busy, NULL, "keep_busy");
	for_each_online_cpu(cpu)
		work_on_cpu(cpu, add_many, NULL);
	return PTR_ERR_OR_ZERO(wf_name_create(&busy, "busy", 0));
}
module_init(frozen_init);

MODULE_DESCRIPTION("A busy counter for a crash dump");
MODULE_LICENSE("GPL");
