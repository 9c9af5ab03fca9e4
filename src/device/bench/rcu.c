// SPDX-License-Identifier: GPL-2.0
/* The snapshot's workload, on an array that is copied for each write and read under RCU. */
#include "peer_rcu.h"
#include "workload.h"

static_assert(WF_PEER_RCU_WORDS == WF_WORKLOAD_WORDS);

/* It is two small allocations. */
WF_OBJECT(array, 2 * wf_peer_footprint(2 * SMP_CACHE_BYTES), wf_peer_rcu_create(),
	  wf_peer_rcu_destroy)

WF_OPERATION(rcu_write)
{
	unsigned int word = wf_next_word(worker, WF_WORKLOAD_WORDS);

	wf_served(worker, wf_peer_rcu_write(object, word, worker->count));
}

WF_OPERATION(rcu_read)
{
	u64 values[WF_WORKLOAD_WORDS];

	wf_peer_rcu_scan(object, values);
}

WF_MIXTURE(rcu)

#define QUIESCING(loop)									\
static void quiescing_##loop(void *object, struct wf_worker *worker, unsigned int count)	\
{											\
	wf_peer_rcu_quiesce();								\
	rcu_##loop(object, worker, count);						\
}

QUIESCING(write)
QUIESCING(read)
QUIESCING(mixture)

const struct wf_variant wf_rcu_variants[] = {
	WF_LOOPS(RCU, array, quiescing),
	{}
};
