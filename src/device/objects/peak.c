// SPDX-License-Identifier: GPL-2.0
/* The high-water mark behind the device. */
#include <linux/err.h>
#include <linux/slab.h>
#include <waitfree/peak.h>

#include "../../core/memory.h"
#include "type.h"

static long peak_plan(struct wf_object *object, const struct wf_spec *spec)
{
	return wf_footprint(sizeof(struct wf_peak));
}

static void *peak_create(const struct wf_spec *spec)
{
	return wf_alloc(peak_plan(NULL, spec), WF_DEVICE_GFP);
}

static void peak_destroy(void *impl)
{
	kvfree(impl);
}

static int peak_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	if (op->code == WF_OP_RAISE)
		wf_peak_raise(object->impl, op->value);
	else if (op->code == WF_OP_RESET)
		op->result = wf_peak_reset(object->impl);
	else
		op->result = wf_peak_read(object->impl);
	return 0;
}

WF_DEFINE_TYPE(peak) = {
	.uses = {
		[WF_OP_READ]	= WF_TAKES,
		[WF_OP_RAISE]	= WF_VALUE,
		[WF_OP_RESET]	= WF_TAKES,
	},
	.plan = peak_plan,
	.create = peak_create,
	.destroy = peak_destroy,
	.run = peak_run,
};
