// SPDX-License-Identifier: GPL-2.0
/* A module that is unloaded while its counters are busy. */
#include <linux/module.h>
#include <linux/sched.h>
#include <waitfree/percpu_counter.h>

#include "../src/percpu/slot.h"

static unsigned int count = 8;
module_param(count, uint, 0);
MODULE_PARM_DESC(count, "How many counters, up to 512");

static bool forget;
module_param(forget, bool, 0);
MODULE_PARM_DESC(forget, "Leave out the destroys");

static struct wf_percpu_counter counters[512];

/* In turn, so that none falls idle before the last has a slot. */
static unsigned int exercise_all(void)
{
	unsigned int i, adds, local = 0;

	for (i = 0; i < count; i++) {
		for (adds = 0; adds < 4096; adds++)
			wf_percpu_counter_inc(&counters[i]);
		local += wf_has_slot(wf_form(&counters[i]));
		cond_resched();
	}
	return local;
}

static void busy_exit(void)
{
	while (!forget && count--)
		wf_percpu_counter_destroy(&counters[count]);
}
module_exit(busy_exit);

static int __init busy_init(void)
{
	unsigned long end = jiffies + 60 * HZ;

	if (count > ARRAY_SIZE(counters))
		return -E2BIG;
	while (exercise_all() < count) {
		if (time_after(jiffies, end)) {
			busy_exit();
			return -ETIMEDOUT;
		}
	}
	return 0;
}
module_init(busy_init);

MODULE_DESCRIPTION("Make per-CPU counters busy");
MODULE_LICENSE("GPL");
