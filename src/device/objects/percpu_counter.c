// SPDX-License-Identifier: GPL-2.0
/* The per-CPU counter behind the device. */
#include <linux/err.h>
#include <linux/slab.h>
#include <waitfree/percpu_counter.h>

#include "../../core/memory.h"
#include "type.h"

/* A slot is the pool's, and is not charged to anyone. */
static long counter_plan(struct wf_object *object, const struct wf_spec *spec)
{
	return wf_footprint(sizeof(struct wf_percpu_counter));
}

static void *counter_create(const struct wf_spec *spec)
{
	struct wf_percpu_counter *counter = wf_alloc(counter_plan(NULL, spec), WF_DEVICE_GFP);

	if (!IS_ERR(counter))
		wf_percpu_counter_init(counter, spec->args.initial);
	return counter;
}

static void counter_destroy(void *impl)
{
	wf_percpu_counter_destroy(impl);
	kvfree(impl);
}

static int counter_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct wf_percpu_counter *counter = object->impl;

	switch (op->code) {
	case WF_OP_ADD:
		wf_percpu_counter_add(counter, op->value);
		return 0;
	case WF_OP_LIMITED_ADD:
		if (!wf_percpu_counter_limited_add(counter, op->expected, op->value))
			return -EDQUOT;
		return 0;
	case WF_OP_WRITE:
		wf_percpu_counter_set(counter, op->value);
		return 0;
	case WF_OP_COMPARE:
		op->result = wf_percpu_counter_compare(counter, op->value);
		return 0;
	case WF_OP_ESTIMATE:
		op->result = wf_percpu_counter_read(counter);
		return 0;
	default:
		op->result = wf_percpu_counter_sum(counter);
		return 0;
	}
}

WF_DEFINE_TYPE(percpu_counter) = {
	.has = WF_HAS_INITIAL,
	.uses = {
		[WF_OP_READ]		= WF_TAKES,
		[WF_OP_WRITE]		= WF_VALUE,
		[WF_OP_ADD]		= WF_VALUE,
		[WF_OP_ESTIMATE]	= WF_TAKES,
		[WF_OP_COMPARE]		= WF_VALUE,
		[WF_OP_LIMITED_ADD]	= WF_VALUE | WF_EXPECTED,
	},
	.plan = counter_plan,
	.create = counter_create,
	.destroy = counter_destroy,
	.run = counter_run,
};
