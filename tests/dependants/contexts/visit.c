// SPDX-License-Identifier: GPL-2.0
/* Arming the stages, visiting the objects from them, and the audit.  stages.h has an overview. */
#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/string.h>

#include "stages.h"

static const char *const names[STAGES] = {
	[CPU_LEAVING]		= "cpu_leaving",
	[CPU_DYING]		= "cpu_dying",
	[CPU_FLUSHED]		= "cpu_flushed",
	[CPU_LAST_PROBE]	= "cpu_last_probe",
	[CPU_GONE]		= "cpu_gone",
	[CPU_PREPARING]		= "cpu_preparing",
	[CPU_FIRST_PROBE]	= "cpu_first_probe",
	[CPU_STARTING]		= "cpu_starting",
	[CPU_STARTED]		= "cpu_started",
	[CPU_JOINING]		= "cpu_joining",
	[TRACED_ONLINE]		= "traced_online",
	[TRACED_OFFLINE]	= "traced_offline",
	[TRACED_UNWATCHED]	= "traced_unwatched",
	[SLEEP_NOTIFIED]	= "sleep_notified",
	[SLEEP_SUSPENDING]	= "sleep_suspending",
	[SLEEP_RESUMING]	= "sleep_resuming",
	[SLEEP_ENDED]		= "sleep_ended",
	[FINAL_REBOOT]		= "final_reboot",
	[FINAL_SHUTDOWN]	= "final_shutdown",
	[FINAL_PANIC]		= "final_panic",
};

static unsigned long visited_stages;
static atomic_t visitors;
static struct task_struct *rival;

void visit(enum stage stage)
{
	/* Pairs with the barrier in disarm().  RCU would not wait for every stage. */
	atomic_inc_return(&visitors);
	if (is_armed(stage)) {
		bool first = !test_and_set_bit(stage, &visited_stages);

		counters_use(stage, first);
		objects_use(first);
	}
	atomic_dec_return(&visitors);
}

int audit(char *text, size_t size)
{
	unsigned int stage;
	int length = 0;

	for_each_set_bit(stage, &visited_stages, STAGES) {
		counters_audit(stage);
		length += scnprintf(text + length, size - length, "%s ", names[stage]);
	}
	objects_audit();
	return length + scnprintf(text + length, size - length, "%s\n", first_fault ?: "exact");
}

/* Use the objects from another CPU, so that the stages meet contention and changes of form. */
static int compete(void *unused)
{
	unsigned int stage;

	while (!kthread_should_stop()) {
		for_each_set_bit(stage, &armed_stages, STAGES) {
			counters_compete(stage);
			objects_use(false);
			cond_resched();
		}
	}
	return 0;
}

void disarm(void)
{
	if (rival)
		kthread_stop(rival);
	rival = NULL;
	WRITE_ONCE(armed_stages, 0);
	/* Pairs with the increment in visit(). */
	smp_mb();
	while (atomic_read_acquire(&visitors))
		msleep(20);
}

static int set_armed(const char *prefix, const struct kernel_param *param)
{
	unsigned int stage;

	disarm();
	visited_stages = 0;
	objects_rearm();
	for (stage = 0; stage < STAGES; stage++)
		if (!strncmp(names[stage], prefix, strcspn(prefix, "\n")))
			set_bit(stage, &armed_stages);
	return armed_stages ? 0 : -EINVAL;
}

module_param_call(arm, set_armed, NULL, NULL, 0200);
MODULE_PARM_DESC(arm, "Arm the stages whose names begin so");

static int set_rival(const char *unused, const struct kernel_param *param)
{
	struct task_struct *thread;

	if (rival || !armed_stages)
		return -EINVAL;
	thread = kthread_run(compete, NULL, "rival");
	if (!IS_ERR(thread))
		rival = thread;
	return PTR_ERR_OR_ZERO(thread);
}

module_param_call(rival, set_rival, NULL, NULL, 0200);
MODULE_PARM_DESC(rival, "Start a thread that uses the objects until the audit");

static int get_audit(char *text, const struct kernel_param *param)
{
	disarm();
	return audit(text, PAGE_SIZE);
}

module_param_call(audit, NULL, get_audit, NULL, 0400);
MODULE_PARM_DESC(audit, "Disarm, and list the stages that were visited, then \"exact\" or a fault");
