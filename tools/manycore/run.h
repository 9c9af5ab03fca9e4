/* SPDX-License-Identifier: GPL-2.0 */
/* One workload on the modelled machine. */
#ifndef _MANYCORE_RUN_H
#define _MANYCORE_RUN_H

#include "../lib/contests.h"
#include "cache.h"

struct run {
	enum wf_ioc_workload workload;
	struct topology topology;
	unsigned int possible_cpus;	/* for which objects are sized; 0 for those that run */
	unsigned int work_ns;		/* the mean between one CPU's calls */
	unsigned int busiest;		/* how many cache lines to name */

	/* The outcome, which is 0 if the run failed */
	double ns;			/* a CPU's mean time for a call and the work after it */
	double worst_ns;		/* for one call */
	double refused;			/* the share of the calls that returned an error */
};

/* Fill in the outcome of each.  They run in processes of their own, @jobs at once. */
void run_all(struct run *runs, unsigned int count, unsigned int jobs);

#endif /* _MANYCORE_RUN_H */
