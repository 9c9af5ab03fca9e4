// SPDX-License-Identifier: GPL-2.0
/* The per-CPU snapshot behind the device. */
#include <linux/build_bug.h>
#include <linux/minmax.h>
#include <waitfree/percpu_snapshot.h>

#include "list.h"

static_assert(WF_IOC_MULTI_MAX == WF_PERCPU_SNAPSHOT_ADD_MAX);

/* A scan of so few words takes a few instructions for each CPU, and need not offer to sleep. */
#define SHORT_SCAN_WORDS	8

static long percpu_snapshot_plan(struct wf_object *object, const struct wf_spec *spec)
{
	object->indices = spec->args.size;
	object->words = max_t(u32, spec->args.size, WF_LIST_WORDS);
	object->slim_words = spec->args.size + 1;	/* the totals, and their epoch */
	return wf_percpu_snapshot_footprint(spec->args.size);
}

static void *percpu_snapshot_create(const struct wf_spec *spec)
{
	return wf_percpu_snapshot_create(spec->args.size, WF_DEVICE_GFP);
}

static void percpu_snapshot_destroy(void *impl)
{
	wf_percpu_snapshot_destroy(impl);
}

static int percpu_snapshot_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct wf_ioc_multi *words = (void *)data;
	unsigned int index[WF_IOC_MULTI_MAX];
	int k;

	if (op->code == WF_OP_RESET) {
		wf_percpu_snapshot_scan_reset(object->impl, (s64 *)data);
		return 0;
	}
	if (op->code == WF_OP_READ && object->indices <= SHORT_SCAN_WORDS)
		return wf_percpu_snapshot_scan(object->impl, (s64 *)data);
	if (op->code == WF_OP_READ) {
		wf_percpu_snapshot_scan_sleepable(object->impl, (s64 *)data);
		return 0;
	}
	k = wf_list_indices(object, op, words, index);
	if (k < 0)
		return -EINVAL;
	return wf_percpu_snapshot_add(object->impl, k, index, (s64 *)words->value);
}

WF_DEFINE_TYPE(percpu_snapshot) = {
	.has = WF_HAS_SIZE,
	.uses = {
		[WF_OP_READ]	= WF_DATA,
		[WF_OP_ADD]	= WF_VALUE | WF_DATA,
		[WF_OP_RESET]	= WF_DATA,
	},
	.plan = percpu_snapshot_plan,
	.create = percpu_snapshot_create,
	.destroy = percpu_snapshot_destroy,
	.run = percpu_snapshot_run,
};
