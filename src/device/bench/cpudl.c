// SPDX-License-Identifier: GPL-2.0
/*
 * The priority queue's holds, on the heap of the kernel's deadline scheduler.  That takes a lock
 * to change, and none to find its top, so a find may pair one entry's id with another's key.
 */
#include "peer_deadlines.h"
#include "workload.h"

/* It has the latest deadline on top, so time runs backwards from here. */
#define START	BIT_ULL(62)

static void *full_heap(void)
{
	void *heap = wf_peer_deadlines_create(wf_workload_ids());
	struct wf_worker keys = {};
	unsigned int id;

	for (id = 0; heap && id < wf_workload_ids(); id++)
		wf_peer_deadlines_set(heap, id, START - wf_next_delay(&keys));
	return heap;
}

WF_OBJECT(heap, wf_peer_deadlines_footprint(wf_workload_ids()), full_heap(),
	  wf_peer_deadlines_destroy)

WF_OPERATION(heap_write)
{
	wf_peer_deadlines_hold(object, wf_next_delay(worker));
}

WF_OPERATION(heap_read)
{
	wf_keep(wf_peer_deadlines_find(object));
}

WF_MIXTURE(heap)

const struct wf_variant wf_cpudl_variants[] = {
	WF_LOOPS(CPUDL, heap, heap),
	{}
};
