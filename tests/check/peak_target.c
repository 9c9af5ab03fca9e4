// SPDX-License-Identifier: GPL-2.0
/*
 * The high-water mark as the searches run it.  Few schedules make a caller lose five swaps in a
 * row, so some calls first set the flag, as a caller on another CPU does when it needs help.
 * Some also reset or raise a second mark first, none of whose values may reach the first.  In
 * some executions every call asks for help at once.
 */
#include <waitfree/private/participant.h>

#include "../../src/percpu/peak.h"
#include "run.h"

extern const struct wf_type wf_type_peak;

static struct wf_peak *other;

/* Each of these calls has its own bound on steps and pauses. */
static void call_other(bool reset)
{
	struct thread *thread = run.cpu[run.current].running;

	atomic64_or(S64_MIN, &other->word);
	if (reset)
		wf_peak_reset(other);
	else
		wf_peak_raise(other, WF_PEAK_MAX / 2);
	thread->steps = 0;
	thread->paused = 0;
}

static int ask_at_once(struct wf_peak *peak, struct wf_ioc_op *op)
{
	s64 goal = min(max((s64)op->value, 0LL), WF_PEAK_MAX);
	unsigned int me = wf_enter_at(wf_nesting());

	op->result = wf_peak_ask(peak, op->code == WF_OP_RESET ? WF_PEAK_RESET : goal, me);
	wf_leave(me);
	return 0;
}

static void *create(const struct wf_spec *spec)
{
	other = wf_type_peak.create(spec);
	return wf_type_peak.create(spec);
}

static int run_call(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	u64 random = mix(run.plan.seed + 3) + op->start;
	unsigned int depth = wf_depth[host_cpu];
	struct wf_peak *peak = object->impl;
	int status;

	if (!run.plan.subject->lock_free && run.plan.seed % 3 == 1 && depth < WF_NESTING_MAX)
		return ask_at_once(peak, op);
	if (!run.plan.subject->lock_free && run.plan.seed % 3 == 2 && random_below(&random, 2))
		call_other(random_below(&random, 2));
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
