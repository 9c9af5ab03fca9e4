// SPDX-License-Identifier: GPL-2.0
/* The calls of peer_deadlines.h, from the heap of the kernel's deadline scheduler. */
#include "../../src/device/bench/peer_deadlines.h"
#include "peer_sched.h"

long wf_peer_deadlines_footprint(unsigned int cpus)
{
	return wf_peer_footprint(sizeof(struct cpudl)) + nr_cpu_ids * sizeof(struct cpudl_item);
}

void *wf_peer_deadlines_create(unsigned int cpus)
{
	struct cpudl *heap = wf_peer_alloc(sizeof(*heap));

	if (heap && !cpudl_init(heap))
		return heap;
	kvfree(heap);
	return NULL;
}

void wf_peer_deadlines_destroy(void *object)
{
	cpudl_cleanup(object);
	kvfree(object);
}

void wf_peer_deadlines_set(void *object, unsigned int cpu, u64 deadline)
{
	cpudl_set(object, cpu, deadline);
}

int wf_peer_deadlines_latest(void *object)
{
	struct task_struct task = {};

	return cpudl_find(object, &task, NULL);
}
