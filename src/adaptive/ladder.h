/* SPDX-License-Identifier: GPL-2.0 */
/* Slots from which news bubbles up to the first.  ladder.c has the algorithm. */
#ifndef _WF_LADDER_H
#define _WF_LADDER_H

#include "bank.h"
#include "set.h"
#include "sieve.h"

struct wf_crossing;

struct wf_ladder {
	unsigned int ids;
	unsigned int slots;
	/* Add to @view, which is of the slots below, what is in @slot itself. */
	void (*add_slot)(struct wf_ladder *ladder, unsigned int me, unsigned int slot,
			 struct wf_view *view);
	atomic_t *occupant;	/* of each slot, for @add_slot */

	struct wf_sieves *sieves;
	struct wf_bank *bank;	/* an id's first registers are C; any more are for @add_slot */
	atomic_t *last;
	atomic64_t *progress;	/* of each id at each slot: odd while C is the thesis's bottom */

	/* Private to each id. */
	struct wf_views views;
	struct wf_crossing *crossed;
};

/* Lay out all but @ladder itself, with @registers for each id and slot. */
void wf_ladder_layout(struct wf_ladder *ladder, struct wf_block *block, unsigned int ids,
		      unsigned int registers, bool values);
unsigned int wf_ladder_take_slot(struct wf_ladder *ladder, unsigned int me);
void wf_ladder_bubble_up(struct wf_ladder *ladder, unsigned int me, unsigned int slot);
struct wf_view *wf_ladder_gather(struct wf_ladder *ladder, unsigned int me, unsigned int top);

static inline void wf_ladder_give_slot(struct wf_ladder *ladder, unsigned int me)
{
	wf_sieves_release(ladder->sieves, me);
}

#endif /* _WF_LADDER_H */
