// SPDX-License-Identifier: GPL-2.0
/* A workload behind the device, so that a batch's stamps can time it. */
#include <linux/kernel.h>
#include <linux/nospec.h>
#include <linux/overflow.h>

#include "../objects/type.h"
#include "workload.h"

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

static const struct wf_workload *workload_of(const struct wf_spec *spec)
{
	return &wf_workloads[array_index_nospec(spec->args.variant, ARRAY_SIZE(wf_workloads))];
}

static long timing_footprint(const struct wf_spec *spec)
{
	struct timing *timing;

	return wf_footprint(struct_size(timing, thread, spec->args.size));
}

static long timing_plan(struct wf_object *object, const struct wf_spec *spec)
{
	long footprint;

	if (spec->args.variant >= ARRAY_SIZE(wf_workloads) || !spec->args.size)
		return -EINVAL;
	if (spec->args.size > nr_cpu_ids)
		return -E2BIG;
	object->indices = spec->args.size;
	footprint = workload_of(spec)->footprint();
	return wf_footprint_plus(footprint, timing_footprint(spec));
}

static void *timing_create(const struct wf_spec *spec)
{
	struct timing *timing = wf_alloc(timing_footprint(spec), WF_DEVICE_GFP);
	unsigned int i;
	void *object;

	if (IS_ERR(timing))
		return timing;
	timing->workload = workload_of(spec);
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
	struct thread *thread = &timing->thread[op->index];
	struct wf_worker *worker = &thread->worker;
	u64 reads = op->expected & ~(u64)WF_IOC_RUN_WORK;

	if (reads > 100)
		return -EINVAL;
	if (op->value > WF_IOC_RUN_MAX)
		return -E2BIG;
	/* Pairs with the store below: one caller at a time is that thread. */
	if (atomic_xchg_acquire(&thread->busy, true))
		return -EBUSY;
	worker->reads = reads;
	worker->work = op->expected & WF_IOC_RUN_WORK;
	wf_workload_loop(timing->workload, worker->reads)(timing->object, worker, op->value);
	op->result = worker->count;
	/* Pairs with the xchg above. */
	atomic_set_release(&thread->busy, false);
	return 0;
}

WF_DEFINE_TYPE(workload) = {
	.has = WF_HAS_VARIANT | WF_HAS_SIZE,
	.uses = { [WF_OP_RUN] = WF_INDEX | WF_VALUE | WF_EXPECTED },
	.plan = timing_plan,
	.create = timing_create,
	.destroy = timing_destroy,
	.run = timing_run,
};
