// SPDX-License-Identifier: GPL-2.0
/* The claims about locks: remote references in a passage, turns and memory. */
#include <waitfree/spinlock.h>

#include "../../src/core/pause.h"
#include "../check/lock_bounds.h"
#include "scale.h"

#define LOCK		{ WF_TYPE_SPINLOCK }
#define BARE(kind, ...)	{ WF_TYPE_SPINLOCK, WF_KIND_##kind | WF_KIND_BARE, __VA_ARGS__ }
#define PASSAGE		{ WF_OP_LOCK }

/* Its load and its store are counted with the passage. */
#define CRITICAL_SECTION	2

/* Two stores to its own node, a swap, a link, a cmpxchg, a wake-up, and two from others. */
#define MCS_REFERENCES		8

/* Enough for a cost of one for each caller to pass any constant here. */
#define CONTROL_CPUS		256

static const struct scale_case cases[] = {
	{ "lock_word", { WF_TYPE_SPINLOCK, WF_KIND_QUEUE_CC }, PASSAGE },
	{ "lock_queue_cc", BARE(QUEUE_CC), PASSAGE },
	{ "lock_queue_dsm", BARE(QUEUE_DSM), PASSAGE },
	{ "lock_tree", BARE(TREE), PASSAGE },
	{ "lock_tree_4", BARE(TREE, 4, .phi = WF_FETCH_BOUNDED), PASSAGE },
	{ "lock_t0", BARE(T0), PASSAGE },
	{ "lock_t", BARE(T), PASSAGE },
	{ "lock_anderson", BARE(ANDERSON), PASSAGE },
	{ "lock_graunke_thakkar", BARE(GRAUNKE_THAKKAR), PASSAGE },
	{ "lock_fcfs", BARE(FCFS), PASSAGE },
	{ "lock_priority", BARE(PRIORITY), PASSAGE },
	/* It promises what Anderson's lock does, in fewer references. */
	{ "peer_mcs", BARE(ANDERSON), PASSAGE, .type = &peer_mcs },
};

static const struct scale_case arbiters[] = {
	{ "lock_passage", LOCK, PASSAGE },
	{ "priolock_passage", { WF_TYPE_PRIOLOCK }, PASSAGE },
};

/*
 * With one priority.  A passage makes 13 references to arrive and call a lone waiter, 8 as others
 * change its node, 9 to poll alone and as the head, 5 to claim the queue and take the lock, and 11
 * to leave and call.  Each other arrival writes to the word that the head polls up to 4 times, and
 * takes 7 to admit.
 */
#define ARBITER_REFERENCES	(13 + 8 + 9 + 5 + 11 + CRITICAL_SECTION)
#define ARRIVAL_REFERENCES	(4 + 7)

/* These are passed off as kinds whose bounds they must break. */
static const struct scale_case ticket = {
	"control_ticket", BARE(QUEUE_DSM), PASSAGE, .type = &control_ticket
}, unordered = {
	"control_tree", BARE(TREE, 4, .phi = WF_FETCH_BOUNDED), PASSAGE
};

/* The others wait at priority 0. */
static const struct scale_case urgent = {
	"lock_priority", BARE(PRIORITY), { WF_OP_LOCK }, .urgent = true
}, urgent_priolock = {
	"priolock_passage", { WF_TYPE_PRIOLOCK }, { WF_OP_LOCK }, .urgent = true
}, urgent_mcs = {
	"peer_mcs", LOCK, { WF_OP_LOCK }, .urgent = true, .type = &peer_mcs
};

#define URGENT_WAITERS	1024U

static struct lock_shape shape_of(const struct scale_case *c, unsigned int cpus,
				  unsigned int callers)
{
	__u32 variant = c->create.variant;

	return (struct lock_shape){
		variant & ~WF_KIND_BARE, variant & WF_KIND_BARE, c->create.size, cpus, callers
	};
}

static bool is_local(const struct lock_shape *lock)
{
	return lock->bare && lock->kind != WF_KIND_QUEUE_CC;
}

