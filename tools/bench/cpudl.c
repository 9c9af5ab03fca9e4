// SPDX-License-Identifier: GPL-2.0
/*
 * The heap of the kernel's deadline scheduler.  It takes a lock to change, and none
 * to find its top, so a find may pair one entry's id with another's key.
 */
#include "peer_sched.h"
#include "bench.h"

/* It has the latest deadline on top, so time runs backwards from here. */
#define START	BIT_ULL(62)

static void *create(void)
{
	struct cpudl *heap = wf_peer_alloc(sizeof(*heap));
	struct wf_worker keys = {};
	unsigned int id;

	if (!heap || cpudl_init(heap))
		return NULL;
	for (id = 0; id < wf_workload_ids(); id++)
		cpudl_set(heap, id, START - wf_next_delay(&keys));
	return heap;
}

static void destroy(void *heap)
{
	cpudl_cleanup(heap);
	kvfree(heap);
}

WF_OPERATION(heap_write)
{
	const struct cpudl_item *top = ((struct cpudl *)object)->elements;

	cpudl_set(object, READ_ONCE(top->cpu), READ_ONCE(top->dl) - wf_next_delay(worker));
}

WF_OPERATION(heap_read)
{
	static struct task_struct task;

	wf_keep(cpudl_find(object, &task, NULL));
}

WF_MIXTURE(heap)

const struct wf_workload cpudl_workload = { create, destroy, heap_write, heap_read, heap_mixture };

#define BESIDE(name, threads, ...) \
	{ name, threads, 0, "cpudl", WORKLOAD(PQ), &cpudl_workload, __VA_ARGS__ }

const struct bench_case cpudl_cases[] = {
	BESIDE("pq_findmin_cpudl", 1, .reads = 100),
	BESIDE("pq_hold_cpudl", 1, .reads = 0),
	BESIDE("pq_mix_cpudl", 2, .reads = 90, .work = true),
	{}
};
