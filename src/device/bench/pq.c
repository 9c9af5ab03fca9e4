// SPDX-License-Identifier: GPL-2.0
/* The priority queue, beside a locked heap and the deadline scheduler's. */
#include <linux/ktime.h>
#include <waitfree/pq.h>

#include "peer_deadlines.h"
#include "peer_heap.h"
#include "workload.h"

/* Holds, with every id present */

static void *full_pq(void)
{
	struct wf_pq *pq = wf_pq_create(wf_workload_ids(), WF_DEVICE_GFP);
	struct wf_worker keys = {};
	unsigned int id;

	for (id = 0; !IS_ERR(pq) && id < wf_workload_ids(); id++)
		WARN_ON_ONCE(wf_pq_insert(pq, id, wf_next_delay(&keys)));
	return pq;
}

WF_OBJECT(pq, wf_pq_footprint(wf_workload_ids()), full_pq(), wf_pq_destroy)
WF_OBJECT(heap, wf_peer_heap_footprint(), wf_peer_heap_create(), wf_peer_destroy)

/*
 * An id takes one caller at a time, and every hold is after the same id.  So the
 * holds of several workers take a spin lock, just as the peer's do.
 */
static __cacheline_aligned DEFINE_RAW_SPINLOCK(hold_lock);

static __always_inline void hold(struct wf_pq *pq, u64 delay)
{
	u64 key;
	int id = wf_pq_findmin(pq, &key);

	WARN_ON_ONCE(id < 0 || wf_pq_update(pq, id, key + delay));
}

WF_OPERATION(pq_write)
{
	u64 delay = wf_next_delay(worker);

	if (worker->alone) {
		hold(object, delay);
		return;
	}
	raw_spin_lock(&hold_lock);
	hold(object, delay);
	raw_spin_unlock(&hold_lock);
}

WF_OPERATION(pq_read)
{
	u64 key;

	wf_keep(wf_pq_findmin(object, &key));
}

WF_OPERATION(heap_write)
{
	wf_peer_heap_hold(object, wf_next_delay(worker));
}

WF_OPERATION(heap_read)
{
	u64 key;

	wf_keep(wf_peer_heap_findmin(object, &key));
}

WF_MIXTURE(pq)
WF_MIXTURE(heap)

/* As in the deadline scheduler, each CPU sets its own deadline and looks for the latest. */

/* From 0.1 to 1.1 ms ahead. */
static __always_inline u64 next_deadline(struct wf_worker *worker)
{
	return ktime_get_ns() + 100 * NSEC_PER_USEC + wf_draw(worker) % (u32)NSEC_PER_MSEC;
}

static void *our_deadlines(void)
{
	struct wf_pq *pq = wf_pq_create_ordered(nr_cpu_ids, WF_PQ_GREATEST, WF_DEVICE_GFP);
	struct wf_worker keys = {};
	unsigned int id;

	for (id = 0; !IS_ERR(pq) && id < nr_cpu_ids; id++)
		WARN_ON_ONCE(wf_pq_insert(pq, id, next_deadline(&keys)));
	return pq;
}

WF_OBJECT(queue, wf_pq_footprint(nr_cpu_ids), our_deadlines(), wf_pq_destroy)

WF_OPERATION(deadlines)
{
	u64 key;

	wf_served(worker, wf_pq_update(object, worker->index, next_deadline(worker)));
	wf_served(worker, wf_pq_first(object, &key));
}

static void *peer_deadlines(void)
{
	void *heap = wf_peer_deadlines_create(nr_cpu_ids);
	struct wf_worker keys = {};
	unsigned int id;

	for (id = 0; heap && id < nr_cpu_ids; id++)
		wf_peer_deadlines_set(heap, id, next_deadline(&keys));
	return heap;
}

WF_OBJECT(cpudl, wf_peer_deadlines_footprint(nr_cpu_ids), peer_deadlines(),
	  wf_peer_deadlines_destroy)

WF_OPERATION(deadlines_peer)
{
	wf_peer_deadlines_set(object, worker->index, next_deadline(worker));
	wf_keep(wf_peer_deadlines_latest(object));
}

const struct wf_variant wf_pq_variants[] = {
	WF_LOOPS(PQ, pq, pq),
	WF_LOOPS(LOCKED_HEAP, heap, heap),
	WF_LOOP(DEADLINES, queue, deadlines),
	WF_LOOP(DEADLINES_PEER, cpudl, deadlines_peer),
	{}
};
