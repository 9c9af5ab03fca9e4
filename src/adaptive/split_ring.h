/* SPDX-License-Identifier: GPL-2.0 */
/* An array of long-lived splitters.  split_ring.c has the algorithm. */
#ifndef _WF_SPLIT_RING_H
#define _WF_SPLIT_RING_H

#include <waitfree/splitter.h>

#include "register.h"

struct wf_splitters {
	atomic_t *words;
	unsigned int ids;
};

struct wf_splitters wf_splitters_layout(struct wf_arena *arena, u64 count, unsigned int ids);
enum wf_split wf_splitters_acquire(const struct wf_splitters *all, unsigned int which,
				   unsigned int me);
void wf_splitters_release(const struct wf_splitters *all, unsigned int which, unsigned int me);

#endif /* _WF_SPLIT_RING_H */