static unsigned int limit_of(const struct scale_case *c, const struct lock_shape *lock)
{
	return (c->type == &peer_mcs ? MCS_REFERENCES : lock_references(lock)) + CRITICAL_SECTION;
}

/* Each other caller can fail one cmpxchg on a word after its waiter has claimed it. */
static bool meets_coherent(const struct lock_shape *lock, unsigned int limit, struct cost cost)
{
	return cost.unspoilt <= limit && cost.coherent < limit + (lock->bare ? 1 : lock->callers);
}

static bool meets_distributed(unsigned int limit, struct cost cost)
{
	return cost.distributed <= limit && !cost.far_spins;
}

static bool meets_turns(const struct lock_shape *lock, struct cost cost)
{
	return cost.sat_through <= lock_turns(lock);
}

static void run_case(const struct scale_case *c, unsigned int most_cpus)
{
	bool same_alone = true, coherent = true, distributed = true, in_turn = true;
	struct cost alone = simulate(c, 4, 1), worst = {};
	struct lock_shape lock = {};
	unsigned int cpus, callers;

	for (cpus = 4; cpus <= most_cpus; cpus *= 4) {
		for (callers = 1; callers <= cpus; callers *= 2) {
			struct cost cost = measure(c, cpus, callers);

			lock = shape_of(c, cpus, callers);
			cost_raise(&worst, &cost);
			coherent &= meets_coherent(&lock, limit_of(c, &lock), cost);
			distributed &= meets_distributed(limit_of(c, &lock), cost);
			in_turn &= meets_turns(&lock, cost);
			same_alone &= callers > 1 || cost.steps == alone.steps;
		}
	}
	printf("# %s may make %u remote references on %u CPUs\n", c->name, limit_of(c, &lock),
	       lock.cpus);
	if (!c->type && !lock_levels(&lock))
		result(same_alone, c->name, "alone takes the same steps on any machine",
		       alone.steps);
	result(coherent, c->name, "keeps to its bound of remote references with coherent caches",
	       worst.coherent);
	if (is_local(&lock))
		result(distributed, c->name, "keeps to it without them, and spins only at home",
		       worst.distributed);
	if (lock_turns(&lock))
		result(in_turn, c->name, "keeps a waiter for no more turns than its bound",
		       worst.sat_through);
}

static void run_arbiter(const struct scale_case *c, unsigned int most_cpus)
{
	struct cost alone = simulate(c, 4, 1), worst = {};
	bool same_alone = true, met = true, in_turn = true;
	unsigned int cpus, callers;

	for (cpus = 4; cpus <= most_cpus; cpus *= 4) {
		for (callers = 1; callers <= cpus; callers *= 2) {
			struct cost cost = measure(c, cpus, callers);

			cost_raise(&worst, &cost);
			met &= cost.coherent <= ARBITER_REFERENCES + ARRIVAL_REFERENCES * callers;
			in_turn &= cost.sat_through < callers;
			same_alone &= callers > 1 || cost.steps == alone.steps;
		}
	}
	result(same_alone, c->name, "alone takes the same steps on any machine", alone.steps);
	result(met, c->name, "keeps to its bound of remote references", worst.coherent);
	result(worst.mean <= ARBITER_REFERENCES + ARRIVAL_REFERENCES, c->name,
	       "makes a constant number of them on average", worst.mean);
	result(in_turn, c->name, "keeps the order of arrival among equals", worst.sat_through);
}

static void run_late_callers(const struct scale_case *c)
{
	struct lock_shape lock = shape_of(c, CONTROL_CPUS, CONTROL_CPUS);
	struct cost cost = simulate_late_callers(&c->create, lock.callers);

	result(meets_coherent(&lock, limit_of(c, &lock), cost) &&
	       cost.coherent - cost.unspoilt == lock.callers - 2, c->name,
	       "costs its head one more for each late caller", cost.coherent);
}

