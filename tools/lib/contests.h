/* SPDX-License-Identifier: GPL-2.0 */
/* Which of the module's workloads is timed beside which, in the kernel and on the host. */
#ifndef _TOOLS_CONTESTS_H
#define _TOOLS_CONTESTS_H

#include <linux/waitfree.h>
#include <stdbool.h>

/* A goal that keeps make bench from running the case. */
#define NOT_RUN	(-1)

/* The pushes and pops in a round of Herlihy's experiment. */
#define HERLIHY_PAIRS	1048576

struct contest {
	const char *name, *peer_name;
	enum wf_ioc_workload ours, peer;
	unsigned int reads;	/* in a hundred operations */
	double goal[2];		/* the highest good ratio on the host, in 1 and 2 threads; or 0 */
	bool work;		/* between calls, if there are several threads */
	unsigned int operations;	/* in a round on the host; 0 to go by time */
	unsigned int worst_of;	/* it repeats the worst of so many cases before it */
};

/* Each ends with one that has no name.  The second has the cases of make manycore. */
extern const struct contest contests[], scaling_contests[];

/* How a table of those cases begins, for tools/manycore/plot.gp to draw it. */
#define SCALING_COLUMNS \
	"case\tcpus\tours_ns\tpeer_ns\tratio\tworst_ratio\tours_worst_ns\tpeer_worst_ns"

#define WORKLOADS	(WF_WORKLOAD_ADD_BATCH_PEER + 1)

#endif /* _TOOLS_CONTESTS_H */
