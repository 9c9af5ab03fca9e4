/* SPDX-License-Identifier: GPL-2.0 */
/* Pausing after a failed attempt.  Herlihy's figure 7, lines 1 and 20 to 22. */
#ifndef _WF_BACKOFF_H
#define _WF_BACKOFF_H

#include <linux/types.h>

/* Zeroed memory is a caller that has never failed. */
struct wf_backoff {
	unsigned int doublings;
	u32 random;
};

/* The longest pause, as doublings of 1 us.  A lock-free caller may pause any number of times. */
#define WF_BACKOFF_LOCK_FREE	6
#define WF_BACKOFF_WAIT_FREE	1

static __always_inline void wf_backoff_begin(struct wf_backoff *backoff)
{
	if (unlikely(backoff->doublings))
		backoff->doublings--;
}

void wf_backoff(struct wf_backoff *backoff, unsigned int me, unsigned int limit);

#endif /* _WF_BACKOFF_H */
