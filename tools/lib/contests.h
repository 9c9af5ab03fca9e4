/* SPDX-License-Identifier: GPL-2.0 */
/* Which of the module's workloads is timed beside which, in the kernel and on the host. */
#ifndef _TOOLS_CONTESTS_H
#define _TOOLS_CONTESTS_H

#include <linux/waitfree.h>
#include <stdbool.h>

/* A goal that keeps make bench from running the case. */
#define NOT_RUN	(-1)

struct contest {
	const char *name;
	enum wf_ioc_workload ours, peer;
	unsigned int reads;	/* in a hundred operations */
	double goal[2];		/* the highest good ratio on the host, in 1 and 2 threads; or 0 */
	bool work;		/* between calls, if there are several threads */
};

/* It ends with one that has no name. */
extern const struct contest contests[];
extern const char *const workload_names[];

#endif /* _TOOLS_CONTESTS_H */
