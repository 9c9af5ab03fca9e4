// SPDX-License-Identifier: GPL-2.0
/* Renaming.  The state has a bit for each name that is taken, and anyone may give one back. */
#include "type.h"

static void pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	call->op.code = random_below(&picker->random, 5) < 2 ? WF_OP_ACQUIRE : WF_OP_RELEASE;
	if (call->op.code == WF_OP_RELEASE)
		call->op.index = random_below(&picker->random,
					      1 + random_below(&picker->random,
							       subject->create.size));
}

static bool step(const struct subject *subject, __u64 *taken, const struct call *call,
		 unsigned int threads)
{
	const struct wf_ioc_op *op = &call->op;
	__u64 before = *taken;

	if (op->code == WF_OP_RELEASE) {
		*taken &= ~(1ULL << op->index);
		return op->status == (*taken == before ? -ENOENT : 0);
	}
	/* A refusal needs as many rivals as names: the holders, and the other threads. */
	if (op->status == -ENOSPC)
		return __builtin_popcountll(before) + threads > subject->create.size;
	if (op->status < 0 || op->status >= (int)subject->create.size)
		return false;
	*taken |= 1ULL << op->status;
	return *taken != before;
}

static unsigned int bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	return code == WF_OP_ACQUIRE ? NAME_BOUND(subject->create.size) : 1;
}

static const struct subject subjects[] = {
	{ "renaming", { WF_TYPE_RENAMING, .size = 4 }, .state_words = 1, .any_depth = true,
	  .pick = pick, .step = step, .bound = bound },
	{}
};

static const struct verb verbs[] = {
	{ "acquire", WF_OP_ACQUIRE, "", "s" },
	{ "release", WF_OP_RELEASE, "i", "" },
	{}
};

const struct model_type renaming_model = {
	.example = { WF_TYPE_RENAMING, .size = 2 },
	.shape = "s",
	.verbs = verbs,
	.subjects = subjects,
};
