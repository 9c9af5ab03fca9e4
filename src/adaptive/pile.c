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
	struct wf_views picked;		/* private to each seat */
};

struct wf_pile *wf_pile_layout(struct wf_arena *arena, unsigned int ids, unsigned int seats)
{
	struct wf_pile plan, *self = wf_carve(arena, 1, sizeof(plan));

	plan.ladder = wf_ladder_layout(arena, seats, WF_GREATEST);
	plan.thrown = wf_bank_layout(arena, seats, seats, ids);
	plan.picked = wf_views_layout(arena, seats, ids);
	return wf_place(self, &plan, sizeof(plan));
}

void wf_pile_throw_in(struct wf_pile *pile, unsigned int seat, const struct wf_view *view)
{
	const struct wf_ladder *ladder = &pile->ladder;
	unsigned int slot = wf_ladder_take_slot(ladder, seat);
	atomic64_t *word = wf_ladder_word(ladder, seat, slot);
	u64 ours = wf_view_sum(view) << WF_ID_BITS | seat;

	wf_bank_write(pile->thrown, seat, view);
	if (wf_load(word) < ours)
		wf_store(word, ours);
	wf_ladder_bubble_up(ladder, seat, slot);
	wf_ladder_give_slot(ladder, seat);
}

const struct wf_view *wf_pile_pick(struct wf_pile *pile, unsigned int seat)
{
	const struct wf_ladder *ladder = &pile->ladder;
	struct wf_view *view = wf_view_at(&pile->picked, seat);
	u64 latest = ladder->groups > 1 ? wf_ladder_gather_top(ladder, seat) :
					  wf_ladder_gather(ladder, seat, 0);

	wf_bank_read(pile->thrown, seat, wf_id_in(latest), view);
	return view;
}
