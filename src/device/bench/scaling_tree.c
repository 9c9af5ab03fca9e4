// SPDX-License-Identifier: GPL-2.0
/* The priority queue and the f-array, in which each worker changes an id of its own. */
#include <linux/bug.h>
#include <waitfree/farray.h>
#include <waitfree/pq.h>

#include "peer_deadlines.h"
#include "scaling.h"

/* As in the deadline scheduler, each CPU sets its own deadline and looks for the latest. */

/* From 0.1 to 1.1 ms ahead. */
static __always_inline u64 next_deadline(struct wf_worker *worker)
{
	return ktime_get_ns() + 100 * NSEC_PER_USEC + wf_draw(worker) % (u32)NSEC_PER_MSEC;
}

static long queue_footprint(void)
{
	return wf_pq_footprint(nr_cpu_ids);
}

static void *queue_create(void)
{
	struct wf_pq *pq = wf_pq_create_ordered(nr_cpu_ids, WF_PQ_GREATEST, WF_DEVICE_GFP);
	struct wf_worker keys = {};
	unsigned int id;

	for (id = 0; !IS_ERR(pq) && id < nr_cpu_ids; id++)
		WARN_ON_ONCE(wf_pq_insert(pq, id, next_deadline(&keys)));
	return pq;
}

static void queue_destroy(void *pq)
{
	wf_pq_destroy(pq);
}

WF_OPERATION(deadlines)
{
	u64 key;

	wf_served(worker, wf_pq_update(object, worker->index, next_deadline(worker)));
	wf_served(worker, wf_pq_first(object, &key));
}

#define heap_footprint	wf_peer_deadlines_footprint
#define heap_destroy	wf_peer_deadlines_destroy

static void *heap_create(void)
{
	void *heap = wf_peer_deadlines_create();
	struct wf_worker keys = {};
	unsigned int id;

	for (id = 0; heap && id < nr_cpu_ids; id++)
		wf_peer_deadlines_set(heap, id, next_deadline(&keys));
	return heap;
}

WF_OPERATION(deadlines_peer)
{
	wf_peer_deadlines_set(object, worker->index, next_deadline(worker));
	wf_keep(wf_peer_deadlines_latest(object));
}

/* The maximum of random values, one from each CPU */

WF_OBJECT(array, farray, &wf_aggregate_max, nr_cpu_ids, 0, WF_DEVICE_GFP)

static long array_footprint(void)
{
	return wf_farray_footprint(&wf_aggregate_max, nr_cpu_ids);
}

WF_OPERATION(maximum)
{
	wf_served(worker, wf_farray_write(object, worker->index, wf_draw(worker)));
}

/* Node 1 is the root, and node i has children 2i and 2i + 1. */
struct tournament {
	raw_spinlock_t lock;
	s64 node[] ____cacheline_aligned;
};

static unsigned int leaves(void)
{
	return max_t(unsigned int, 256, roundup_pow_of_two(nr_cpu_ids));
}

static void tournament_init(struct tournament *tree)
{
	raw_spin_lock_init(&tree->lock);
}

WF_BLOCK(tournament, sizeof(struct tournament) + 2 * leaves() * sizeof(s64), tournament_init)

/* A store moves a cache line, so the climb stops at the first node that keeps its value. */
static noinline void tournament_set(struct tournament *tree, unsigned int at, s64 value)
{
	raw_spin_lock(&tree->lock);
	for (tree->node[at] = value; at > 1; at /= 2) {
		value = max(value, tree->node[at ^ 1]);
		if (tree->node[at / 2] == value)
			break;
		tree->node[at / 2] = value;
	}
	raw_spin_unlock(&tree->lock);
}

WF_OPERATION(maximum_peer)
{
	tournament_set(object, leaves() + worker->index, wf_draw(worker));
}

const struct wf_scaling wf_tree_scaling[] = {
	WF_SCALING(DEADLINES, queue, deadlines),
	WF_SCALING(DEADLINES_PEER, heap, deadlines_peer),
	WF_SCALING(MAXIMUM, array, maximum),
	WF_SCALING(MAXIMUM_PEER, tournament, maximum_peer),
	{}
};
