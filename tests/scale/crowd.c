// SPDX-License-Identifier: GPL-2.0
/*
 * Every CPU adds 1 to the same word of a wf_multi, and all are pending at once.
 *
 * They take turns, three times round.  Each first runs up to the store of its short try.
 * CPU 0 then makes its store, which fails the rest, and they run until their records are
 * stored, since the array is given no retries.  CPU 0 calls again, and has to finish all of
 * them before any goes on.
 */
#include "../../src/multi/word.h"
#include "../check/fiber.h"
#include "scale.h"

static struct crowd {
	struct wf_object *object;
	unsigned int cpus, served, refused;
	u64 sum;		/* of the old values */
	u64 alone;		/* the word, once CPU 0 is done */
	u8 turns[WF_CPUS_MAX];
} crowd;

static void end_turn(void)
{
	unsigned int me = host_cpu;

	crowd.turns[me]++;
	fiber_switch((me + 1) % crowd.cpus);
	host_cpu = me;
}

static u64 step(const struct step *step)
{
	const struct wf_multi *multi = crowd.object->impl;
	bool begins = step->address == &multi->records.tag[host_cpu * WF_NESTING_MAX * WF_SPACING];
	u64 found;

	if (step->site->access == FENCE)
		return 0;
	if (step->site->access != CMPXCHG)
		return host_apply(step);
	if (!crowd.turns[host_cpu])
		end_turn();
	found = host_apply(step);
	if (begins && crowd.turns[host_cpu] == 1)
		end_turn();
	return found;
}

static void add_one(void)
{
	struct wf_ioc_op op = { .code = WF_OP_FETCH_ADD, .value = 1 };
	struct wf_ioc_multi words = { .value = { 1 } };

	object_call(crowd.object, &op, (u64 *)&words);
	crowd.served += !op.status;
	crowd.refused += op.status == -EBUSY;
	crowd.sum += words.old[0];
}

static u64 word(void)
{
	const struct wf_multi *multi = crowd.object->impl;
	u64 tag = multi->word->tag.counter;

	return tag & WF_IN_CELL ? multi->cells[wf_tag_number(multi, tag)].value.counter :
				  multi->word->value.counter;
}

static unsigned int run_cpu(unsigned int me)
{
	host_cpu = me;
	add_one();
	if (crowd.turns[me] == 1)
		end_turn();
	if (!me) {
		add_one();
		crowd.alone = word();
	}
	return me + 1 < crowd.cpus ? me + 1 : NO_FIBER;
}

static void gather(unsigned int cpus, unsigned int callers)
{
	static const struct hooks hooks = { step };
	struct wf_ioc_create create = { WF_TYPE_MULTI, .size = 1, .callers = callers };
	struct wf_multi *multi;

	host_hooks = NULL;
	crowd = (struct crowd){ object_create(&create, NULL, NULL, cpus), cpus };
	multi = crowd.object->impl;
	multi->polite_tries = 0;
	multi->forceful_tries = 0;
	host_hooks = &hooks;
	fibers_run(cpus, run_cpu);
	host_hooks = NULL;
}

static bool adds_up(u64 calls)
{
	return crowd.served == calls && word() == calls && crowd.sum == calls * (calls - 1) / 2;
}

void run_crowd(unsigned int cpus)
{
	const unsigned int limit = WF_MULTI_CALLERS_DEFAULT;

	gather(cpus, 0);
	result(adds_up(cpus + 1), "multi_crowd", "serves every CPU on one word", cpus);
	result(crowd.alone == cpus + 1, "multi_crowd", "helps those that are on no list",
	       crowd.alone);
	gather(cpus, limit);
	result(adds_up(limit + 1) && crowd.refused == cpus - limit, "multi_crowd_limited",
	       "refuses those past its limit, and only those", crowd.refused);
}
