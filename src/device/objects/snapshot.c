// SPDX-License-Identifier: GPL-2.0
/* The snapshot behind the device. */
#include <waitfree/snapshot.h>

#include "type.h"

static long snapshot_plan(struct wf_object *object, const struct wf_spec *spec)
{
	object->indices = spec->args.size;
	object->words = spec->args.size;
	object->slim_words = spec->args.size;
	return wf_snapshot_footprint(spec->args.size);
}

static void *snapshot_create(const struct wf_spec *spec)
{
	return wf_snapshot_create(spec->args.size, WF_DEVICE_GFP);
}

static void snapshot_destroy(void *impl)
{
	wf_snapshot_destroy(impl);
}

static int snapshot_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct wf_snapshot *snap = object->impl;

	switch (op->code) {
	case WF_OP_WRITE:
		return wf_snapshot_write(snap, op->index, op->value);
	case WF_OP_FETCH_ADD:
		return wf_snapshot_fetch_add(snap, op->index, op->value, &op->result);
	case WF_OP_XCHG:
		return wf_snapshot_xchg(snap, op->index, op->value, &op->result);
	case WF_OP_CAS:
		return wf_snapshot_cas(snap, op->index, op->expected, op->value, &op->result);
	case WF_OP_STORE:
		return wf_snapshot_store(snap, data);
	default:
		return wf_snapshot_scan(snap, data);
	}
}

WF_DEFINE_TYPE(snapshot) = {
	.has = WF_HAS_SIZE,
	.uses = WF_COMPONENT_USES([WF_OP_STORE] = WF_DATA),
	.plan = snapshot_plan,
	.create = snapshot_create,
	.destroy = snapshot_destroy,
	.run = snapshot_run,
};
