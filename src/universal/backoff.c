// SPDX-License-Identifier: GPL-2.0
/*
 * The paper's pauses start at one turn of a loop.  Here they start at about the
 * time of a failed attempt, whose cache misses a shorter pause would only repeat.
 */
#include <linux/build_bug.h>
#include <linux/minmax.h>

#include "../core/pause.h"
#include "backoff.h"

#define UNIT_NS	1000

static_assert(UNIT_NS << WF_BACKOFF_WAIT_FREE <= WF_PAUSE_MAX_NS);

/* Double the longest pause, up to @limit times, and take a random one below it. */
void wf_backoff(struct wf_backoff *backoff, unsigned int me, unsigned int limit)
{
	unsigned int longest;

	backoff->doublings = min(backoff->doublings + 1, limit);
	longest = UNIT_NS << backoff->doublings;
	/* A linear congruential generator, whose increment differs between callers. */
	backoff->random = backoff->random * 1664525 + (2 * me + 1) * 1013904223;
	wf_pause(me, (u64)backoff->random * longest >> 32);
}
