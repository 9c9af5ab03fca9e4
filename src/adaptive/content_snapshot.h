/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The content-adaptive snapshot, for the objects that are built on it.  Ids are not checked.
 * A view that is returned is the caller's, until its next call on the object.
 */
#ifndef _WF_CONTENT_SNAPSHOT_H
#define _WF_CONTENT_SNAPSHOT_H

#include "door.h"
#include "view.h"

struct wf_content_snapshot;

void *wf_content_layout(struct wf_arena *arena, unsigned int ids);
/* The caller has taken its badge at the door of the outermost object. */
void wf_content_write(struct wf_content_snapshot *snap, struct wf_caller me, const u64 *value);
const struct wf_view *wf_content_view(struct wf_content_snapshot *snap, struct wf_caller me);

#endif /* _WF_CONTENT_SNAPSHOT_H */
