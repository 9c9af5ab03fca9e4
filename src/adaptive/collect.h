/* SPDX-License-Identifier: GPL-2.0 */
/* The collect, for the objects that are built on it.  Ids are not checked. */
#ifndef _WF_COLLECT_H
#define _WF_COLLECT_H

#include "door.h"
#include "view.h"

struct wf_collect;

struct wf_collect *wf_collect_layout(struct wf_arena *arena, unsigned int ids, unsigned int badges);
/* The item keeps @sequence. */
void wf_collect_write(struct wf_collect *collect, unsigned int me, const u64 *value, u64 sequence);
void wf_collect_view(struct wf_collect *collect, struct wf_caller me, struct wf_view *view);

#endif /* _WF_COLLECT_H */
