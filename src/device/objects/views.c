// SPDX-License-Identifier: GPL-2.0
/*
 * The objects that give views, behind the device.  The index is the id, and a view
 * is as many pairs of an id and a value as the status says.
 */
#include <linux/build_bug.h>
#include <waitfree/active_set.h>
#include <waitfree/adaptive_snapshot.h>
#include <waitfree/collect.h>
#include <waitfree/content_snapshot.h>
#include <waitfree/gather.h>
#include <waitfree/immediate.h>

#include "type.h"

static_assert((int)WF_KIND_IMMEDIATE == (int)WF_IMMEDIATE &&
	      (int)WF_KIND_PROXIMATE == (int)WF_PROXIMATE);

static long plan_view(struct wf_object *object, const struct wf_spec *spec, long footprint)
{
	object->indices = spec->args.size;
	object->words = spec->args.size * (sizeof(struct wf_view_item) / sizeof(u64));
	return footprint;
}

static int gather_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	if (op->code == WF_OP_WRITE)
		return wf_gather_put(object->impl, op->index, op->value);
	if (op->code == WF_OP_DELETE)
		return wf_gather_clear(object->impl, op->index);
	return wf_gather_read(object->impl, op->index, (void *)data);
}

static int collect_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	if (op->code == WF_OP_WRITE)
		return wf_collect_put(object->impl, op->index, op->value);
	if (op->code == WF_OP_DELETE)
		return wf_collect_clear(object->impl, op->index);
	return wf_collect_read(object->impl, op->index, (void *)data);
}

static int content_snapshot_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	if (op->code == WF_OP_WRITE)
		return wf_content_snapshot_put(object->impl, op->index, op->value);
	if (op->code == WF_OP_DELETE)
		return wf_content_snapshot_clear(object->impl, op->index);
	return wf_content_snapshot_scan(object->impl, op->index, (void *)data);
}

static int adaptive_snapshot_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	if (op->code == WF_OP_WRITE)
		return wf_adaptive_snapshot_put(object->impl, op->index, op->value);
	return wf_adaptive_snapshot_scan(object->impl, op->index, (void *)data);
}

/* A member's value is 0. */
static int active_set_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct wf_view_item *items = (void *)data;
	unsigned int *members = (void *)data;
	int count, i;

	if (op->code == WF_OP_WRITE)
		return wf_active_set_join(object->impl, op->index);
	if (op->code == WF_OP_DELETE)
		return wf_active_set_leave(object->impl, op->index);
	count = wf_active_set_get(object->impl, op->index, members);
	for (i = count - 1; i >= 0; i--)
		items[i] = (struct wf_view_item){ members[i] };
	return count;
}

#define VIEW_TYPE(name, write_uses, delete_uses)					\
static long name##_plan(struct wf_object *object, const struct wf_spec *spec)		\
{											\
	return plan_view(object, spec, wf_##name##_footprint(spec->args.size));		\
}											\
static void *name##_create(const struct wf_spec *spec)					\
{											\
	return wf_##name##_create(spec->args.size, WF_DEVICE_GFP);			\
}											\
static void name##_destroy(void *impl)							\
{											\
	wf_##name##_destroy(impl);							\
}											\
WF_DEFINE_TYPE(name) = {								\
	.has = WF_HAS_SIZE | WF_HAS_CLAIMS,						\
	.uses = {									\
		[WF_OP_READ]	= WF_INDEX | WF_DATA,					\
		[WF_OP_WRITE]	= write_uses,						\
		[WF_OP_DELETE]	= delete_uses,						\
	},										\
	.plan = name##_plan,								\
	.create = name##_create,							\
	.destroy = name##_destroy,							\
	.run = name##_run,								\
}

VIEW_TYPE(gather, WF_INDEX | WF_VALUE, WF_INDEX);
VIEW_TYPE(active_set, WF_INDEX, WF_INDEX);
VIEW_TYPE(collect, WF_INDEX | WF_VALUE, WF_INDEX);
VIEW_TYPE(content_snapshot, WF_INDEX | WF_VALUE, WF_INDEX);
VIEW_TYPE(adaptive_snapshot, WF_INDEX | WF_VALUE, 0);

static long immediate_plan(struct wf_object *object, const struct wf_spec *spec)
{
	const struct wf_ioc_create *args = &spec->args;

	return plan_view(object, spec,
			 wf_immediate_footprint(args->variant, args->size, args->capacity));
}

static void *immediate_create(const struct wf_spec *spec)
{
	const struct wf_ioc_create *args = &spec->args;

	return wf_immediate_create(args->variant, args->size, args->capacity, WF_DEVICE_GFP);
}

static void immediate_destroy(void *impl)
{
	wf_immediate_destroy(impl);
}

static int immediate_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	if (op->code == WF_OP_UPSCAN)
		return wf_immediate_upscan(object->impl, op->index, op->value, (void *)data);
	wf_immediate_reset(object->impl);
	return 0;
}

WF_DEFINE_TYPE(immediate) = {
	.has = WF_HAS_VARIANT | WF_HAS_SIZE | WF_HAS_CAPACITY | WF_HAS_CLAIMS,
	.uses = { [WF_OP_UPSCAN] = WF_INDEX | WF_VALUE | WF_DATA, [WF_OP_RESET] = WF_EVERY_INDEX },
	.plan = immediate_plan,
	.create = immediate_create,
	.destroy = immediate_destroy,
	.run = immediate_run,
};