static void run_controls(unsigned int most_cpus)
{
	struct lock_shape lock = shape_of(&ticket, CONTROL_CPUS, CONTROL_CPUS);
	struct cost cost = simulate(&ticket, CONTROL_CPUS, CONTROL_CPUS);
	unsigned int cpus, callers;

	result(!meets_coherent(&lock, limit_of(&ticket, &lock), cost), ticket.name,
	       "breaks the DSM queue's bound with coherent caches", cost.coherent);
	result(!meets_distributed(limit_of(&ticket, &lock), cost), ticket.name,
	       "breaks it without them", cost.distributed);

	lock.kind = WF_KIND_QUEUE_CC;
	lock.bare = false;
	result(!meets_coherent(&lock, limit_of(&ticket, &lock), cost), ticket.name,
	       "breaks the bound of a queue behind a word", cost.unspoilt);

	lock = (struct lock_shape){ WF_KIND_ANDERSON, true, .cpus = 16, .callers = 16 };
	cost = simulate(&unordered, lock.cpus, lock.callers);
	result(!meets_turns(&lock, cost), unordered.name, "breaks a strict order's bound on turns",
	       cost.sat_through);

	/* For the plots. */
	for (cpus = 4; cpus <= most_cpus; cpus *= 4)
		for (callers = 1; callers <= cpus; callers *= 2)
			measure(&ticket, cpus, callers);
}

/* The queue of a qspinlock is an MCS lock. */
static void run_urgent(FILE *table, unsigned int cpus)
{
	unsigned long ours = 0, jayantis = 0, mcs = 0;
	unsigned int waiters;

	for (waiters = 2; waiters <= cpus; waiters *= 2) {
		unsigned long old = simulate(&urgent, cpus, waiters).sat_through;
		unsigned long new = simulate(&urgent_priolock, cpus, waiters).sat_through;

		jayantis = max(jayantis, old);
		ours = max(ours, new);
		mcs = simulate(&urgent_mcs, cpus, waiters).sat_through;
		fprintf(table, "%u\t%lu\t%lu\t%lu\n", waiters, old, mcs, new);
	}
	result(ours <= 2, urgent_priolock.name,
	       "has its most urgent waiter sit through one passage and a fair turn at most", ours);
	result(jayantis <= 1 + WF_PAUSE_MAX_NS / STEP_NS / CRITICAL_SECTION, urgent.name,
	       "has it sit through one, and those that fit into its pause", jayantis);
	result(mcs >= cpus / 2, urgent_mcs.name, "has it sit through those of all others", mcs);
}

static void check_footprints(void)
{
	const struct scale_case *c;
	unsigned long most = 0;

	nr_cpu_ids = 256;
	for (c = cases; c < cases + ARRAY_SIZE(cases); c++)
		if (!c->type)
			printf("# %s takes %ld KiB on 256 CPUs\n", c->name,
			       wf_type_spinlock.plan(&(struct wf_object){},
						     &(struct wf_spec){ c->create }) / 1024);
	printf("# lock_adaptive takes %ld KiB on 256 CPUs\n",
	       wf_spinlock_footprint(WF_SPINLOCK_ADAPTIVE) / 1024);
	for (nr_cpu_ids = 4; nr_cpu_ids <= WF_CPUS_MAX; nr_cpu_ids++)
		most = max_t(long, most, DIV_ROUND_UP(wf_spinlock_footprint(WF_SPINLOCK_QUEUE_CC),
						      nr_cpu_ids));
	result(most <= 256, "lock_word", "takes at most 256 bytes a CPU, from 4 on", most);
}

void run_locks(const char *directory, unsigned int most_cpus)
{
	const char *header = "waiters\tlock_priority\tpeer_mcs\tpriolock\n";
	FILE *waits = open_table(directory, "scale-urgent.tsv", header);
	const struct scale_case *c;

	for (c = cases; c < cases + ARRAY_SIZE(cases); c++)
		run_case(c, most_cpus);
	for (c = arbiters; c < arbiters + ARRAY_SIZE(arbiters); c++)
		run_arbiter(c, most_cpus);
	run_late_callers(&cases[0]);
	run_controls(most_cpus);
	run_urgent(waits, min(most_cpus, URGENT_WAITERS));
	if (fclose(waits))
		err(2, "%s", directory);
	check_footprints();
}
