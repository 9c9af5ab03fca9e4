// SPDX-License-Identifier: GPL-2.0
/* The claims about locks: remote references in a passage, turns and memory. */
#include <waitfree/spinlock.h>

#include "scale.h"

#define LOCK		{ WF_TYPE_SPINLOCK }
#define BARE(kind, ...)	{ WF_TYPE_SPINLOCK, WF_KIND_##kind | WF_KIND_BARE, __VA_ARGS__ }
#define PASSAGE		{ WF_OP_LOCK }

enum claim { COHERENT_SPIN, LOCAL_SPIN, MORE_REMOTE, REPORTED };

static const char *const claims[] = {
	[COHERENT_SPIN] = "keeps to its bound of remote references with coherent caches",
	[LOCAL_SPIN] = "keeps to its bound of remote references on both kinds of memory",
	[MORE_REMOTE] = "makes more remote references with more callers",
};

/* The limits are a little above what is seen. */
static const struct lock_case {
	struct scale_case what;
	enum claim claim;
	unsigned int limit, per_level;
} cases[] = {
	{ { "lock_passage", LOCK, PASSAGE }, REPORTED },
	{ { "lock_queue_cc", BARE(QUEUE_CC), PASSAGE }, COHERENT_SPIN, 30 },
	{ { "lock_queue_dsm", BARE(QUEUE_DSM), PASSAGE }, LOCAL_SPIN, 60 },
	{ { "lock_tree", BARE(TREE), PASSAGE }, LOCAL_SPIN, 5, 55 },
	{ { "lock_tree_4", BARE(TREE, 4, .phi = WF_FETCH_BOUNDED), PASSAGE },
	  LOCAL_SPIN, 5, 55 },
	{ { "lock_t0", BARE(T0), PASSAGE }, LOCAL_SPIN, 60, 40 },
	{ { "lock_t", BARE(T), PASSAGE }, LOCAL_SPIN, 60, 40 },
	{ { "lock_anderson", BARE(ANDERSON), PASSAGE }, LOCAL_SPIN, 12 },
	{ { "lock_graunke_thakkar", BARE(GRAUNKE_THAKKAR), PASSAGE }, LOCAL_SPIN, 12 },
	{ { "lock_fcfs", BARE(FCFS), PASSAGE }, LOCAL_SPIN, 250, 280 },
	{ { "lock_priority", BARE(PRIORITY), PASSAGE }, LOCAL_SPIN, 250, 280 },
	{ { "peer_mcs", LOCK, PASSAGE, .type = &peer_mcs }, LOCAL_SPIN, 12 },
	{ { "control_ticket", LOCK, PASSAGE, .type = &control_ticket }, MORE_REMOTE },
};

/* The others wait at priority 0. */
static const struct scale_case urgent = {
	"lock_priority", BARE(PRIORITY), { WF_OP_LOCK }, .urgent = true
}, urgent_mcs = {
	"peer_mcs", LOCK, { WF_OP_LOCK }, .urgent = true, .type = &peer_mcs
};

#define URGENT_WAITERS	256

/* The degree of a lock's fixed tree, as the manual gives it, or 0 if it has none. */
static unsigned int degree_of(const struct scale_case *c, unsigned int cpus)
{
	if (c->create.type != WF_TYPE_SPINLOCK)
		return 0;
	switch (c->create.variant & ~WF_KIND_BARE) {
	case WF_KIND_TREE:
		return (c->create.size ?: 16) / 2;
	case WF_KIND_T0:
	case WF_KIND_T:
		return cpus <= 16 ? 2 : cpus <= 512 ? 3 : 4;
	default:
		return 0;
	}
}

static unsigned int levels_of(const struct scale_case *c, unsigned int cpus, unsigned int callers)
{
	unsigned int degree = degree_of(c, cpus), levels = 0;

	if (!degree)
		return callers > TREE_NAMES ? tree_levels(cpus) : 0;
	for (; cpus > 1; levels++)
		cpus = DIV_ROUND_UP(cpus, degree);
	return levels;
}

static bool meets_claim(const struct lock_case *c, unsigned int cpus, unsigned int callers,
			struct cost cost)
{
	unsigned int limit = c->limit + c->per_level * levels_of(&c->what, cpus, callers);

	switch (c->claim) {
	case COHERENT_SPIN:
		return cost.coherent <= limit;
	case LOCAL_SPIN:
		return cost.coherent <= limit && cost.distributed <= limit;
	default:
		return cost.coherent >= callers / 2;
	}
}

static void run_case(const struct lock_case *c, unsigned int most_cpus)
{
	struct cost alone = simulate(&c->what, 4, 1), worst = {};
	bool same_alone = true, met = true;
	unsigned int cpus, callers;

	for (cpus = 4; cpus <= most_cpus; cpus *= 4) {
		for (callers = 1; callers <= cpus; callers *= 2) {
			struct cost cost = measure(&c->what, cpus, callers);

			cost_raise(&worst, &cost);
			met &= meets_claim(c, cpus, callers, cost);
			same_alone &= callers > 1 || cost.steps == alone.steps;
		}
	}
	if (!c->what.type && !degree_of(&c->what, 4))
		result(same_alone, c->what.name, "alone takes the same steps on any machine",
		       alone.steps);
	if (c->claim != REPORTED)
		result(met, c->what.name, claims[c->claim],
		       max(worst.coherent, c->claim == LOCAL_SPIN ? worst.distributed : 0));
}

static void run_urgent(FILE *table)
{
	unsigned long ours = 0, mcs = 0;
	unsigned int waiters;

	for (waiters = 2; waiters <= URGENT_WAITERS; waiters *= 2) {
		unsigned long passages = simulate(&urgent, URGENT_WAITERS, waiters).sat_through;

		ours = max(ours, passages);
		mcs = simulate(&urgent_mcs, URGENT_WAITERS, waiters).sat_through;
		fprintf(table, "%u\t%lu\t%lu\n", waiters, passages, mcs);
	}
	result(ours <= 1, urgent.name, "has its most urgent waiter sit through at most one passage",
	       ours);
	result(mcs >= URGENT_WAITERS / 2, urgent_mcs.name, "has it sit through those of all others",
	       mcs);
}

static void check_footprints(void)
{
	const struct lock_case *c;
	unsigned long most = 0;

	nr_cpu_ids = 256;
	for (c = cases; c < cases + ARRAY_SIZE(cases); c++)
		if (!c->what.type)
			printf("# %s takes %ld KiB on 256 CPUs\n", c->what.name,
			       wf_type_spinlock.plan(&(struct wf_object){},
						     &(struct wf_spec){ c->what.create }) / 1024);
	printf("# lock_adaptive takes %ld KiB on 256 CPUs\n",
	       wf_spinlock_footprint(WF_SPINLOCK_ADAPTIVE) / 1024);
	for (nr_cpu_ids = 4; nr_cpu_ids <= WF_CPUS_MAX; nr_cpu_ids++)
		most = max(most, DIV_ROUND_UP((unsigned long)wf_spinlock_footprint(0), nr_cpu_ids));
	result(most <= 256, "the default lock", "takes at most 256 bytes a CPU, from 4 on", most);
}

void run_locks(const char *directory, unsigned int most_cpus)
{
	const char *header = "waiters\tlock_priority\tpeer_mcs\n";
	FILE *waits = open_table(directory, "scale-urgent.tsv", header);
	const struct lock_case *c;

	for (c = cases; c < cases + ARRAY_SIZE(cases); c++)
		run_case(c, most_cpus);
	run_urgent(waits);
	if (fclose(waits))
		err(2, "%s", directory);
	check_footprints();
}
