/* SPDX-License-Identifier: GPL-2.0 */
/* An array of long-lived splitters.  split_ring.c has the algorithm. */
#ifndef _WF_SPLIT_RING_H
#define _WF_SPLIT_RING_H

#include <waitfree/splitter.h>

#include "register.h"

struct wf_split_rings {
	atomic_t *words;
	unsigned int ids;
};

struct wf_split_rings wf_split_rings_layout(struct wf_arena *arena, u64 count, unsigned int ids);
enum wf_split wf_split_rings_acquire(const struct wf_split_rings *all, unsigned int which,
				     unsigned int me);
void wf_split_rings_release(const struct wf_split_rings *all, unsigned int which, unsigned int me);

#endif /* _WF_SPLIT_RING_H */
