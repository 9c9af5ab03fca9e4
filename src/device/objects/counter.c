// SPDX-License-Identifier: GPL-2.0
/* The counter behind the device. */
#include <waitfree/counter.h>

#include "type.h"

static long counter_plan(struct wf_object *object, const struct wf_spec *spec)
{
	return wf_counter_footprint();
}

static void *counter_create(const struct wf_spec *spec)
{
	return wf_counter_create(WF_DEVICE_GFP);
}

static void counter_destroy(void *impl)
{
	wf_counter_destroy(impl);
}

static int counter_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	if (op->code == WF_OP_ADD)
		return wf_counter_add(object->impl, op->value);
	op->result = wf_counter_read(object->impl);
	return 0;
}

WF_DEFINE_TYPE(counter) = {
	.uses = {
		[WF_OP_READ]	= WF_TAKES,
		[WF_OP_ADD]	= WF_VALUE,
	},
	.plan = counter_plan,
	.create = counter_create,
	.destroy = counter_destroy,
	.run = counter_run,
};
