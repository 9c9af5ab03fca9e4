// SPDX-License-Identifier: GPL-2.0
/*
 * Uses of a typed per-CPU snapshot that must not compile.  scripts/dependants.sh builds this once
 * as it is, which must work, and once for each line that has WRONG(), with the second argument in
 * place of the first.  The compiler's message must then have the words of the comment.
 */
#include <waitfree/percpu_snapshot.h>

#define WRONG(right, ...)	right

struct traffic {
	u64 packets, longest, bucket[4];
	u32 port, queue;
};

struct other {
	u64 word[7];
};

struct odd {
	u32 word[3];
};

struct device_stats {
	DECLARE_WF_PERCPU_SNAPSHOT(struct traffic, tx,
				   WF_MAXIMUM(WRONG(longest, port)));	/* not 64 bits */
	DECLARE_WF_PERCPU_SNAPSHOT(struct WRONG(other, odd), rx);	/* not 64 bits */
};

static void __used use(struct device_stats *stats, struct traffic *now, struct other *other, int i)
{
	typeof(stats->tx) *tx = &stats->tx;

	wf_percpu_snapshot_update(tx, WF_ADD(WRONG(packets, longest), 1));	/* of that kind */
	wf_percpu_snapshot_update(tx, WF_MAX(WRONG(longest, packets), 1));	/* of that kind */
	wf_percpu_snapshot_update(tx, WRONG(WF_MAX, WF_MIN)(longest, 1));	/* of that kind */
	wf_percpu_snapshot_update(tx, WF_ADD(bucket[WRONG(i, 9)], 1));		/* of that kind */
	wf_percpu_snapshot_update(tx, WF_ADD(WRONG(packets, port), 1));		/* not 64 bits */
	wf_percpu_snapshot_get(tx, WRONG(now, other));				/* _Generic */
	wf_percpu_snapshot_get(tx, WRONG(now, NULL));				/* _Generic */
	wf_percpu_snapshot_reset(tx, WRONG(NULL, other));			/* _Generic */
}
