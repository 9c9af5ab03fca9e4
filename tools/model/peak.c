// SPDX-License-Identifier: GPL-2.0
/* The high-water mark.  The state is its value. */
#include "peak_bounds.h"
#include "type.h"

#define PEAK_MAX	((1LL << 62) - 1)

/* The most calls that the checker has in progress at once. */
#define CALLERS		8

static void pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	static const __u32 codes[] = {
		WF_OP_RAISE, WF_OP_RAISE, WF_OP_RAISE, WF_OP_RESET, WF_OP_RESET, WF_OP_READ,
	};
	static const __u64 extremes[] = { -1, PEAK_MAX + 1, -PEAK_MAX - 2, 2 * PEAK_MAX + 1 };
	unsigned int lot = random_below(&picker->random, 100);

	call->op.code = codes[random_below(&picker->random, ARRAY_SIZE(codes))];
	if (call->op.code == WF_OP_RAISE)
		call->op.value = lot < ARRAY_SIZE(extremes) ? extremes[lot] : picker_unique(picker);
}

static bool step(const struct subject *subject, __u64 *state, const struct call *call,
		 unsigned int threads)
{
	const struct wf_ioc_op *op = &call->op;
	__s64 old = *state, value = op->value;

	if (op->code == WF_OP_RAISE) {
		if (value > old)
			*state = value < PEAK_MAX ? value : PEAK_MAX;
		return !op->status;
	}
	if (op->code == WF_OP_RESET)
		*state = 0;
	return !op->status && (__s64)op->result == old;
}

/* Only the raise to the value that is read is acquired. */
static bool shows(const struct wf_ioc_op *read, const struct wf_ioc_op *change)
{
	return change->code == WF_OP_RAISE && read->result == change->value;
}

static unsigned int bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	return peak_bound(CALLERS, cpus);
}

#define PEAK(name, ...) {								\
	name, { WF_TYPE_PEAK }, .state_words = 1, .any_depth = true, .pick = pick, .step = step, \
	.shows = shows, .bound = bound, __VA_ARGS__					\
}

/* In the second the checker makes some calls as if they were nested too deeply. */
static const struct subject subjects[] = {
	PEAK("peak"),
	PEAK("peak_too_deep", .lock_free = true),
	{}
};

static const struct verb verbs[] = {
	{ "read", WF_OP_READ, "", "r" },
	{ "raise", WF_OP_RAISE, "v", "" },
	{ "reset", WF_OP_RESET, "", "r" },
	{}
};

const struct model_type peak_model = {
	.example = { WF_TYPE_PEAK },
	.shape = "",
	.is_signed = true,
	.verbs = verbs,
	.subjects = subjects,
};
