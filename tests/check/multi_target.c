// SPDX-License-Identifier: GPL-2.0
/*
 * wf_multi as the searches run it: watched, with so few retries that calls reach the paper's
 * path, and with default lists that two callers overflow.
 */
#include "../../src/multi/state.h"
#include "../../tools/model/multi_bounds.h"
#include "multi_watch.h"
#include "run.h"

/* Under Relacy a load can miss this many stores. */
#define MISSED	2

static long plan(struct wf_object *object, const struct wf_spec *spec)
{
	return wf_type_multi.plan(object, spec);
}

static void *create(const struct wf_spec *spec)
{
	bool weak = run.backend->stamp || run.backend->drain;
	struct wf_multi *multi = multi_watch_create(spec, run_fail, weak ? MISSED : 0);
	u64 random = run.plan.seed;

	if (IS_ERR(multi))
		return multi;
	if (multi->callers > WF_MULTI_CALLERS_MAX)
		multi->slots = 1;
	multi->polite_tries = 0;
	multi->forceful_tries = 0;
	if (random_below(&random, 2)) {
		multi->polite_tries = !random_below(&random, 3);
		multi->forceful_tries = 1 + random_below(&random, MULTI_CHECKED_RETRIES - 1);
	}
	return multi;
}

const struct wf_type watched_multi = { .plan = plan, .create = create, .run = multi_watch_run };
