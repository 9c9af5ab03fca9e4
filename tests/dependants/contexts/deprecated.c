// SPDX-License-Identifier: GPL-2.0
/* A control for scripts/guest.sh: queue work where Linux 7.2 and later say that we should not. */
#include <linux/module.h>
#include <linux/workqueue.h>

static void misplaced_work(struct work_struct *unused)
{
}

static DECLARE_WORK(work, misplaced_work);

static int __init deprecated_init(void)
{
	queue_work(system_unbound_wq, &work);
	flush_work(&work);
	return 0;
}
module_init(deprecated_init);

MODULE_DESCRIPTION("Queues work on a deprecated workqueue");
MODULE_LICENSE("GPL");
