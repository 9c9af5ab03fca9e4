/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The objects that are built on one another, as each uses the one below.  Ids are
 * not checked.  A view that is returned is the caller's, until its next call on that object.
 * A snapshot's caller has taken its seat at the door of the outermost: see door.h.
 */
#ifndef _WF_LAYERS_H
#define _WF_LAYERS_H

#include "door.h"
#include "view.h"

struct wf_gather;
struct wf_collect;
struct wf_content_snapshot;
struct wf_pile;
struct wf_adaptive_snapshot;

/* gather.c: without @values it is an active set.  @value is NULL to clear. */
struct wf_gather *wf_gather_layout(struct wf_arena *arena, unsigned int ids, bool values);
void wf_gather_write(struct wf_gather *gather, unsigned int me, const u64 *value);
const struct wf_view *wf_gather_view(struct wf_gather *gather, unsigned int me);

static inline void wf_set_join(struct wf_gather *set, unsigned int me)
{
	wf_gather_write(set, me, &(u64){ 0 });
}

static inline void wf_set_leave(struct wf_gather *set, unsigned int me)
{
	wf_gather_write(set, me, NULL);
}

/* collect.c: the item keeps @sequence. */
struct wf_collect *wf_collect_layout(struct wf_arena *arena, unsigned int ids, unsigned int seats);
void wf_collect_write(struct wf_collect *collect, unsigned int me, const u64 *value, u64 sequence);
void wf_collect_view(struct wf_collect *collect, struct wf_caller me, struct wf_view *view);

/* content_snapshot.c */
void *wf_content_layout(struct wf_arena *arena, unsigned int ids);
void wf_content_write(struct wf_content_snapshot *snap, struct wf_caller me, const u64 *value);
const struct wf_view *wf_content_view(struct wf_content_snapshot *snap, struct wf_caller me);

/* pile.c: pick gives a view whose sum is no less than that of any that has been thrown in. */
struct wf_pile *wf_pile_layout(struct wf_arena *arena, unsigned int ids, unsigned int seats);
void wf_pile_throw_in(struct wf_pile *pile, unsigned int seat, const struct wf_view *view);
const struct wf_view *wf_pile_pick(struct wf_pile *pile, unsigned int seat);

/* adaptive_snapshot.c */
void *wf_full_layout(struct wf_arena *arena, unsigned int ids);
void wf_full_write(struct wf_adaptive_snapshot *snap, struct wf_caller me, u64 value);
const struct wf_view *wf_full_view(struct wf_adaptive_snapshot *snap, struct wf_caller me);

#endif /* _WF_LAYERS_H */
