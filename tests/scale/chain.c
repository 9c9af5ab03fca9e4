// SPDX-License-Identifier: GPL-2.0
/* Operations on two words, each of which has a word in common with the next. */
#include "../../src/multi/colour.h"
#include "../../src/multi/word.h"
#include "../check/multi_watch.h"
#include "../../tools/model/multi_bounds.h"
#include "scale.h"

#define WORDS		2	/* of an operation */
#define SLOTS		4	/* of a list that can be in use */
#define CALLS_EACH	3	/* in simulate() */

#define MULTI(name, ...) \
	{ name, { WF_TYPE_MULTI, .callers = SLOTS }, { WF_OP_FETCH_ADD }, __VA_ARGS__ }

static void fail(const char *fault)
{
	result(false, "multi_chain", fault, host_cpu);
	exit(1);
}

static long plan(struct wf_object *object, const struct wf_spec *spec)
{
	return wf_type_multi.plan(object, spec);
}

static void *create(const struct wf_spec *spec)
{
	return multi_watch_create(spec, fail, 0);
}

/* With its retries, a call in a chain would seldom reach the paper's path. */
static void *create_long(const struct wf_spec *spec)
{
	struct wf_multi *multi = create(spec);

	multi->polite_tries = 0;
	multi->forceful_tries = 0;
	return multi;
}

/* The most short tries that one call has taken as far as its claims. */
static u64 most_tries;

static int run_counted(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct wf_multi_desk *desk = wf_multi_desk_of(object->impl, host_cpu * WF_NESTING_MAX);
	u64 before = desk->trying / WF_VERDICT_STEP;
	int status = multi_watch_run(object, op, data);

	most_tries = max(most_tries, desk->trying / WF_VERDICT_STEP - before);
	return status;
}

static const struct wf_type watched = { .plan = plan, .create = create, .run = run_counted };
static const struct wf_type watched_long = {
	.plan = plan, .create = create_long, .run = multi_watch_run
};

static const struct scale_case chain = MULTI("multi_chain", .type = &watched_long);
static const struct scale_case retried = MULTI("multi_chain_retried", .type = &watched);
static const struct scale_case pairs = MULTI("multi_pairs", .pairs = true);
static const struct scale_case control = MULTI("control_ordered_helping",
					       .type = &control_ordered_helping);

static struct cost run_lengths(const struct scale_case *c, FILE *table, unsigned int longest)
{
	struct cost worst = {};
	unsigned int length;

	for (length = 1; length <= longest; length *= 2) {
		struct cost cost = simulate(c, length, length);

		fprintf(table, "%s\t%u\t%lu\t%lu\n", c->name, length, cost.steps, cost.reach);
		cost_raise(&worst, &cost);
	}
	return worst;
}

/* A child and its parent each work out the parent's colour, from strings that overlap. */
static unsigned long miscoloured(void)
{
	unsigned int i, trial, mine, parents, its, grandparents;
	u16 path[WF_ANCESTORS + 2] = {};
	unsigned long faults = 0;
	u64 random = 1;

	for (trial = 0; trial < 1000000; trial++) {
		for (i = ARRAY_SIZE(path) - 1; i; i--)
			path[i] = path[i - 1];
		/* As often in a high bit as in a low one. */
		path[0] ^= (2 * random_below(&random, 1 << 15) + 1) << random_below(&random, 16);
		if (trial < ARRAY_SIZE(path))
			continue;
		mine = wf_forest_colours(path[0], &path[1], &parents);
		its = wf_forest_colours(path[1], &path[2], &grandparents);
		faults += mine > 2 || mine == parents || parents != its;
	}
	return faults;
}

