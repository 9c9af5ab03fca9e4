// SPDX-License-Identifier: GPL-2.0
/* Operations on two words, each of which has a word in common with the next. */
#include "../../src/multi/multi.h"
#include "scale.h"

/* A little above what is seen at any length. */
#define STEPS_LIMIT	4000
#define REACH_LIMIT	16

#define MULTI(name, ...) { name, { WF_TYPE_MULTI, .callers = 4 }, { WF_OP_FETCH_ADD }, __VA_ARGS__ }

static const struct scale_case chain = MULTI("multi_chain");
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
		mine = wf_multi_colours(path[0], &path[1], &parents);
		its = wf_multi_colours(path[1], &path[2], &grandparents);
		faults += mine > 2 || mine == parents || parents != its;
	}
	return faults;
}

void run_chains(FILE *table, unsigned int longest)
{
	struct cost ours = run_lengths(&chain, table, longest);
	struct cost theirs = run_lengths(&control, table, longest);
	unsigned long strays = simulate(&pairs, 64, 64).strays;
	unsigned long alone = simulate(&chain, 4, 1).steps, faults = miscoloured();

	result(!faults, chain.name, "has three colours, and neighbours differ", faults);
	result(alone == simulate(&chain, longest, 1).steps, chain.name,
	       "alone takes the same steps on any machine", alone);
	result(ours.steps <= STEPS_LIMIT, chain.name, "takes a bounded number of steps",
	       ours.steps);
	result(ours.reach <= REACH_LIMIT, chain.name, "helps only so far away", ours.reach);
	result(theirs.steps >= longest, control.name, "takes more steps in a longer chain",
	       theirs.steps);
	result(theirs.reach >= longest / 2, control.name, "helps farther away", theirs.reach);
	result(!strays, pairs.name, "on other words write no common cache line", strays);
	result(ours.strays, chain.name, "does write such lines", ours.strays);
	run_crowd(255);
	run_crowd(longest);
}
