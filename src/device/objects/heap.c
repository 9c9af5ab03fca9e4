// SPDX-License-Identifier: GPL-2.0
/* The heaps behind the device.  An item is two words of data. */
#include <linux/build_bug.h>
#include <waitfree/heap.h>

#include "type.h"

static_assert((int)WF_KIND_ARRAY == (int)WF_HEAP_ARRAY &&
	      (int)WF_KIND_ARRAY_WAIT_FREE == (int)WF_HEAP_ARRAY_WAIT_FREE &&
	      (int)WF_KIND_SKEW == (int)WF_HEAP_SKEW);

static long heap_plan(struct wf_object *object, const struct wf_spec *spec)
{
	object->words = sizeof(struct wf_heap_item) / sizeof(u64);
	return wf_heap_footprint(spec->args.variant, spec->args.size, spec->args.callers);
}

static void *heap_create(const struct wf_spec *spec)
{
	return wf_heap_create(spec->args.variant, spec->args.size, spec->args.callers,
			      WF_DEVICE_GFP);
}

static void heap_destroy(void *impl)
{
	wf_heap_destroy(impl);
}

static int heap_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct wf_heap_item *item = (void *)data;

	if (op->code == WF_OP_PUSH)
		return wf_heap_push(object->impl, item);
	if (op->code == WF_OP_POP)
		return wf_heap_pop(object->impl, item);
	return wf_heap_peek(object->impl, item);
}

WF_DEFINE_TYPE(heap) = {
	.has = WF_HAS_VARIANT | WF_HAS_SIZE | WF_HAS_CALLERS,
	.uses = {
		[WF_OP_READ]	= WF_DATA,
		[WF_OP_PUSH]	= WF_DATA,
		[WF_OP_POP]	= WF_DATA,
	},
	.plan = heap_plan,
	.create = heap_create,
	.destroy = heap_destroy,
	.run = heap_run,
};
