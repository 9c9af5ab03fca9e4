// SPDX-License-Identifier: GPL-2.0
/*
 * An object from loads and stores has groups, or room for only some of its ids, when it
 * is made for hundreds.  Here it gets them with a few, so that a search can reach them.
 */
#include "../../src/adaptive/sizes.h"
#include "../../tools/model/adaptive_bounds.h"
#include "shrink.h"

#define GROUP_MAX	3

/* A copy of the subject, with any limit on active ids in create.callers. */
static struct subject shrunk;
static const struct subject *whole;

static bool is_snapshot(const struct wf_ioc_create *create)
{
	return create->type >= WF_TYPE_CONTENT_SNAPSHOT && create->type <= WF_TYPE_IMMEDIATE;
}

static bool is_rename(const struct wf_ioc_create *create, __u32 kind)
{
	return create->type == WF_TYPE_RENAME && create->variant == kind;
}

static unsigned int bound(const struct subject *subject, __u32 code, unsigned int ids)
{
	struct crowd crowd = {
		run.plan.threads, ids, wf_sizes.group, !subject->reads_and_writes, true
	};

	return adaptive_bound(&subject->create, code, &crowd);
}

static unsigned int calls_at(const struct history *history, __u64 time)
{
	unsigned int t, i, calls = 0;

	for (t = 0; t < history->threads; t++)
		for (i = 0; i < history->count[t] && history->calls[t][i].op.start <= time; i++)
			calls += history->calls[t][i].op.end >= time;
	return calls;
}

/* Whether more calls than there are badges were in progress at some moment of @call. */
static bool was_crowded(const struct history *history, const struct wf_ioc_op *call)
{
	unsigned int t, i;

	for (t = 0; t < history->threads; t++) {
		for (i = 0; i < history->count[t]; i++) {
			__u64 start = history->calls[t][i].op.start;

			if (start >= call->start && start <= call->end &&
			    calls_at(history, start) > shrunk.create.callers)
				return true;
		}
	}
	return false;
}

/* The history must be right without the refused calls, which shows that they changed nothing. */
static const char *snapshot_fault(const struct history *history)
{
	static struct call calls[MODEL_THREADS][RUN_CALLS];
	struct history served = { whole, history->threads };
	unsigned int t, i;

	for (t = 0; t < history->threads; t++) {
		served.calls[t] = calls[t];
		for (i = 0; i < history->count[t]; i++) {
			if (history->calls[t][i].op.status != -EBUSY)
				calls[t][served.count[t]++] = history->calls[t][i];
			else if (!was_crowded(history, &history->calls[t][i].op))
				return "a call was refused though there was room";
		}
	}
	if (whole->fault)
		return whole->fault(&served);
	history_order_by_stamps(&served);
	if (history_check(&served, NULL) != LINEARIZABLE)
		return "no order was found for the calls that were let in";
	return NULL;
}

static void limit_callers(unsigned int badges)
{
	wf_sizes.grid = badges;
	wf_sizes.sieve = badges;
	wf_sizes.snapshot = badges;
	wf_sizes.medium_badges = badges;
	shrunk.create.callers = badges;
	/* The grid has no door, and so no cmpxchg. */
	shrunk.reads_and_writes = is_rename(&shrunk.create, WF_KIND_GRID);
	if (is_snapshot(&shrunk.create))
		shrunk.fault = snapshot_fault;
}

void plan_shrink(struct plan *plan, u64 *random)
{
	const struct wf_ioc_create *create = &plan->subject->create;
	bool names = is_rename(create, WF_KIND_GRID) || is_rename(create, WF_KIND_SIEVE);
	bool views = create->type >= WF_TYPE_GATHER && create->type <= WF_TYPE_IMMEDIATE;
	static struct wf_sizes real;

	if (!real.group)
		real = wf_sizes;
	wf_sizes = real;
	if (!(names || views) || random_below(random, 3))
		return;

	whole = plan->subject;
	shrunk = *whole;
	shrunk.bound = bound;
	wf_sizes.group = 1 + random_below(random, GROUP_MAX);
	wf_sizes.one_group = wf_sizes.group;
	if (names || (is_snapshot(create) && random_below(random, 3))) {
		limit_callers(1 + random_below(random, plan->threads));
		plan->ids = max(plan->ids, shrunk.create.callers + 1);
	}
	plan->type = wf_type_of(create);
	plan->subject = &shrunk;
}
