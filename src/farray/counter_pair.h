/* SPDX-License-Identifier: GPL-2.0 */
/* The counter, where the machine can swap 16 bytes.  counter_pair.c explains. */
#ifndef _WF_COUNTER_PAIR_H
#define _WF_COUNTER_PAIR_H

#include <linux/cache.h>
#include <linux/percpu.h>

#include "../core/pair.h"

#define WF_COUNTER_GROUPS	8

/* What a CPU remembers.  Any values are safe, so interrupts and migration need no care. */
struct wf_counter_hint {
	u64 tag;		/* the root as this CPU left it, or HELP to add in the group */
	u64 total;
	unsigned int misses;	/* adds that found the root changed, unless a backoff paid */
};

/* Each pair has a ticket in its tag, and the sum of all adds up to that ticket as its value. */
struct wf_counter_group {
	struct wf_pair added ____cacheline_aligned;

	/* Waiters and refreshes read this cache line, so only carriers write it. */
	struct wf_pair closed ____cacheline_aligned;
	struct wf_pair done;
	u64 sequence;		/* a hint: the root's, when the last batch reached it */
	unsigned int credit;	/* a hint: while it is not 0, adders stay in the group */
};

struct wf_pair_counter {
	struct wf_pair root ____cacheline_aligned;
	struct wf_counter_hint __percpu *hint ____cacheline_aligned;
	struct wf_counter_group group[WF_COUNTER_GROUPS];
};

int wf_pair_counter_add(struct wf_pair_counter *counter, u64 delta);
void wf_pair_counter_add_as(struct wf_pair_counter *counter, unsigned int me, u64 delta);
u64 wf_pair_counter_read(const struct wf_pair_counter *counter);

#endif /* _WF_COUNTER_PAIR_H */
