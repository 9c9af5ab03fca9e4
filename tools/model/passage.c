// SPDX-License-Identifier: GPL-2.0
/* A passage adds to a plain word, so a lock that excludes is a fetch-and-add. */
#include "passage.h"

/* Few enough to tie often, and with both ends. */
static const unsigned int priorities[] = { 0, 1, 128, 255 };

void passage_pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	call->op.code = random_below(&picker->random, 8) ? WF_OP_LOCK : WF_OP_TRYLOCK;
	call->op.value = 1;
	if (call->op.code == WF_OP_TRYLOCK)
		return;
	call->op.index = random_below(&picker->random, WF_LOCK_FORMS);
	if (subject->create.type == WF_TYPE_PRIOLOCK ||
	    subject->create.variant == WF_KIND_PRIORITY) {
		unsigned int lot = random_below(&picker->random, ARRAY_SIZE(priorities));

		call->op.index += WF_LOCK_PRIORITY(priorities[lot]);
	}
}

bool passage_step(const struct subject *subject, __u64 *count, const struct call *call,
		  unsigned int threads)
{
	if (call->op.code == WF_OP_TRYLOCK && call->op.status == -EBUSY)
		return threads > 1;
	*count += call->op.value;
	return !call->op.status && call->op.result + call->op.value == *count;
}

const struct verb passage_verbs[] = {
	{ "lock", WF_OP_LOCK, "dfp", "r" },
	{ "trylock", WF_OP_TRYLOCK, "d", "r" },
	{}
};
