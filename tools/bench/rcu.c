// SPDX-License-Identifier: GPL-2.0
/* The snapshot's workload, on an array that is copied for each write and read under RCU. */
#include "bench.h"
#include "urcu.h"

static_assert(PEER_RCU_WORDS == WF_WORKLOAD_WORDS);

WF_OPERATION(rcu_write)
{
	peer_rcu_write(object, wf_next_word(worker, WF_WORKLOAD_WORDS), worker->count);
}

WF_OPERATION(rcu_read)
{
	u64 values[WF_WORKLOAD_WORDS];

	peer_rcu_scan(object, values);
}

WF_MIXTURE(rcu)

void rcu_bare_read(void *object, struct wf_worker *worker, unsigned int operations)
{
	rcu_read(object, worker, operations);
}

#define QUIESCING(loop)									\
static void quiescing_##loop(void *object, struct wf_worker *worker, unsigned int count)	\
{											\
	peer_rcu_quiesce();								\
	rcu_##loop(object, worker, count);						\
}

QUIESCING(write)
QUIESCING(read)
QUIESCING(mixture)

const struct wf_workload rcu_workload = {
	peer_rcu_create, peer_rcu_destroy, quiescing_write, quiescing_read, quiescing_mixture
};
