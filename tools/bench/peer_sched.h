/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the kernel's kernel/sched/cpudeadline.c needs beyond peer_kernel.h.  It
 * takes each id for a CPU.  They are all alike, busy and open to every task, so
 * no mask costs it anything.
 */
#ifndef _BENCH_PEER_SCHED_H
#define _BENCH_PEER_SCHED_H

#include "../../src/device/bench/worker.h"

#define nr_cpu_ids			wf_workload_ids()

struct cpumask {};
typedef struct cpumask *cpumask_var_t;

struct task_struct {
	struct sched_dl_entity {
		u64 deadline;
	} dl;
	struct cpumask cpus_mask;
};

#define dl_time_before(a, b)		((s64)((a) - (b)) < 0)
#define kcalloc				kvcalloc
#define kfree				kvfree
#define cpu_present(cpu)		true
#define task_cpu(p)			0
#define sched_asym_cpucap_active()	false
#define dl_task_fits_capacity(p, cpu)	true
#define arch_scale_cpu_capacity(cpu)	1
#define zalloc_cpumask_var(mask, gfp)	true
#define cpumask_and(to, a, b)		false
#define cpumask_empty(mask)		true
#define cpumask_test_cpu(cpu, mask)	true
#define for_each_cpu(cpu, mask)		for_each_possible_cpu(cpu)
#define free_cpumask_var		do_trace
#define cpumask_set_cpu			do_trace
#define cpumask_clear_cpu		do_trace
#define __cpumask_set_cpu		do_trace
#define __cpumask_clear_cpu		do_trace

#include <cpudeadline.h>

/* The rest of peer_deadlines.h. */
static __always_inline void wf_peer_deadlines_hold(struct cpudl *heap, u64 delay)
{
	cpudl_set(heap, READ_ONCE(heap->elements->cpu), READ_ONCE(heap->elements->dl) - delay);
}

static __always_inline int wf_peer_deadlines_find(struct cpudl *heap)
{
	static struct task_struct task;

	return cpudl_find(heap, &task, NULL);
}

#endif /* _BENCH_PEER_SCHED_H */
