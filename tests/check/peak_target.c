// SPDX-License-Identifier: GPL-2.0
/*
 * The high-water mark as the searches run it.  Few schedules make a caller lose five swaps in a
 * row, so some calls first set the flag, as a caller on another CPU does when it needs help.
 */
#include <waitfree/peak.h>
#include <waitfree/private/participant.h>

#include "run.h"

extern const struct wf_type wf_type_peak;

static void *create(const struct wf_spec *spec)
{
	return wf_type_peak.create(spec);
}

static int run_call(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	u64 random = mix(run.plan.seed + 3) + op->start;
	unsigned int depth = wf_depth[host_cpu];
	struct wf_peak *peak = object->impl;
	int status;

	if (random_below(&random, 4) < run.plan.seed % 5)
		atomic64_or(S64_MIN, &peak->word);
	if (run.plan.subject->lock_free && !random_below(&random, 3))
		wf_depth[host_cpu] = WF_NESTING_MAX;
	status = wf_type_peak.run(object, op, data);
	if (run.plan.subject->lock_free)
		wf_depth[host_cpu] = depth;
	return status;
}

const struct wf_type flagged_peak = { .create = create, .run = run_call };
