// SPDX-License-Identifier: GPL-2.0
/* A workload behind the device, so that a batch's stamps can time it. */
#include <linux/kernel.h>
#include <linux/overflow.h>

#include "../objects/type.h"
#include "variants.h"

/* The device's claims share a cache line, which would be timed with the workload. */
struct thread {
	struct wf_worker worker;
	atomic_t busy;
} ____cacheline_aligned;

struct timing {
	const struct wf_workload *workload;
	void *object;
	struct thread thread[];
};

static long timing_footprint(const struct wf_spec *spec)
{
	struct timing *timing;

	return wf_footprint(struct_size(timing, thread, spec->args.size));
}

static long timing_plan(struct wf_object *object, const struct wf_spec *spec)
{
	const struct wf_workload *workload = wf_find_workload(spec->args.variant);

	if (IS_ERR(workload))
		return PTR_ERR(workload);
	if (!spec->args.size)
		return -EINVAL;
	if (spec->args.size > min_not_zero(workload->workers_max, nr_cpu_ids))
		return -E2BIG;
	object->indices = spec->args.size;
	return wf_footprint_plus(workload->footprint(), timing_footprint(spec));
}

static void *timing_create(const struct wf_spec *spec)
{
	struct timing *timing = wf_alloc(timing_footprint(spec), WF_DEVICE_GFP);
	unsigned int i;
	void *object;

	if (IS_ERR(timing))
		return timing;
	timing->workload = wf_find_workload(spec->args.variant);
	object = timing->workload->create() ?: ERR_PTR(-ENOMEM);
	if (IS_ERR(object)) {
		kvfree(timing);
		return object;
	}
	timing->object = object;
	for (i = 0; i < spec->args.size; i++)
		timing->thread[i].worker = wf_worker_of(i, spec->args.size);
	return timing;
}

static void timing_destroy(void *impl)
{
	struct timing *timing = impl;

	timing->workload->destroy(timing->object);
	kvfree(timing);
}

static int timing_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct timing *timing = object->impl;
	const struct wf_workload *workload = timing->workload;
	struct thread *thread = &timing->thread[op->index];
	struct wf_worker *worker = &thread->worker;
	u64 reads = op->expected & ~(u64)WF_IOC_RUN_WORK;
	int err;

	if (reads > 100)
		return -EINVAL;
	if (op->value > WF_IOC_RUN_MAX)
		return -E2BIG;
	/* Pairs with the store below: one caller at a time is that thread. */
	if (atomic_xchg_acquire(&thread->busy, true))
		return -EBUSY;
	worker->refused = 0;
	worker->reads = reads;
	worker->work = op->expected & WF_IOC_RUN_WORK;
	wf_workload_loop(workload, worker->reads)(timing->object, worker, op->value);
	op->result = worker->count;
	err = worker->refused ? -EBUSY : 0;
	if (worker->alone && workload->in_form && !workload->in_form(timing->object))
		err = -ESTALE;
	/* Pairs with the xchg above. */
	atomic_set_release(&thread->busy, false);
	return err;
}

WF_DEFINE_TYPE(workload) = {
	.has = WF_HAS_VARIANT | WF_HAS_SIZE,
	.uses = { [WF_OP_RUN] = WF_INDEX | WF_VALUE | WF_EXPECTED },
	.plan = timing_plan,
	.create = timing_create,
	.destroy = timing_destroy,
	.run = timing_run,
};
