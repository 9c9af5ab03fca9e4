// SPDX-License-Identifier: GPL-2.0
/*
 * A caller whose word a rival changes before each of its steps, for as long as the call lasts.
 * The rivals of simulate.c run out of calls, and so cannot show that such a caller gets help.
 */
#include "../../tools/model/peak_bounds.h"
#include "scale.h"

#define CPUS	4
#define HIGH	BIT_ULL(40)

static struct {
	struct wf_object *object;
	struct wf_ioc_op rival;
	unsigned int steps, limit;
} hunt;

static u64 step(const struct step *step)
{
	const struct hooks *hooks = host_hooks;

	/* The rival gives up only when the caller has passed its bound. */
	if (step->site->access != FENCE && ++hunt.steps <= hunt.limit) {
		host_hooks = NULL;
		host_cpu = 1;
		hunt.rival.value++;
		object_call(hunt.object, &hunt.rival, NULL);
		host_cpu = 0;
		host_hooks = hooks;
	}
	return step->site->access == FENCE ? 0 : host_apply(step);
}

static void hound(const char *name, struct wf_ioc_create create, __u32 code, __u32 rival,
		  unsigned int limit)
{
	static const struct hooks hooks = { step };
	struct wf_ioc_op op = { .code = code, .value = HIGH };

	host_hooks = NULL;
	host_has_cmpxchg128 = true;
	hunt = (typeof(hunt)){ object_create(&create, NULL, NULL, CPUS), { .code = rival },
			       .limit = limit };
	host_hooks = &hooks;
	object_call(hunt.object, &op, NULL);
	host_hooks = NULL;
	host_has_cmpxchg128 = false;
	result(hunt.steps <= limit, name, "ends though a rival acts before its every step",
	       hunt.steps);
}

void run_hounded(void)
{
	const struct wf_ioc_create peak = { WF_TYPE_PEAK };
	const struct wf_ioc_create sum = { WF_TYPE_FARRAY, WF_AGGREGATE_SUM, 1 };
	unsigned int fetch = FARRAY_PAIR_CHANGE_BOUND(1) + fetch_bound(2, CPUS);

	hound("peak_raise", peak, WF_OP_RAISE, WF_OP_RAISE, peak_bound(2, CPUS));
	hound("peak_reset", peak, WF_OP_RESET, WF_OP_RAISE, peak_bound(2, CPUS));
	hound("farray_fetch_max", sum, WF_OP_FETCH_MAX, WF_OP_WRITE, fetch);
	hound("farray_fetch_max_rivals", sum, WF_OP_FETCH_MAX, WF_OP_FETCH_MAX, fetch);
}
