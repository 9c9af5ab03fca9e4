// SPDX-License-Identifier: GPL-2.0
#include "goals.h"

const unsigned int goal_cpus[] = { 16, 64, 256 };

/* make manycore reports on every row.  Mark a row as tested once its case meets it. */
static const struct goal goals[] = {
	/* case				tested	  16	64	256 CPUs */
	{ "percpu_add",			true,	{ 0.8,	0.65,	0.8 } },
	{ "percpu_rare_sums",		true,	{ 0.8,	0.4,	0.05 } },
	{ "percpu_often_summed",	true,	{ 0.7,	0.15,	0.02 } },
	{ "percpu_watched",		true,	{ 0.7,	0.5,	0.35 } },
	{ "percpu_quota",		true,	{ 1.2,	1.2,	0.01 } },
	{ "percpu_snapshot_mix",	true,	{ 1.15,	1.2,	1.3 } },
	{ "counter_add",		true,	{ 1.0,	0.4,	0.2 } },
	{ "pq_cpudl",			true,	{ 0.5,	0.2,	0.1 } },
	{ "farray_max",			true,	{ 0.5,	0.2,	0.1 } },
	{ "snapshot_one_writer",	true,	{ 1.2,	1.2,	1.2 } },
	{ "snapshot_tenth_store",	true,	{ 1.1,	1.0,	1.0 } },
	{ "snapshot_all_store",		true,	{ 0.5,	0.5,	0.5 } },
	{ "snapshots_in_fours",		true,	{ 1.4,	1.4,	1.4 } },
	{ "priolock",			true,	{ 1.2,	1.2,	1.2 } },
	{ "priolock_ranked",		true,	{ 1.4,	1.4,	1.4 } },
	{ "universal",			true,	{ 1.0,	0.7,	0.5 } },
	{ "multi_transfer",		true,	{ 2.0,	2.0,	2.0 } },
};

const struct goal *goal_of(const char *name)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(goals); i++)
		if (!strcmp(goals[i].name, name))
			return &goals[i];
	return NULL;
}

double goal_at(const struct goal *goal, unsigned int cpus)
{
	unsigned int i;

	for (i = 0; goal && i < GOAL_SIZES; i++)
		if (goal_cpus[i] == cpus)
			return goal->ratio[i];
	return 0;
}
