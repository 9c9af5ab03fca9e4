/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The gather, for the objects that are built on it.  Ids are not checked.
 * A view that is returned is the caller's, until its next call on the object.
 */
#ifndef _WF_GATHER_H
#define _WF_GATHER_H

#include "view.h"

struct wf_gather;

/* Without @values it is an active set.  @value is NULL to clear. */
struct wf_gather *wf_gather_layout(struct wf_arena *arena, unsigned int ids, bool values);
void wf_gather_write(struct wf_gather *gather, unsigned int me, const u64 *value);
const struct wf_view *wf_gather_view(struct wf_gather *gather, unsigned int me);

static inline void wf_gather_join(struct wf_gather *set, unsigned int me)
{
	wf_gather_write(set, me, &(u64){ 0 });
}

static inline void wf_gather_leave(struct wf_gather *set, unsigned int me)
{
	wf_gather_write(set, me, NULL);
}

#endif /* _WF_GATHER_H */
