// SPDX-License-Identifier: GPL-2.0
/* LL/SC variables behind the device.  An operation's index picks one of the object's links. */
#include "type.h"

static long word_plan(struct wf_object *object, const struct wf_spec *spec)
{
	object->indices = WF_IOC_LINKS;
	return wf_llsc_footprint();
}

static void *word_create(const struct wf_spec *spec)
{
	return wf_llsc_create(spec->args.initial, WF_DEVICE_GFP);
}

static void word_destroy(void *impl)
{
	wf_llsc_destroy(impl);
}

static int word_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct wf_link *link = &object->links[op->index];

	switch (op->code) {
	case WF_OP_SC:
		return wf_sc(object->impl, link, op->value);
	case WF_OP_LL:
		op->result = wf_ll(object->impl, link);
		return 0;
	case WF_OP_VL:
		op->result = wf_vl(object->impl, link);
		return 0;
	default:
		op->result = wf_llsc_read(object->impl);
		return 0;
	}
}

WF_DEFINE_TYPE(llsc) = {
	.has = WF_HAS_INITIAL | WF_HAS_LINKS | WF_HAS_CLAIMS,
	.uses = {
		[WF_OP_READ]	= WF_TAKES,
		[WF_OP_LL]	= WF_INDEX,
		[WF_OP_SC]	= WF_INDEX | WF_VALUE,
		[WF_OP_VL]	= WF_INDEX,
	},
	.plan = word_plan,
	.create = word_create,
	.destroy = word_destroy,
	.run = word_run,
};

static long wide_plan(struct wf_object *object, const struct wf_spec *spec)
{
	object->indices = WF_IOC_LINKS;
	object->words = spec->args.size;
	return wf_llsc_wide_footprint(spec->args.size);
}

static void *wide_create(const struct wf_spec *spec)
{
	return wf_llsc_wide_create(spec->args.size, NULL, WF_DEVICE_GFP);
}

static void wide_destroy(void *impl)
{
	wf_llsc_wide_destroy(impl);
}

static int wide_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct wf_link *link = &object->links[op->index];

	switch (op->code) {
	case WF_OP_SC:
		return wf_sc_wide(object->impl, link, data);
	case WF_OP_LL:
		return wf_ll_wide(object->impl, link, data);
	case WF_OP_VL:
		op->result = wf_vl_wide(object->impl, link);
		return 0;
	default:
		return wf_llsc_wide_read(object->impl, data);
	}
}

WF_DEFINE_TYPE(llsc_wide) = {
	.has = WF_HAS_SIZE | WF_HAS_LINKS | WF_HAS_CLAIMS,
	.uses = {
		[WF_OP_READ]	= WF_DATA,
		[WF_OP_LL]	= WF_INDEX | WF_DATA,
		[WF_OP_SC]	= WF_INDEX | WF_DATA,
		[WF_OP_VL]	= WF_INDEX,
	},
	.plan = wide_plan,
	.create = wide_create,
	.destroy = wide_destroy,
	.run = wide_run,
};
