// SPDX-License-Identifier: GPL-2.0
#include "counter_bounds.h"
#include "type.h"

static void pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	call->op.code = random_below(&picker->random, 3) ? WF_OP_ADD : WF_OP_READ;
	if (call->op.code != WF_OP_ADD)
		return;
	/* Half are small enough for the offset in the root of a counter of pairs. */
	if (random_below(&picker->random, 2))
		call->op.value = (int)random_below(&picker->random, 2000) - 500;
	else
		call->op.value = (int)random_below(&picker->random, 80) - 30;
}

static bool step(const struct subject *subject, __u64 *count, const struct call *call,
		 unsigned int threads)
{
	*count += call->op.value;
	return !call->op.status && (call->op.code == WF_OP_ADD || call->op.result == *count);
}

static void reside(const struct subject *subject, unsigned int i, struct call *call)
{
	call->op.code = WF_OP_ADD;
}

static unsigned int bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	return code == WF_OP_READ ? WORD_READ_BOUND : counter_add_bound(tree_levels(cpus));
}

static unsigned int pair_bound(const struct subject *subject, __u32 code)
{
	return code == WF_OP_READ ? COUNTER_PAIR_READ_BOUND : COUNTER_PAIR_ADD_BOUND;
}

static const struct subject subjects[] = {
	{ "counter", { WF_TYPE_COUNTER }, .state_words = 1, .stranded = TREE_NAMES,
	  .reside = reside, .pick = pick, .step = step, .bound = bound, .pair_bound = pair_bound },
	{}
};

static const struct verb verbs[] = {
	{ "read", WF_OP_READ, "", "r" },
	{ "add", WF_OP_ADD, "d", "" },
	{}
};

const struct model_type counter_model = {
	.example = { WF_TYPE_COUNTER },
	.shape = "",
	.is_signed = true,
	.verbs = verbs,
	.subjects = subjects,
};
