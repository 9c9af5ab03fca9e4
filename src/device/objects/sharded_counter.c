// SPDX-License-Identifier: GPL-2.0
/* The sharded counter behind the device. */
#include <waitfree/sharded_counter.h>

#include "type.h"

static long sharded_plan(struct wf_object *object, const struct wf_spec *spec)
{
	return wf_sharded_counter_footprint();
}

static void *sharded_create(const struct wf_spec *spec)
{
	return wf_sharded_counter_create(WF_DEVICE_GFP);
}

static void sharded_destroy(void *impl)
{
	wf_sharded_counter_destroy(impl);
}

static int sharded_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	if (op->code == WF_OP_ADD)
		return wf_sharded_counter_add(object->impl, op->value);
	return wf_sharded_counter_read(object->impl, (s64 *)&op->result);
}

WF_DEFINE_TYPE(sharded_counter) = {
	.uses = {
		[WF_OP_READ]	= WF_TAKES,
		[WF_OP_ADD]	= WF_VALUE,
	},
	.plan = sharded_plan,
	.create = sharded_create,
	.destroy = sharded_destroy,
	.run = sharded_run,
};
