/* SPDX-License-Identifier: GPL-2.0 */
/* A tree of any degree whose leaves are the CPUs.  Level 0 is the nodes just above them. */
#ifndef _WF_LEVELS_H
#define _WF_LEVELS_H

#include <linux/build_bug.h>
#include <linux/cpumask.h>
#include <linux/kernel.h>
#include <waitfree/limits.h>

#define WF_LOCK_LEVELS_MAX	13

static_assert(WF_CPUS_MAX <= 1 << WF_LOCK_LEVELS_MAX);

struct wf_levels {
	unsigned int degree;
	unsigned int root;			/* its level */
	unsigned int nodes;
	unsigned int first[WF_LOCK_LEVELS_MAX];	/* the number of a level's first node */
	unsigned int span[WF_LOCK_LEVELS_MAX];	/* CPUs below each child of its nodes */
};

/* @degree is at least 2, unless there is one CPU. */
static inline struct wf_levels wf_levels_of(unsigned int degree)
{
	struct wf_levels levels = { .degree = degree };
	unsigned int span = 1;

	for (;; levels.root++) {
		levels.first[levels.root] = levels.nodes;
		levels.span[levels.root] = span;
		span *= degree;
		levels.nodes += DIV_ROUND_UP(nr_cpu_ids, span);
		if (span >= nr_cpu_ids)
			return levels;
	}
}

/* The number of the node above @cpu at @level. */
static inline unsigned int wf_levels_node(const struct wf_levels *levels, unsigned int level,
					  unsigned int cpu)
{
	return levels->first[level] + cpu / levels->span[level] / levels->degree;
}

/* Which of that node's children @cpu is below. */
static inline unsigned int wf_levels_child(const struct wf_levels *levels, unsigned int level,
					   unsigned int cpu)
{
	return cpu / levels->span[level] % levels->degree;
}

#endif /* _WF_LEVELS_H */
