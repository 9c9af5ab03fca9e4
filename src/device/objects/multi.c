// SPDX-License-Identifier: GPL-2.0
/* wf_multi behind the device. */
#include <linux/build_bug.h>
#include <waitfree/multi.h>

#include "list.h"

static_assert(WF_IOC_MULTI_MAX == WF_MULTI_MAX);

static long multi_plan(struct wf_object *object, const struct wf_spec *spec)
{
	object->indices = spec->args.size;
	object->words = WF_LIST_WORDS;
	return wf_multi_footprint(spec->args.size, spec->args.callers ?: WF_MULTI_CALLERS_DEFAULT);
}

static void *multi_create(const struct wf_spec *spec)
{
	if (!spec->args.callers)
		return wf_multi_create(spec->args.size, WF_DEVICE_GFP);
	return wf_multi_create_limited(spec->args.size, spec->args.callers, WF_DEVICE_GFP);
}

static void multi_destroy(void *impl)
{
	wf_multi_destroy(impl);
}

static int add(u64 *values, unsigned int k, const void *arg)
{
	const u64 *amounts = arg;

	while (k--)
		values[k] += amounts[k];
	return 0;
}

static int multi_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct wf_ioc_multi *words = (void *)data;
	unsigned int index[WF_MULTI_MAX];
	int k = wf_list_indices(object, op, words, index);

	if (k < 0)
		return k;
	switch (op->code) {
	case WF_OP_READ:
		return wf_multi_read(object->impl, k, index, words->old);
	case WF_OP_CAS:
		return wf_multi_cas(object->impl, k, index, words->old, words->value);
	case WF_OP_FETCH_ADD:
		return wf_multi_apply(object->impl, k, index, add, words->value, k * sizeof(u64),
				      words->old);
	case WF_OP_ACQUIRE:
		return wf_multi_take(object->impl, k, index, op->expected);
	default:
		return wf_multi_give(object->impl, k, index, op->expected);
	}
}

WF_DEFINE_TYPE(multi) = {
	.has = WF_HAS_SIZE | WF_HAS_CALLERS,
	.uses = {
		[WF_OP_READ]		= WF_VALUE | WF_DATA,
		[WF_OP_CAS]		= WF_VALUE | WF_DATA,
		[WF_OP_FETCH_ADD]	= WF_VALUE | WF_DATA,
		[WF_OP_ACQUIRE]		= WF_VALUE | WF_DATA | WF_EXPECTED,
		[WF_OP_RELEASE]		= WF_VALUE | WF_DATA | WF_EXPECTED,
	},
	.plan = multi_plan,
	.create = multi_create,
	.destroy = multi_destroy,
	.run = multi_run,
};