/* The manual's product for a chain, where an operation has one rival on each side. */
static u64 steps_limit(u64 retries)
{
	const u64 contenders = 3, helpers = 2 * MULTI_REACH + 1;
	const u64 goals = 1 + (1 + retries) * WORDS * SLOTS;
	u64 attempts = CALLS_EACH * (2 * (MULTI_HELPED + 2 * WORDS) + 1), stores;
	unsigned int point;

	for (point = 1; point < 2 * WORDS; point++)
		attempts *= contenders;
	stores = attempts * (multi_stores(WORDS) + (2 + retries) * 2 * WORDS + helpers);
	return MULTI_OUTSIDE(WORDS, SLOTS) + multi_retries(WORDS, SLOTS, retries) +
	       goals * (stores + 1) * MULTI_ROUNDS * MULTI_ROUND(MULTI_DECIDE(WORDS));
}

/* What an array takes for each word that it has beyond half of the most. */
static long bytes_per_word(unsigned int cpus, unsigned int callers)
{
	const unsigned int half = WF_MULTI_WORDS_MAX / 2;

	nr_cpu_ids = cpus;
	return DIV_ROUND_UP(wf_multi_footprint(2 * half, callers) -
			    wf_multi_footprint(half, callers), half);
}

/* The manual's figures: two cache lines for a word, and the rest belongs to the CPUs. */
static void check_memory(void)
{
	const long word = 128, cpu = 9 << 10;
	long bytes;

	bytes = bytes_per_word(255, WF_MULTI_CALLERS_DEFAULT);
	result(bytes > 0 && bytes <= word, "multi", "takes so many bytes a word on 255 CPUs",
	       bytes);
	result(bytes == bytes_per_word(WF_CPUS_MAX, WF_MULTI_CALLERS_MAX), "multi",
	       "takes the same for any machine and limit", bytes);
	nr_cpu_ids = 255;
	bytes = wf_multi_footprint(WF_MULTI_WORDS_MAX, WF_MULTI_CALLERS_DEFAULT);
	bytes = (bytes - word * WF_MULTI_WORDS_MAX) / nr_cpu_ids;
	result(bytes <= cpu, "multi", "takes so many more for each CPU", bytes);
}

void run_chains(FILE *table, unsigned int longest)
{
	struct cost ours = run_lengths(&chain, table, longest);
	struct cost theirs = run_lengths(&control, table, longest);
	struct cost usual = simulate(&retried, longest, longest);
	unsigned long strays = simulate(&pairs, 64, 64).strays;
	unsigned long alone = simulate(&chain, longest, 1).steps, faults = miscoloured();
	unsigned long two = simulate(&chain, longest, 2).steps;

	result(!faults, chain.name, "has three colours, and neighbours differ", faults);
	result(alone == MULTI_SHORT(WORDS), chain.name, "alone takes the same steps on any machine",
	       alone);
	result(two == simulate(&chain, 4, 2).steps, chain.name,
	       "of two takes the same steps on any machine", two);
	result(ours.steps <= steps_limit(0), chain.name, "keeps to its bound, and to each factor",
	       ours.steps);
	result(ours.reach <= MULTI_REACH, chain.name, "helps only so far away", ours.reach);
	result(usual.steps <= steps_limit(WF_POLITE_TRIES + WF_FORCEFUL_TRIES), retried.name,
	       "keeps to its bound, and to each factor", usual.steps);
	/* There is a run of fruitless tries at first, and after each call of the two neighbours. */
	result(most_tries <= 1 + (1 + WF_FRUITLESS_TRIES) * (1 + 2 * CALLS_EACH), retried.name,
	       "retries only while its neighbours finish", most_tries);
	result(usual.reach <= MULTI_REACH, retried.name, "helps only so far away", usual.reach);
	result(theirs.steps >= longest, control.name, "takes more steps in a longer chain",
	       theirs.steps);
	result(theirs.reach >= longest / 2, control.name, "helps farther away", theirs.reach);
	result(!strays, pairs.name, "on other words write no common cache line", strays);
	result(ours.strays, chain.name, "does write such lines", ours.strays);
	run_crowd(255);
	run_crowd(longest);
	check_memory();
}
