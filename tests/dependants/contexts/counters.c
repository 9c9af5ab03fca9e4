// SPDX-License-Identifier: GPL-2.0
/*
 * What a call on a per-CPU counter does depends on the counter's past, and the first call after a
 * rest changes that.  So each stage has counters of its own, which nothing else touches.
 */
#include <linux/module.h>
#include <linux/smp.h>
#include <linux/string.h>
#include <waitfree/percpu_counter.h>

#include "stages.h"

/* Enough adds in a row to make a counter busy. */
#define BURST	3000
/* More than a CPU's own part of a counter can hold. */
#define HUGE	BIT_ULL(40)

enum past {
	WORD,		/* it has never been busy */
	HEATED,		/* it gets a burst of adds inside the stage */
	BUSY,
	CHURNED,	/* it keeps changing its form */
	RESTED,		/* it was busy a while ago */
	REPLACED,	/* the same, and the stage sets it */
	DOOMED,		/* the same, and the stage destroys it and makes another */
	PASTS
};

struct tally {
	struct wf_percpu_counter counter;
	atomic64_t truth;	/* of the adds that have returned */
};

static struct tally tallies[STAGES][PASTS], fresh;

static void burst(void *data)
{
	struct tally *tally = data;
	unsigned int i;

	for (i = 0; i < BURST; i++)
		wf_percpu_counter_inc(&tally->counter);
	atomic64_add(BURST, &tally->truth);
}

static void start(struct tally *tally)
{
	wf_percpu_counter_init(&tally->counter, 0);
	atomic64_set(&tally->truth, 0);
}

static void use(struct tally *tally)
{
	struct wf_percpu_counter *counter = &tally->counter;
	s64 least;

	wf_percpu_counter_inc(counter);
	wf_percpu_counter_add_batch(counter, 1000, 2);
	EXPECT(wf_percpu_counter_limited_add(counter, 4 * HUGE, 1));
	EXPECT(!wf_percpu_counter_limited_add(counter, 1000, 1));
	wf_percpu_counter_sync(counter);
	least = atomic64_add_return(1002, &tally->truth);
	EXPECT(wf_percpu_counter_sum(counter) >= least);
	EXPECT(wf_percpu_counter_compare(counter, least - 1) > 0);
}

void counters_use(enum stage stage, bool first)
{
	struct tally *tally = tallies[stage];
	unsigned int past;

	for (past = 0; past <= RESTED; past++)
		use(&tally[past]);
	if (!first)
		return;
	burst(&tally[HEATED]);
	wf_percpu_counter_set(&tally[REPLACED].counter, 7);
	atomic64_set(&tally[REPLACED].truth, 7);
	use(&tally[REPLACED]);
	/* A probe that is a breakpoint counts as an NMI. */
	if (in_nmi())
		return;
	wf_percpu_counter_destroy(&tally[DOOMED].counter);
	start(&tally[DOOMED]);
	use(&tally[DOOMED]);
}

void counters_compete(enum stage stage)
{
	struct tally *tally = tallies[stage];

	burst(&tally[BUSY]);
	burst(&tally[CHURNED]);
	wf_percpu_counter_add(&tally[CHURNED].counter, HUGE);
	wf_percpu_counter_sub(&tally[CHURNED].counter, HUGE);
}

void counters_audit(enum stage stage)
{
	const s64 slack = (s64)WF_PERCPU_COUNTER_BATCH * num_possible_cpus();
	struct tally *tally;

	for (tally = tallies[stage]; tally < tallies[stage] + PASTS; tally++) {
		s64 truth = atomic64_read(&tally->truth);

		EXPECT(abs(wf_percpu_counter_read(&tally->counter) - truth) <= slack);
		EXPECT(wf_percpu_counter_sum(&tally->counter) == truth);
	}
}

static void heat(struct tally *tally)
{
	on_each_cpu(burst, tally, true);
}

static int set_heat(const char *which, const struct kernel_param *param)
{
	unsigned int stage, past;

	if (sysfs_streq(which, "rested")) {
		for_each_set_bit(stage, &armed_stages, STAGES)
			for (past = RESTED; past < PASTS; past++)
				heat(&tallies[stage][past]);
	} else if (sysfs_streq(which, "busy")) {
		for_each_set_bit(stage, &armed_stages, STAGES)
			heat(&tallies[stage][BUSY]);
	} else if (sysfs_streq(which, "fresh")) {
		heat(&fresh);
	} else {
		return -EINVAL;
	}
	return 0;
}

module_param_call(heat, set_heat, NULL, NULL, 0200);
MODULE_PARM_DESC(heat, "Add often to the armed stages' rested or busy counters, or to the fresh one");

static int set_renew(const char *unused, const struct kernel_param *param)
{
	EXPECT(wf_percpu_counter_sum(&fresh.counter) == atomic64_read(&fresh.truth));
	wf_percpu_counter_destroy(&fresh.counter);
	start(&fresh);
	return 0;
}

module_param_call(renew, set_renew, NULL, NULL, 0200);
MODULE_PARM_DESC(renew, "Replace the fresh counter with a new one");

void counters_create(void)
{
	unsigned int stage, past;

	for (stage = 0; stage < STAGES; stage++)
		for (past = 0; past < PASTS; past++)
			start(&tallies[stage][past]);
	start(&fresh);
}

void counters_destroy(void)
{
	unsigned int stage, past;

	for (stage = 0; stage < STAGES; stage++)
		for (past = 0; past < PASTS; past++)
			wf_percpu_counter_destroy(&tallies[stage][past].counter);
	wf_percpu_counter_destroy(&fresh.counter);
}
