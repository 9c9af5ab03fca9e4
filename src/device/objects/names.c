// SPDX-License-Identifier: GPL-2.0
/* The splitter and the renamings from reads and writes, behind the device.  The index is the id. */
#include <linux/build_bug.h>
#include <waitfree/rename.h>
#include <waitfree/splitter.h>

#include "type.h"

static_assert((int)WF_KIND_LINEAR == (int)WF_RENAME_LINEAR &&
	      (int)WF_KIND_GRID == (int)WF_RENAME_GRID &&
	      (int)WF_KIND_SIEVE == (int)WF_RENAME_SIEVE);

static long splitter_plan(struct wf_object *object, const struct wf_spec *spec)
{
	object->indices = spec->args.size;
	return wf_splitter_footprint(spec->args.size);
}

static void *splitter_create(const struct wf_spec *spec)
{
	return wf_splitter_create(spec->args.size, WF_DEVICE_GFP);
}

static void splitter_destroy(void *impl)
{
	wf_splitter_destroy(impl);
}

static int splitter_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	if (op->code == WF_OP_ACQUIRE)
		return wf_splitter_acquire(object->impl, op->index);
	return wf_splitter_release(object->impl, op->index);
}

WF_DEFINE_TYPE(splitter) = {
	.has = WF_HAS_SIZE | WF_HAS_CLAIMS,
	.uses = { [WF_OP_ACQUIRE] = WF_INDEX, [WF_OP_RELEASE] = WF_INDEX },
	.plan = splitter_plan,
	.create = splitter_create,
	.destroy = splitter_destroy,
	.run = splitter_run,
};

static long rename_plan(struct wf_object *object, const struct wf_spec *spec)
{
	object->indices = spec->args.size;
	return wf_rename_footprint(spec->args.variant, spec->args.size);
}

static void *rename_create(const struct wf_spec *spec)
{
	return wf_rename_create(spec->args.variant, spec->args.size, WF_DEVICE_GFP);
}

static void rename_destroy(void *impl)
{
	wf_rename_destroy(impl);
}

static int rename_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	if (op->code == WF_OP_ACQUIRE)
		return wf_rename_acquire(object->impl, op->index);
	return wf_rename_release(object->impl, op->index);
}

WF_DEFINE_TYPE(rename) = {
	.has = WF_HAS_VARIANT | WF_HAS_SIZE | WF_HAS_CLAIMS,
	.uses = { [WF_OP_ACQUIRE] = WF_INDEX, [WF_OP_RELEASE] = WF_INDEX },
	.plan = rename_plan,
	.create = rename_create,
	.destroy = rename_destroy,
	.run = rename_run,
};
