// SPDX-License-Identifier: GPL-2.0
/* LL/SC variables.  Each thread uses the link of its own number. */
#include <string.h>

#include "type.h"

/* The state: a bit for each link that has been set, one for each that is valid, the value. */
enum { SET, VALID, VALUE };

static void pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	static const __u32 unlinked[] = { WF_OP_LL, WF_OP_LL, WF_OP_LL, WF_OP_LL, WF_OP_READ };
	static const __u32 linked[] = { WF_OP_SC, WF_OP_SC, WF_OP_SC, WF_OP_SC, WF_OP_VL };
	struct wf_ioc_op *op = &call->op;
	/* Now and then a value that has been there before. */
	__u64 value = random_below(&picker->random, 5) ? picker_unique(picker) : 0;
	unsigned int i;

	op->code = (picker->memo ? linked : unlinked)[random_below(&picker->random, 5)];
	picker->memo = op->code == WF_OP_LL || op->code == WF_OP_VL;
	if (op->code != WF_OP_READ)
		op->index = picker->thread;
	if (op->code != WF_OP_SC)
		return;
	if (!subject->create.words)
		op->value = value;
	for (i = 0; i < subject->create.words; i++)
		call->data[i] = value;
}

static bool step(const struct subject *subject, __u64 *state, const struct call *call,
		 unsigned int threads)
{
	size_t size = (subject->state_words - VALUE) * sizeof(*state);
	const struct wf_ioc_op *op = &call->op;
	bool valid = state[VALID] >> op->index & 1;
	bool wide = subject->create.words;

	switch (op->code) {
	case WF_OP_VL:
		return !op->status && op->result == valid;
	case WF_OP_SC:
		if (!valid)
			return op->status == (state[SET] >> op->index & 1 ? -EAGAIN : -EINVAL);
		state[VALID] = 0;
		memcpy(&state[VALUE], wide ? call->data : &op->value, size);
		return !op->status;
	default:
		state[SET] |= (__u64)(op->code == WF_OP_LL) << op->index;
		state[VALID] |= (__u64)(op->code == WF_OP_LL) << op->index;
		return !op->status && !memcmp(&state[VALUE], wide ? call->data : &op->result, size);
	}
}

static unsigned int bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	unsigned int words = subject->create.words;

	if (code == WF_OP_VL)
		return 1;
	if (code == WF_OP_SC)
		return words ? WIDE_STORE_BOUND(words) : WORD_STORE_BOUND;
	return words ? WIDE_READ_BOUND(words) : WORD_READ_BOUND;
}

static unsigned int pair_bound(const struct subject *subject, __u32 code)
{
	if (code == WF_OP_SC)
		return PAIR_STORE_BOUND;
	return code == WF_OP_LL ? PAIR_LOAD_BOUND : 1;
}

static const struct subject subjects[] = {
	{ "llsc", { WF_TYPE_LLSC }, .state_words = VALUE + 1, .pick = pick, .step = step,
	  .bound = bound, .pair_bound = pair_bound },
	{ "llsc_wide", { WF_TYPE_LLSC_WIDE, .size = 2, .words = 2 }, .state_words = VALUE + 2,
	  .pick = pick, .step = step, .bound = bound },
	{}
};

static const struct verb llsc_verbs[] = {
	{ "read", WF_OP_READ, "", "r" },
	{ "ll", WF_OP_LL, "i", "r" },
	{ "sc", WF_OP_SC, "iv", "" },
	{ "vl", WF_OP_VL, "i", "r" },
	{}
};

const struct model_type llsc_model = {
	.example = { WF_TYPE_LLSC },
	.shape = "i",
	.indices = WF_IOC_LINKS,
	.verbs = llsc_verbs,
	.subjects = subjects,
};

static const struct verb llsc_wide_verbs[] = {
	{ "read", WF_OP_READ, "", "w" },
	{ "ll", WF_OP_LL, "i", "w" },
	{ "sc", WF_OP_SC, "iw", "" },
	{ "vl", WF_OP_VL, "i", "r" },
	{}
};

const struct model_type llsc_wide_model = {
	.example = { WF_TYPE_LLSC_WIDE, .size = 2 },
	.shape = "s",
	.indices = WF_IOC_LINKS,
	.verbs = llsc_wide_verbs,
	.subjects = subjects,
};
