// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include "fiber.h"
#include "search.h"

/* Shared-memory steps that a search of effort 1 takes, so that a seed repeats it exactly. */
static const unsigned long budgets[MODES] = {
	[WEAK] = 20000000, [BOUNDED] = 15000000, [BUFFERED] = 10000000,
	[SCHEDULES] = 10000000, [FROZEN] = 5000000, [STARVED] = 10000000,
	[WRAPPING] = 10000000,
};

/* The many locks share most of their code, so each gets a part of that. */
#define LOCK_SHARE	3

/* Relacy keeps the stacks of each bounded search. */
#define PROGRAMS_MAX	2000

/* What making an object and judging a history are charged as. */
#define EXECUTION_STEPS	30

/* Successful cmpxchg during one call or link, from which on a tag may have wrapped. */
#define WRAP_LIMIT	(1ULL << (WF_TAG_BITS - 1))

static const struct search *search;
static struct outcome *outcome;
static unsigned int seed, shortest = UINT_MAX;
static double spent, budget, give_up_at;

static unsigned int planned_calls(const struct plan *plan)
{
	unsigned int t, calls = 0;

	for (t = 0; t < plan->threads; t++)
		calls += plan->calls[t];
	return calls;
}

static void begin(const struct backend *backend)
{
	struct plan plan = plan_for(search, seed);

	/* After a fault, only a smaller plan is worth carrying out. */
	if (planned_calls(&plan) >= shortest)
		memset(plan.calls, 0, sizeof(plan.calls));
	if (!*outcome->fault)
		outcome->seed = seed;
	run_begin(&plan, backend);
}

static __attribute__((noreturn)) void finish(void)
{
	outcome->finished = true;
	_exit(0);
}

static void record(const char *fault)
{
	FILE *out = fmemopen(outcome->fault, sizeof(outcome->fault) - 1, "w");

	judge_explain(out, fault);
	fclose(out);
	outcome->seed = seed;
	if (!search->shrink || search->mode == BOUNDED)
		finish();
	if (shortest == UINT_MAX)
		budget = spent + budget / 4;
	shortest = planned_calls(&run.plan);
}

static bool end(void)
{
	const char *fault = judge();
	unsigned int cpu;

	outcome->executions++;
	outcome->nested += run.nested;
	outcome->refused += run.refused;
	spent += EXECUTION_STEPS;
	for (cpu = 0; cpu < RUN_CPUS; cpu++)
		spent += run.cpu[cpu].steps;

	if (fault && run.longest >= WRAP_LIMIT)
		outcome->excused++;
	else if (fault)
		record(fault);
	if (search->mode == BOUNDED)
		return !budget || spent < give_up_at;

	/* Freeze at each step in turn, and only then go on to other calls. */
	if (freezes(search) && !run.froze)
		seed |= FREEZE_STEPS - 1;
	seed++;
	if (!budget || (spent >= budget && !run.froze))
		finish();
	return true;
}

/* Every schedule of one small program after another.  One with too many is not counted. */
static void search_bounded(const struct driver *driver)
{
	unsigned int preemptions;

	for (preemptions = 1; preemptions <= PREEMPTIONS; preemptions++) {
		seed = search->seed;
		do {
			give_up_at = spent + budget / 10;
			outcome->programs[preemptions - 1] += relacy_bounded(driver, preemptions);
		} while (++seed - search->seed < PROGRAMS_MAX &&
			 spent < budget * preemptions / PREEMPTIONS);
	}
	finish();
}

static const struct backend consistent = { fiber_switch, NULL, host_apply, host_peek };

void search_run(const struct search *what, struct outcome *result)
{
	struct driver driver = { begin, run_cpu, end };

	search = what;
	outcome = result;
	seed = search->seed;
	budget = search->effort * budgets[search->mode];
	if (search->target.lock)
		budget /= LOCK_SHARE;
	if (freezes(search) && budget)
		seed &= ~(FREEZE_STEPS - 1);

	if (search->mode == WEAK)
		relacy_random(&driver, seed);
	if (search->mode == BOUNDED)
		search_bounded(&driver);
	for (;;) {
		begin(search->mode == BUFFERED ? &buffered_backend : &consistent);
		fibers_run(RUN_CPUS, run_cpu);
		end();
	}
}
