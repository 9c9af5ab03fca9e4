/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What cpudeadline.c has only for the test: faults for the controls, and an audit of the queues.
 * Both are files in /sys/module/cpudl/parameters.  The measured kernel has neither.
 */
#include <linux/moduleparam.h>
#include <linux/sched/task_stack.h>
#include <linux/stop_machine.h>

enum cpudl_fault {
	CPUDL_SOUND,
	CPUDL_EARLIEST,		/* the earliest deadline comes first, in queues made from now on */
	CPUDL_NO_WRAP,		/* deadlines compare as plain numbers, likewise */
	CPUDL_NO_UPDATE,	/* a CPU keeps the deadline that it was inserted with */
	CPUDL_NO_DELETE,	/* a CPU stays in the queue when it has no deadline task */
	CPUDL_NO_AFFINITY,	/* the latest CPU is found for a task that may not use it */
};

static unsigned int cpudl_fault;

static __always_inline bool cpudl_has(enum cpudl_fault fault)
{
	return IS_ENABLED(CONFIG_PROVE_LOCKING) && READ_ONCE(cpudl_fault) == fault;
}

static unsigned int cpudl_spoil_order(unsigned int order)
{
	if (cpudl_has(CPUDL_EARLIEST))
		return order & ~WF_PQ_GREATEST;
	return cpudl_has(CPUDL_NO_WRAP) ? order & ~WF_PQ_WRAPPING : order;
}

/* The queue of probe.c is no root domain's, and has only one caller. */
static __always_inline void cpudl_assert_locked(struct cpudl *cpus, int cpu)
{
	if (IS_ENABLED(CONFIG_PROVE_LOCKING) && !object_is_on_stack(cpus))
		lockdep_assert_rq_held(cpu_rq(cpu));
}

#ifdef CONFIG_PROVE_LOCKING

struct cpudl_audit {
	unsigned int busy;	/* CPUs that have deadline tasks */
	unsigned int wrong;	/* CPUs whose run queue disagrees with their root domain's cpudl */
};

static bool cpudl_agrees_with(struct rq *rq)
{
	struct cpudl *cpus = &rq->rd->cpudl;
	bool busy = rq->dl.dl_nr_running;
	u64 latest;
	int first = wf_pq_first(cpus->busy, &latest);

	if (cpumask_test_cpu(rq->cpu, cpus->free) == busy)
		return false;
	if (first == rq->cpu)
		return busy && latest == rq->dl.earliest_dl.curr;
	return !busy || (first >= 0 && !dl_time_before(latest, rq->dl.earliest_dl.curr));
}

/* Every CPU is stopped, so no run queue is changing. */
static int cpudl_audit_stopped(void *result)
{
	struct cpudl_audit *audit = result;
	unsigned int cpu;

	for_each_cpu(cpu, cpu_active_mask) {
		audit->busy += !!cpu_rq(cpu)->dl.dl_nr_running;
		audit->wrong += !cpudl_agrees_with(cpu_rq(cpu));
	}
	return 0;
}

static int cpudl_audit_get(char *text, const struct kernel_param *param)
{
	struct cpudl_audit audit = {};
	int err = stop_machine(cpudl_audit_stopped, &audit, NULL);

	return err ?: sysfs_emit(text, "%u %u\n", audit.busy, audit.wrong);
}

static const struct kernel_param_ops cpudl_audit_ops = { .get = cpudl_audit_get };

#undef MODULE_PARAM_PREFIX
#define MODULE_PARAM_PREFIX "cpudl."
module_param_named(fault, cpudl_fault, uint, 0600);
module_param_cb(audit, &cpudl_audit_ops, NULL, 0400);

#endif /* CONFIG_PROVE_LOCKING */
