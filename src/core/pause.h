/* SPDX-License-Identifier: GPL-2.0 */
/* Leaving a contended cache line to others for a while. */
#ifndef _WF_PAUSE_H
#define _WF_PAUSE_H

#include <linux/delay.h>
#include <waitfree/private/participant.h>

/* All the pauses of one wait-free call. */
#define WF_PAUSE_MAX_NS	2000

/*
 * Spin for at most @ns.  ndelay() takes 5 for 2^32 / 10^9, and so waits a sixth
 * longer than it is asked to.
 *
 * It can also be traced, and the tracer can call us.  So a nested call does not
 * pause, or it would be traced in its turn, until calls were refused for depth.
 */
static __always_inline void wf_pause(unsigned int me, unsigned int ns)
{
	if (!wf_depth_of(me))
		ndelay(ns * 6 / 7);
}

#endif /* _WF_PAUSE_H */
