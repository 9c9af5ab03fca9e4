/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A deadline for each CPU, of which the latest can be found.  The host has the scheduler's own
 * cpudl behind these calls.  The kernel does not export that, so the module has a heap like it.
 */
#ifndef _WF_PEER_DEADLINES_H
#define _WF_PEER_DEADLINES_H

#include <linux/types.h>

long wf_peer_deadlines_footprint(unsigned int cpus);
/* Returns NULL if there is no memory.  Set each CPU's deadline before any other use. */
void *wf_peer_deadlines_create(unsigned int cpus);
void wf_peer_deadlines_destroy(void *object);
void wf_peer_deadlines_set(void *object, unsigned int cpu, u64 deadline);
int wf_peer_deadlines_latest(void *object);

/* The host's peer_sched.h has these inline, so that a loop calls cpudl itself. */
#ifdef __KERNEL__
/* Make the latest deadline earlier by @delay. */
void wf_peer_deadlines_hold(void *object, u64 delay);
#define wf_peer_deadlines_find	wf_peer_deadlines_latest
#endif

#endif /* _WF_PEER_DEADLINES_H */
