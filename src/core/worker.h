/* SPDX-License-Identifier: GPL-2.0 */
/* What a wait-free call cannot do itself: allocate, free, and wait for a grace period. */
#ifndef _WF_WORKER_THREAD_H
#define _WF_WORKER_THREAD_H

#include <linux/types.h>

#define WF_UNTIL_WOKEN	(-1L)

/* A pass of the worker.  Both halves may sleep. */
struct wf_chore {
	/* Returns whether every call that is under way must end before the second half. */
	bool (*begin)(void);
	/* Returns the jiffies until the next pass, or WF_UNTIL_WOKEN. */
	long (*end)(void);
	/* A CPU has gone offline.  This comes outside either half, and a pass follows. */
	void (*cpu_died)(void);
};

int wf_worker_start(const struct wf_chore *chore);
void wf_worker_stop(void);
void wf_worker_wake(void);

#endif /* _WF_WORKER_THREAD_H */
