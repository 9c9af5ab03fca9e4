// SPDX-License-Identifier: GPL-2.0
/* From a seed to the shape of an execution. */
#include "plan.h"
#include "shrink.h"

/* With more than 16 CPUs, a queue's lowest nodes are read from its ids' seats. */
#define MANY_CPUS	17
#define STRANDING_CPUS	7
#define LONG_CALL_STEPS	2000

const char *const mode_names[] = {
	"weak", "bounded", "buffered", "schedules", "frozen", "starved", "wrap",
};

bool mode_applies(enum mode mode, const struct target *target)
{
	const struct subject *subject = target->subject;

	/* The tiny-tag build has one mode, and it is for objects that have tags. */
	if (WRAPPING_BUILD)
		return mode == WRAPPING && !subject->blocks && !subject->any_depth;
	/* With a fence after every step, these add little to the weak searches. */
	if (subject->reads_and_writes && (mode == BOUNDED || mode == BUFFERED))
		return subject->create.type == WF_TYPE_SPLITTER;
	if (mode == STARVED && subject->lock_free)
		return false;
	if (mode == FROZEN || mode == STARVED)
		return !subject->blocks || (target->lock && !target->lock->may_starve);
	/* Programs that small never reuse a value, so one primitive stands for all. */
	if (mode == BOUNDED && target->lock)
		return !target->lock->phi;
	return mode != WRAPPING;
}

/* Thousands of steps each: they need many executions more than long ones. */
static bool has_long_calls(const struct subject *subject)
{
	return subject->most_calls && subject->most_calls <= 100;
}

/* Whether its bound against one rival is low enough for that rival to outlast. */
static bool has_duels(const struct subject *subject)
{
	return subject->duel_steps || subject->create.type == WF_TYPE_CONTENT_SNAPSHOT;
}

/* Whether it stops CPU 0 at each step in turn. */
bool freezes(const struct search *search)
{
	return search->mode == FROZEN && !search->target.lock &&
	       !has_long_calls(search->target.subject);
}

static void add_thread(struct plan *plan, unsigned int cpu, unsigned int calls)
{
	plan->cpu_of[plan->threads] = cpu;
	plan->calls[plan->threads++] = calls;
}

/* None, a few anywhere, or enough on one CPU to reach a fifth level. */
static void add_interrupts(struct plan *plan, u64 *random, unsigned int calls)
{
	unsigned int kind = random_below(random, 8), count;

	if (plan->subject->blocks || kind > 2)
		return;
	for (count = kind ? kind : WF_NESTING_MAX; count; count--)
		add_thread(plan, kind ? random_below(random, plan->cpus) : 0, min(calls, 8U));
}

/* The last CPU that runs is far from the others in any tree. */
static void place_cpus(struct plan *plan)
{
	unsigned int i;

	for (i = 0; i < RUN_CPUS; i++)
		plan->id[i] = i + 1 == plan->cpus ? plan->possible - 1 : i;
}

static void scatter_cpus(struct plan *plan, u64 *random)
{
	/* Among the first few they meet low in a tree, and among all of them anywhere. */
	unsigned int among = plan->cpus + random_below(random, plan->possible - plan->cpus + 1);
	unsigned int i, taken = 0;

	for (i = 0; i < plan->cpus; i++) {
		do
			plan->id[i] = random_below(random, among);
		while (taken & BIT(plan->id[i]));
		taken |= BIT(plan->id[i]);
	}
}

/*
 * A queue is reused after as many passages as there are possible CPUs, so it
 * wants few.  T0 and T have four levels from 5 CPUs on, and degree 3 from 17.
 */
static unsigned int possible_for(const struct lock_target *lock, unsigned int cpus, u64 *random)
{
	bool tree = lock->kind >= WF_KIND_TREE && lock->kind <= WF_KIND_T;
	unsigned int lot = random_below(random, tree ? 3 : 30);

	if (lot > 1)
		return cpus;
	return lot ? MANY_CPUS : RUN_CPUS + 1 + random_below(random, RUN_CPUS);
}

static struct plan lock_plan_for(const struct search *search, unsigned int seed)
{
	const struct lock_target *lock = search->target.lock;
	struct plan plan = { search->target.subject, &watched_lock, { lock }, seed };
	unsigned int cpu, calls = 1, use;
	enum mode mode = search->mode;
	u64 random = seed;

