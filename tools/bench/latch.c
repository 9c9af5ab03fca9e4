// SPDX-License-Identifier: GPL-2.0
/* The snapshot's workload on a seqcount_latch_t, whose readers do not wait for a writer. */
#include "../../src/device/bench/peers.h"
#include "bench.h"

struct latch {
	raw_spinlock_t lock;
	seqcount_latch_t seq;
	u64 word[2][WF_WORKLOAD_WORDS];
};

static void *latch_create(void)
{
	return wf_peer_alloc(sizeof(struct latch));
}

static OUT_OF_LINE void latch_set(struct latch *latch, unsigned int i, u64 value)
{
	raw_spin_lock(&latch->lock);
	raw_write_seqcount_latch(&latch->seq);
	WRITE_ONCE(latch->word[0][i], value);
	raw_write_seqcount_latch(&latch->seq);
	WRITE_ONCE(latch->word[1][i], value);
	raw_spin_unlock(&latch->lock);
}

static OUT_OF_LINE void latch_scan(struct latch *latch, u64 *values)
{
	unsigned int start;

	do {
		start = raw_read_seqcount_latch(&latch->seq);
		wf_peer_copy(values, latch->word[start % 2], WF_WORKLOAD_WORDS);
	} while (raw_read_seqcount_latch_retry(&latch->seq, start));
}

WF_OPERATION(latch_write)
{
	latch_set(object, wf_next_word(worker, WF_WORKLOAD_WORDS), worker->count);
}

WF_OPERATION(latch_read)
{
	u64 values[WF_WORKLOAD_WORDS];

	latch_scan(object, values);
}

WF_MIXTURE(latch)

const struct wf_workload latch_workload = {
	latch_create, wf_peer_destroy, latch_write, latch_read, latch_mixture
};
