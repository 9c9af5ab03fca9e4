// SPDX-License-Identifier: GPL-2.0
/*
 * The heap of the kernel's deadline scheduler.  It takes a lock to change, and none
 * to find its top, so a find may pair one entry's id with another's key.
 */
#include "peer_sched.h"
#include "bench.h"

/* Deadlines are compared by their difference, so they must lie within half the range. */
static __always_inline u64 next_deadline(struct wf_worker *worker)
{
	return wf_next_random(worker) >> 1;
}

static void *create(void)
{
	struct cpudl *heap = wf_peer_alloc(sizeof(*heap));
	struct wf_worker keys = {};
	unsigned int id;

	if (!heap || cpudl_init(heap))
		return NULL;
	for (id = 0; id < wf_workload_ids(); id++)
		cpudl_set(heap, id, next_deadline(&keys));
	return heap;
}

static void destroy(void *heap)
{
	cpudl_cleanup(heap);
	kvfree(heap);
}

WF_OPERATION(heap_write)
{
	unsigned int id = wf_next_id(worker);

	cpudl_set(object, id, next_deadline(worker));
}

WF_OPERATION(heap_read)
{
	static struct task_struct task;

	cpudl_find(object, &task, NULL);
}

WF_MIXTURE(heap)

const struct wf_workload cpudl_workload = { create, destroy, heap_write, heap_read, heap_mixture };
