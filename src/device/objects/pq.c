// SPDX-License-Identifier: GPL-2.0
/* The priority queue behind the device. */
#include <waitfree/pq.h>

#include "type.h"

static_assert(WF_ORDER_GREATEST == WF_PQ_GREATEST && WF_ORDER_EARLIEST == WF_PQ_WRAPPING);

static long pq_plan(struct wf_object *object, const struct wf_spec *spec)
{
	if (spec->args.variant > WF_ORDER_LATEST)
		return -EINVAL;
	object->indices = spec->args.size;
	return wf_pq_footprint(spec->args.size);
}

static void *pq_create(const struct wf_spec *spec)
{
	return wf_pq_create_ordered(spec->args.size, spec->args.variant, WF_DEVICE_GFP);
}

static void pq_destroy(void *impl)
{
	wf_pq_destroy(impl);
}

static int pq_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	switch (op->code) {
	case WF_OP_INSERT:
		return wf_pq_insert(object->impl, op->index, op->value);
	case WF_OP_UPDATE:
		return wf_pq_update(object->impl, op->index, op->value);
	case WF_OP_DELETE:
		return wf_pq_delete(object->impl, op->index);
	default:
		return wf_pq_findmin(object->impl, &op->result);
	}
}

WF_DEFINE_TYPE(pq) = {
	.has = WF_HAS_VARIANT | WF_HAS_SIZE | WF_HAS_CLAIMS,
	.uses = {
		[WF_OP_INSERT]	= WF_INDEX | WF_VALUE,
		[WF_OP_UPDATE]	= WF_INDEX | WF_VALUE,
		[WF_OP_DELETE]	= WF_INDEX,
		[WF_OP_FINDMIN]	= WF_TAKES,
	},
	.plan = pq_plan,
	.create = pq_create,
	.destroy = pq_destroy,
	.run = pq_run,
};
