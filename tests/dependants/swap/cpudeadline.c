// SPDX-License-Identifier: GPL-2.0
/*
 * What "make kernel-swap" puts in place of kernel/sched/cpudeadline.c: a wf_pq where the kernel
 * has a heap under a lock.  kernel/sched/build_policy.c includes this file.
 *
 * The ids are CPUs.  The scheduler sets or clears a CPU only while it holds the lock of that
 * CPU's run queue, so each id has one caller at a time, though not always on the same CPU.
 * A find takes no lock.  Its answer is a hint, which a push checks under the target's lock.
 */
#include <waitfree/pq.h>

#include "cpudeadline_test.h"

/* The first call is from sched_init(), before any initcall and with interrupts off. */
int cpudl_init(struct cpudl *cpus)
{
	unsigned int order = cpudl_spoil_order(WF_PQ_GREATEST | WF_PQ_WRAPPING);

	cpus->busy = wf_pq_create_ordered(nr_cpu_ids, order, GFP_KERNEL);
	if (IS_ERR(cpus->busy))
		return PTR_ERR(cpus->busy);
	if (zalloc_cpumask_var(&cpus->free, GFP_KERNEL))
		return 0;
	wf_pq_destroy(cpus->busy);
	return -ENOMEM;
}

/* This is called from an RCU callback. */
void cpudl_cleanup(struct cpudl *cpus)
{
	wf_pq_destroy(cpus->busy);
	free_cpumask_var(cpus->free);
}

void cpudl_set(struct cpudl *cpus, int cpu, u64 deadline)
{
	int err;

	cpudl_assert_locked(cpus, cpu);
	err = wf_pq_insert(cpus->busy, cpu, deadline);
	if (!err)
		cpumask_clear_cpu(cpu, cpus->free);
	else if (err == -EEXIST)
		err = cpudl_has(CPUDL_NO_UPDATE) ? 0 : wf_pq_update(cpus->busy, cpu, deadline);
	WARN_ON_ONCE(err);
}

/* The CPU need not be in the queue. */
void cpudl_clear(struct cpudl *cpus, int cpu, bool online)
{
	int err;

	cpudl_assert_locked(cpus, cpu);
	err = cpudl_has(CPUDL_NO_DELETE) ? 0 : wf_pq_delete(cpus->busy, cpu);
	WARN_ON_ONCE(err && err != -ENOENT);
	cpumask_assign_cpu(cpu, cpus->free, online);
}

/* Where CPUs differ, keep the @targets that are fast enough for @task, or else the fastest. */
static void keep_fast_enough(struct task_struct *task, struct cpumask *targets)
{
	unsigned int cpu, fastest = cpumask_first(targets);

	if (cpumask_test_cpu(task_cpu(task), targets))
		fastest = task_cpu(task);
	for_each_cpu(cpu, targets) {
		if (arch_scale_cpu_capacity(cpu) > arch_scale_cpu_capacity(fastest))
			fastest = cpu;
		__cpumask_assign_cpu(cpu, targets, dl_task_fits_capacity(task, cpu));
	}
	__cpumask_set_cpu(fastest, targets);
}

/*
 * Whether @task could run at once on some CPU.  If so @targets has those that are free, or else
 * the one with the latest deadline.  Without @targets, only the latter is looked for.
 */
int cpudl_find(struct cpudl *cpus, struct task_struct *task, struct cpumask *targets)
{
	u64 latest;
	int cpu;

	if (targets && cpumask_and(targets, cpus->free, &task->cpus_mask)) {
		if (sched_asym_cpucap_active())
			keep_fast_enough(task, targets);
		return true;
	}
	cpu = wf_pq_first(cpus->busy, &latest);
	if (cpu < 0) {
		WARN_ON_ONCE(cpu != -ENOENT);
		return false;
	}
	if (!dl_time_before(task->dl.deadline, latest))
		return false;
	if (!cpumask_test_cpu(cpu, &task->cpus_mask) && !cpudl_has(CPUDL_NO_AFFINITY))
		return false;
	if (targets)
		__cpumask_set_cpu(cpu, targets);
	return true;
}
