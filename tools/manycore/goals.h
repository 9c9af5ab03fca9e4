/* SPDX-License-Identifier: GPL-2.0 */
/* The highest ratios that are good enough, on the standard machine. */
#ifndef _MANYCORE_GOALS_H
#define _MANYCORE_GOALS_H

/* The standard machine has one node, and no more possible CPUs than those that run. */
#define STANDARD_NEAR_NS	50
#define STANDARD_FAR_NS		130
#define STANDARD_WORK_NS	100

#define GOAL_SIZES		3

extern const unsigned int goal_cpus[GOAL_SIZES];

struct goal {
	const char *name;
	bool tested;			/* make test holds the case to it */
	double ratio[GOAL_SIZES];	/* at each of goal_cpus */
};

/* Returns NULL if the case has none. */
const struct goal *goal_of(const char *name);
/* Returns 0 if @goal is NULL, or says nothing of so many CPUs. */
double goal_at(const struct goal *goal, unsigned int cpus);

#endif /* _MANYCORE_GOALS_H */
