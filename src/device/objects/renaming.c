// SPDX-License-Identifier: GPL-2.0
/* Renaming behind the device. */
#include <waitfree/renaming.h>

#include "type.h"

static long renaming_plan(struct wf_object *object, const struct wf_spec *spec)
{
	object->indices = spec->args.size;
	return wf_renaming_footprint(spec->args.size);
}

static void *renaming_create(const struct wf_spec *spec)
{
	return wf_renaming_create(spec->args.size, WF_DEVICE_GFP);
}

static void renaming_destroy(void *impl)
{
	wf_renaming_destroy(impl);
}

static int renaming_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	if (op->code == WF_OP_ACQUIRE)
		return wf_renaming_acquire(object->impl);
	return wf_renaming_release(object->impl, op->index);
}

WF_DEFINE_TYPE(renaming) = {
	.has = WF_HAS_SIZE,
	.uses = {
		[WF_OP_ACQUIRE]	= WF_TAKES,
		[WF_OP_RELEASE]	= WF_INDEX,
	},
	.plan = renaming_plan,
	.create = renaming_create,
	.destroy = renaming_destroy,
	.run = renaming_run,
};
