// SPDX-License-Identifier: GPL-2.0
/*
 * Bubbling up, and gathering with early stopping.
 *
 * After Stupp, "Long Lived and Adaptive Shared Memory Implementations",
 * algorithms 8 and 10, and the pile of algorithm 14, which has the same frame.  A
 * writer takes a slot by renaming.  At that slot and each above it, it says that it
 * is at work, gathers what is there and below, and leaves the result.  A reader
 * takes the result at the top, and goes down only past writers that are at work.
 *
 * As section 7.3 suggests, a name past N gives way to slot N + id.  So there are 2N
 * slots and not 2N^2, and only O(sqrt(N)) sieves.
 *
 * C and Cprev are one register here, which keeps its view while a word beside it
 * says "at work" and has the time stamp.  The recursion is a loop, and the pile
 * stops early too.
 */
#include <linux/log2.h>

#include "ladder.h"

/* A slot that a reader has passed. */
struct wf_crossing {
	u64 progress;
	unsigned int id;
};

void wf_ladder_layout(struct wf_ladder *ladder, struct wf_block *block, unsigned int ids,
		      unsigned int registers, bool values)
{
	unsigned int callers = 1, slots = 2 * ids;

	while (wf_sieves_names(callers) < ids)
		callers++;
	ladder->ids = ids;
	ladder->slots = slots;
	ladder->occupant = wf_carve(block, slots, sizeof(*ladder->occupant));
	ladder->sieves = wf_sieves_layout(block, ids, callers);
	ladder->bank = wf_bank_layout(block, ids, registers * slots, ids, values);
	ladder->last = wf_carve(block, slots, sizeof(*ladder->last));
	ladder->progress = wf_carve(block, ids * slots, sizeof(*ladder->progress));
	ladder->views = wf_views_layout(block, ids, ids);
	ladder->crossed = wf_carve(block, ids * slots, sizeof(*ladder->crossed));
}

unsigned int wf_ladder_take_slot(struct wf_ladder *ladder, unsigned int me)
{
	int name = wf_sieves_acquire(ladder->sieves, me);

	return name >= 0 && name < ladder->ids ? name : ladder->ids + me;
}

static atomic64_t *progress_of(const struct wf_ladder *ladder, unsigned int id, unsigned int slot)
{
	return &ladder->progress[id * ladder->slots + slot];
}

/* Lines 10 to 16.  Returns a slot from @top on whose writer has finished there, or else @slot. */
static unsigned int look_back(struct wf_ladder *ladder, const struct wf_crossing *crossed,
			      unsigned int top, unsigned int slot)
{
	for (; top < slot; top++)
		if (wf_load(progress_of(ladder, crossed[top].id, top)) != crossed[top].progress)
			break;
	return top;
}

/* Returns what is in slot @top and below, in a view that lasts until the id's next gather. */
struct wf_view *wf_ladder_gather(struct wf_ladder *ladder, unsigned int me, unsigned int top)
{
	struct wf_crossing *crossed = &ladder->crossed[me * ladder->slots];
	struct wf_view *view = wf_view_at(&ladder->views, me);
	unsigned int slot, finished;

	for (slot = top; slot < ladder->slots; slot++) {
		finished = is_power_of_2(slot - top) ? look_back(ladder, crossed, top, slot) : slot;
		if (finished < slot) {
			slot = finished;
			break;
		}
		crossed[slot].id = wf_load32(&ladder->last[slot]);
		crossed[slot].progress = wf_load(progress_of(ladder, crossed[slot].id, slot));
		if (!(crossed[slot].progress & 1))
			break;
	}

	view->count = 0;
	if (slot < ladder->slots)
		wf_bank_read(ladder->bank, me, crossed[slot].id, slot, view);
	while (slot-- > top)
		ladder->add_slot(ladder, me, slot, view);
	return view;
}

void wf_ladder_bubble_up(struct wf_ladder *ladder, unsigned int me, unsigned int slot)
{
	do {
		atomic64_t *progress = progress_of(ladder, me, slot);
		u64 before = atomic64_read(progress);

		wf_store(progress, before + 1);
		wf_store32(&ladder->last[slot], me);
		wf_bank_write(ladder->bank, me, slot, wf_ladder_gather(ladder, me, slot));
		wf_store(progress, before + 2);
	} while (slot--);
}
