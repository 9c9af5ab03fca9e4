// SPDX-License-Identifier: GPL-2.0
/*
 * The pile: the latest of the snapshots that have been thrown in.
 *
 * After Stupp, "Long Lived and Adaptive Shared Memory Implementations",
 * algorithm 14, on the frame of ladder.c.  The thesis's A[i] has many writers, one at
 * a time.  Here each has a register of its own for the slot, and A[i] says whose counts.
 */
#include "ladder.h"
#include "layers.h"

struct wf_pile {
	struct wf_ladder ladder;
	struct wf_views scratch;	/* private to each id */
};

static const struct wf_view *read_slot(struct wf_pile *pile, unsigned int me, unsigned int slot)
{
	struct wf_ladder *ladder = &pile->ladder;
	struct wf_view *view = wf_view_at(&pile->scratch, me);
	unsigned int owner = wf_load32(&ladder->occupant[slot]);

	wf_bank_read(ladder->bank, me, owner, ladder->slots + slot, view);
	return view;
}

/* Lines 26 to 29. */
static void add_slot(struct wf_ladder *ladder, unsigned int me, unsigned int slot,
		     struct wf_view *view)
{
	struct wf_pile *pile = container_of(ladder, struct wf_pile, ladder);
	const struct wf_view *here = read_slot(pile, me, slot);

	if (wf_view_sum(here) > wf_view_sum(view)) {
		view->count = 0;
		wf_view_append(view, here->item, here->count);
	}
}

struct wf_pile *wf_pile_layout(struct wf_block *block, unsigned int ids)
{
	struct wf_pile plan = { .ladder.add_slot = add_slot };
	struct wf_pile *self = wf_carve(block, 1, sizeof(plan));

	wf_ladder_layout(&plan.ladder, block, ids, 2, true);
	plan.scratch = wf_views_layout(block, ids, ids);
	return wf_place(self, &plan, sizeof(plan));
}

void wf_pile_throw_in(struct wf_pile *pile, unsigned int me, const struct wf_view *view)
{
	struct wf_ladder *ladder = &pile->ladder;
	unsigned int slot = wf_ladder_take_slot(ladder, me);

	if (wf_view_sum(read_slot(pile, me, slot)) < wf_view_sum(view)) {
		wf_bank_write(ladder->bank, me, ladder->slots + slot, view);
		wf_store32(&ladder->occupant[slot], me);
	}
	wf_ladder_bubble_up(ladder, me, slot);
	wf_ladder_give_slot(ladder, me);
}

const struct wf_view *wf_pile_pick(struct wf_pile *pile, unsigned int me)
{
	return wf_ladder_gather(&pile->ladder, me, 0);
}
