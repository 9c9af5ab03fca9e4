/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fully adaptive snapshot, for the objects that are built on it.  Ids are not checked.
 * A view that is returned is the caller's, until its next call on the object.
 */
#ifndef _WF_ADAPTIVE_SNAPSHOT_H
#define _WF_ADAPTIVE_SNAPSHOT_H

#include "door.h"
#include "view.h"

struct wf_adaptive_snapshot;

void *wf_full_layout(struct wf_arena *arena, unsigned int ids);
/* The caller has taken its badge at the door of the outermost object. */
void wf_full_write(struct wf_adaptive_snapshot *snap, struct wf_caller me, u64 value);
const struct wf_view *wf_full_view(struct wf_adaptive_snapshot *snap, struct wf_caller me);

#endif /* _WF_ADAPTIVE_SNAPSHOT_H */
