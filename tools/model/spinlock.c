// SPDX-License-Identifier: GPL-2.0
/* A passage adds to a plain word, so a lock that excludes is a fetch-and-add. */
#include "model.h"

static void pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	call->op.code = random_below(&picker->random, 8) ? WF_OP_LOCK : WF_OP_TRYLOCK;
	call->op.value = 1;
	if (call->op.code == WF_OP_LOCK)
		call->op.index = random_below(&picker->random, ARRAY_SIZE(lock_forms));
}

static bool step(const struct subject *subject, __u64 *count, const struct call *call,
		 unsigned int threads)
{
	if (call->op.code == WF_OP_TRYLOCK && call->op.status == -EBUSY)
		return threads > 1;
	*count += call->op.value;
	return !call->op.status && call->op.result + call->op.value == *count;
}

const struct subject spinlock_subjects[] = {
	{ "spinlock", { WF_TYPE_SPINLOCK }, .state_words = 1, .blocks = true, .pick = pick,
	  .step = step },
	{}
};
