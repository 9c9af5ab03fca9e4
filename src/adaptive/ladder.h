/* SPDX-License-Identifier: GPL-2.0 */
/* Slots from which news bubbles up to the first.  ladder.c has the algorithm. */
#ifndef _WF_LADDER_H
#define _WF_LADDER_H

#include "register.h"
#include "sizes.h"

/* What a gather makes of the words in the slots. */
enum wf_fold { WF_UNION, WF_GREATEST };

struct wf_flight;
struct wf_crossing;

struct wf_ladder {
	enum wf_fold fold;
	unsigned int ids;
	unsigned int width;		/* ids in a group, at most 64 */
	unsigned int groups;
	struct wf_flight *flights;	/* of each group, and then the top one */
	struct wf_crossing *crossed;	/* private to each id */
};

struct wf_ladder wf_ladder_layout(struct wf_arena *arena, unsigned int ids, enum wf_fold fold);

/* A slot is in the group of @me, who alone may write its word until it gives it back. */
unsigned int wf_ladder_take_slot(const struct wf_ladder *ladder, unsigned int me);
atomic64_t *wf_ladder_word(const struct wf_ladder *ladder, unsigned int me, unsigned int slot);
void wf_ladder_bubble_up(const struct wf_ladder *ladder, unsigned int me, unsigned int slot);
void wf_ladder_give_slot(const struct wf_ladder *ladder, unsigned int me);

/* The fold of the words in one group. */
u64 wf_ladder_gather(const struct wf_ladder *ladder, unsigned int me, unsigned int group);
/* Of several groups: the greatest word, or for a union a bit for each group that has any. */
u64 wf_ladder_gather_top(const struct wf_ladder *ladder, unsigned int me);

#endif /* _WF_LADDER_H */
