/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The latest of some snapshots.  pile.c has the algorithm.  Ids are not checked.
 * A view that is returned is the caller's, until its next call on the object.
 */
#ifndef _WF_PILE_H
#define _WF_PILE_H

#include "view.h"

struct wf_pile;

struct wf_pile *wf_pile_layout(struct wf_arena *arena, unsigned int ids, unsigned int badges);
void wf_pile_throw_in(struct wf_pile *pile, unsigned int badge, const struct wf_view *view);
/* A view whose sum is no less than that of any that has been thrown in. */
const struct wf_view *wf_pile_pick(struct wf_pile *pile, unsigned int badge);

#endif /* _WF_PILE_H */
