/* SPDX-License-Identifier: GPL-2.0 */
/* The proximate snapshot.  proximate.c has the algorithm. */
#ifndef _WF_PROXIMATE_H
#define _WF_PROXIMATE_H

#include "door.h"
#include "view.h"

struct wf_proximate;

/* Each id may make @capacity calls, so a sum is at most that many for each id. */
struct wf_proximate *wf_proximate_layout(struct wf_arena *arena, const struct wf_door *door,
					 unsigned int capacity);
/* Put @value, and return the sum of a snapshot that has it. */
unsigned int wf_proximate_upscan(struct wf_proximate *snap, struct wf_caller me, u64 value);
/* The snapshot of a @sum that some call has returned, or of 0. */
void wf_proximate_view(const struct wf_proximate *snap, unsigned int sum, struct wf_view *view);

#endif /* _WF_PROXIMATE_H */
