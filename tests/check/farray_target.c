// SPDX-License-Identifier: GPL-2.0
/* An f-array as the searches run it: a fetch_max or fetch_min may ask for help at once. */
#include "../../src/farray/nodes.h"
#include "run.h"

extern const struct wf_type wf_type_farray;

static long plan(struct wf_object *object, const struct wf_spec *spec)
{
	return wf_type_farray.plan(object, spec);
}

static void *create(const struct wf_spec *spec)
{
	struct wf_farray *array = wf_type_farray.create(spec);

	if (!IS_ERR(array) && mix(run.plan.seed + 3) % 4)
		array->fetch_tries = !(mix(run.plan.seed + 4) % 3);
	return array;
}

static int call(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	return wf_type_farray.run(object, op, data);
}

const struct wf_type impatient_farray = { .plan = plan, .create = create, .run = call };