	plan.fenced = !random_below(&random, 4);
	plan.cpus = mode == BOUNDED ? BOUNDED_CPUS : 2 + random_below(&random, RUN_CPUS - 1);
	plan.possible = possible_for(lock, plan.cpus, &random);
	scatter_cpus(&plan, &random);
	plan.policy = mode == STARVED ? HOG : mode == FROZEN ? HOLD_UP : RANDOM;
	plan.lock.timed = mode == SCHEDULES || mode == FROZEN || mode == STARVED;
	plan.lock.bare = lock->kind >= WF_KIND_FCFS || random_below(&random, 4);
	if (lock->passes_over) {
		plan.lock.bare = false;
		plan.lock.impatient = mode != STARVED && mode != FROZEN && random_below(&random, 2);
		plan.lock.timed &= !plan.lock.impatient && mode != FROZEN && !lock->may_starve;
		plan.lock.crowds = mode == STARVED && random_below(&random, 2);
		plan.policy = mode == FROZEN ? DESERT : plan.policy;
	}

	if (mode != BOUNDED)
		calls <<= random_below(&random, mode == SCHEDULES ? 6 : mode == STARVED ? 2 : 5);
	plan.nap = 1 + random_below(&random, mode == STARVED ? 16 : 2 * calls);
	for (cpu = 0; cpu < plan.cpus; cpu++)
		add_thread(&plan, cpu, calls + random_below(&random, calls + 1));
	for (cpu = 1; cpu < plan.cpus && mode == STARVED; cpu++)
		plan.calls[cpu] = RUN_CALLS;

	use = mode == BOUNDED || mode == STARVED ? 0 : random_below(&random, 8);
	plan.lock.nests = (use == 1 || use == 2) && plan.policy != DESERT;
	plan.lock.destroys = use == 3;
	if (use == 4)
		add_thread(&plan, 0, 2 * calls);
	return plan;
}

struct plan plan_for(const struct search *search, unsigned int seed)
{
	const struct subject *subject = search->target.subject;
	struct plan plan = { subject, search->target.type, .seed = seed };
	unsigned int cpu, calls;
	u64 random;

	if (search->target.lock)
		return lock_plan_for(search, seed);
	if (search->mode == FROZEN) {
		plan.policy = FREEZE;
		plan.freeze_at = freezes(search) ? seed % FREEZE_STEPS :
						   mix(seed) % LONG_CALL_STEPS;
		plan.seed = freezes(search) ? seed / FREEZE_STEPS : seed;
	}
	random = plan.seed;
	plan.fenced = !random_below(&random, 4);
	plan.cpus = search->mode == BOUNDED ? BOUNDED_CPUS :
					      2 + random_below(&random, RUN_CPUS - 1);
	/* A lock's queues are reused after as many passages as there are possible CPUs. */
	plan.possible = random_below(&random, subject->blocks ? 50 : 5) ? plan.cpus : MANY_CPUS;
	if (subject->stranded && !plan.type && random_below(&random, 3)) {
		plan.stranded = subject->stranded - !random_below(&random, 3);
		plan.possible = max_t(unsigned int, plan.possible, STRANDING_CPUS);
	}
	place_cpus(&plan);

	switch (search->mode) {
	case BOUNDED:
		calls = 1;
		break;
	case FROZEN:
	case STARVED:
		calls = 2;
		break;
	case WRAPPING:
		calls = 200;
		break;
	default:
		calls = 1 << random_below(&random, search->mode == SCHEDULES ? 8 : 5);
	}
	if (has_long_calls(subject) && search->mode != FROZEN)
		calls = 1 + calls % 7;
	/* Long enough, at times, for a variable's buffers to go all the way round. */
	plan.nap = 1 + random_below(&random, 2 * calls);

	for (cpu = 0; cpu < plan.cpus; cpu++)
		add_thread(&plan, cpu, calls + random_below(&random, calls + 1));
	if (search->mode == STARVED) {
		plan.policy = STARVE;
		plan.nap = 4 * plan.possible;
		for (cpu = 1; cpu < plan.cpus; cpu++)
			plan.calls[cpu] = has_long_calls(subject) ? RUN_CALLS / 16 : RUN_CALLS;
		/* Rivals that soon run out of calls would let even a starved call finish. */
		if (has_duels(subject) && plan.cpus == 2) {
			plan.nap = 1;
			plan.calls[1] = RUN_CALLS;
		}
	} else if (search->mode == WEAK && !subject->blocks && !subject->reads_and_writes &&
		   calls <= 2 && random_below(&random, 2)) {
		plan.policy = SPOIL;
		plan.calls[1] *= 3;
		plan.calls[plan.cpus - 1] = 8 * calls;
	} else if (search->mode != BOUNDED) {
		add_interrupts(&plan, &random, calls);
	}
	/* With no ids to spare, rings turn soonest.  With some, names reach further. */
	if (subject->reads_and_writes) {
		plan.ids = plan.threads + (random_below(&random, 4) ? 0 : random_below(&random, 5));
		plan_shrink(&plan, &random);
	}
	return plan;
}
