// SPDX-License-Identifier: GPL-2.0
/*
 * The pile: the latest of the snapshots that have been thrown in.
 *
 * After Stupp, "Long Lived and Adaptive Shared Memory Implementations",
 * algorithm 14, on the frame of ladder.c.  The thesis has a snapshot in each of its
 * N^2 registers.  But what one thrower throws in only ever gets later.  So here each has one
 * register, and the ladder finds the greatest of words that have a sum and a thrower.
 */
#include "bank.h"
#include "ladder.h"
#include "pile.h"

struct wf_pile {
	struct wf_ladder ladder;
	struct wf_bank *thrown;
	struct wf_views picked;		/* private to each badge */
};

struct wf_pile *wf_pile_layout(struct wf_arena *arena, unsigned int ids, unsigned int badges)
{
	struct wf_pile plan, *self = wf_carve(arena, 1, sizeof(plan));

	plan.ladder = wf_ladder_layout(arena, badges, WF_GREATEST);
	plan.thrown = wf_bank_layout(arena, badges, badges, ids);
	plan.picked = wf_views_layout(arena, badges, ids);
	return wf_layout_end(self, &plan, sizeof(plan));
}

void wf_pile_throw_in(struct wf_pile *pile, unsigned int badge, const struct wf_view *view)
{
	const struct wf_ladder *ladder = &pile->ladder;
	unsigned int slot = wf_ladder_take_slot(ladder, badge);
	atomic64_t *word = wf_ladder_word(ladder, badge, slot);
	u64 ours = wf_view_sum(view) << WF_ID_BITS | badge;

	wf_bank_write(pile->thrown, badge, view);
	if (wf_reg_load(word) < ours)
		wf_reg_store(word, ours);
	wf_ladder_bubble_up(ladder, badge, slot);
	wf_ladder_give_slot(ladder, badge);
}

const struct wf_view *wf_pile_pick(struct wf_pile *pile, unsigned int badge)
{
	const struct wf_ladder *ladder = &pile->ladder;
	struct wf_view *view = wf_view_at(&pile->picked, badge);
	u64 latest = ladder->groups > 1 ? wf_ladder_gather_top(ladder, badge) :
					  wf_ladder_gather(ladder, badge, 0);

	wf_bank_read(pile->thrown, badge, wf_id_in(latest), view);
	return view;
}
