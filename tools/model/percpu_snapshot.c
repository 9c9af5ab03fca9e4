// SPDX-License-Identifier: GPL-2.0
/* The per-CPU snapshot.  The state is the totals. */
#include "type.h"

static void pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	struct wf_ioc_multi *words = (void *)call->data;
	unsigned int i;

	call->op.code = random_below(&picker->random, 5) < 3 ? WF_OP_ADD : WF_OP_READ;
	if (call->op.code == WF_OP_READ)
		return;
	call->op.value = 1 + random_below(&picker->random, random_below(&picker->random, 8) ?
							   3 : WF_IOC_MULTI_MAX);
	for (i = 0; i < call->op.value; i++) {
		words->index[i] = random_below(&picker->random, subject->create.size);
		words->value[i] = picker_unique(picker) << 4 * i;
		if (!random_below(&picker->random, 4))
			words->value[i] = -words->value[i];
	}
}

static bool step(const struct subject *subject, __u64 *state, const struct call *call,
		 unsigned int threads)
{
	const struct wf_ioc_multi *words = (const void *)call->data;
	unsigned int i;

	if (call->op.code == WF_OP_READ)
		return !call->op.status &&
		       !memcmp(state, call->data, subject->create.size * sizeof(*state));
	for (i = 0; i < call->op.value; i++)
		state[words->index[i]] += words->value[i];
	return !call->op.status;
}

static unsigned int bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	unsigned int m = subject->create.size;

	/* The checker runs four CPUs and eight calls at most. */
	if (code == WF_OP_READ)
		return totals_scan_bound(m, cpus < 4 ? cpus : 4, 7, cpus);
	return TOTALS_ADD_BOUND(m, WF_IOC_MULTI_MAX);
}

static unsigned int deep_bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	return bound(subject, WF_OP_READ, cpus);
}

static const struct subject subjects[] = {
	{ "percpu_snapshot", { WF_TYPE_PERCPU_SNAPSHOT, .size = 2, .words = 3 * WF_IOC_MULTI_MAX },
	  .pick = pick, .step = step, .bound = bound, .deep_bound = deep_bound },
	{}
};

static const struct verb verbs[] = {
	{ "scan", WF_OP_READ, "", "T" },
	{ "read", WF_OP_READ, "", "T" },
	{ "add", WF_OP_ADD, "A", "" },
	{ "reset", WF_OP_RESET, "", "T" },
	{}
};

const struct model_type percpu_snapshot_model = {
	.example = { WF_TYPE_PERCPU_SNAPSHOT, .size = 2 },
	.shape = "s",
	.is_signed = true,
	.verbs = verbs,
	.subjects = subjects,
};
