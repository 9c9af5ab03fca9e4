/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What "make kernel-swap" puts in place of kernel/sched/cpudeadline.h.  All of the scheduler
 * includes it, so it includes nothing of waitfree's, whose changes would rebuild them all.
 */
#ifndef _SWAP_CPUDEADLINE_H
#define _SWAP_CPUDEADLINE_H

#include <linux/cpumask.h>
#include <linux/types.h>

struct task_struct;
struct wf_pq;

/* The CPUs of one root domain. */
struct cpudl {
	struct wf_pq *busy;	/* those with deadline tasks, each by its earliest deadline */
	cpumask_var_t free;	/* those that are online and have none */
};

int cpudl_init(struct cpudl *cpus);
void cpudl_cleanup(struct cpudl *cpus);
void cpudl_set(struct cpudl *cpus, int cpu, u64 deadline);
void cpudl_clear(struct cpudl *cpus, int cpu, bool online);
int cpudl_find(struct cpudl *cpus, struct task_struct *task, struct cpumask *targets);

#endif /* _SWAP_CPUDEADLINE_H */
