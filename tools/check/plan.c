// SPDX-License-Identifier: GPL-2.0
/* From a seed to the shape of an execution. */
#include "search.h"

/* With more than 16 CPUs, a queue's lowest nodes are read from its ids' seats. */
#define MANY_CPUS	17
#define STRANDING_CPUS	7

const char *const mode_names[] = {
	"weak", "bounded", "buffered", "schedules", "frozen", "starved", "wrap",
};

bool mode_applies(enum mode mode, const struct subject *subject)
{
	/* The tiny-tag build has one mode, and it is for objects that have tags. */
	if (WRAPPING_BUILD)
		return mode == WRAPPING && !subject->blocks && !subject->any_depth;
	return mode != WRAPPING && !(subject->blocks && (mode == FROZEN || mode == STARVED));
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

struct plan plan_for(const struct search *search, unsigned int seed)
{
	const struct subject *subject = search->target.subject;
	struct plan plan = { subject, search->target.type, seed };
	unsigned int cpu, calls;
	u64 random;

	if (search->mode == FROZEN) {
		plan.policy = FREEZE;
		plan.freeze_at = seed % FREEZE_STEPS;
		plan.seed = seed / FREEZE_STEPS;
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
	/* Long enough, at times, for a variable's buffers to go all the way round. */
	plan.nap = 1 + random_below(&random, 2 * calls);

	for (cpu = 0; cpu < plan.cpus; cpu++)
		add_thread(&plan, cpu, calls + random_below(&random, calls + 1));
	if (search->mode == STARVED) {
		plan.policy = STARVE;
		plan.nap = 4 * plan.possible;
		for (cpu = 1; cpu < plan.cpus; cpu++)
			plan.calls[cpu] = RUN_CALLS;
	} else if (search->mode == WEAK && !subject->blocks && calls <= 2 &&
		   random_below(&random, 2)) {
		plan.policy = SPOIL;
		plan.calls[1] *= 3;
		plan.calls[plan.cpus - 1] = 8 * calls;
	} else if (search->mode != BOUNDED) {
		add_interrupts(&plan, &random, calls);
	}
	return plan;
}
