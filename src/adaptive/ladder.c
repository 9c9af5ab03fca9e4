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
 * Even so the sieves take 700 MB at 256 ids, and 2N^2 registers of N values as much
 * again.  So, unlike the thesis, a ladder is in flights.  Each group of up to 64 ids has
 * its own, with its own sieves, and what is gathered there fits in a word.  If there are
 * several, a writer goes on up a top flight, whose slot g stands for all of group g.  That
 * adds up to a slot for each group to a write.  Many write to such a slot at once, but
 * only the word of a slot ever needed a sole owner.  tests/spin/ladder.pml is a model.
 *
 * C and Cprev are one register here, which keeps its result while a word beside it
 * says "at work" and has the time stamp.  The recursion is a loop, and the pile
 * stops early too.
 */
#include <linux/kernel.h>
#include <linux/log2.h>
#include <linux/minmax.h>

#include "ladder.h"
#include "sieve.h"

/* Of one writer at one slot. */
struct rung {
	atomic64_t progress;	/* odd while the thesis's C is bottom */
	atomic64_t result;
};

struct wf_flight {
	unsigned int slots;
	atomic_t *last;		/* for each slot, who came there last */
	struct rung *rungs;
	/* The top flight has neither. */
	atomic64_t *words;
	struct wf_sieves *sieves;
};

/* A slot that a reader has passed. */
struct wf_crossing {
	const struct rung *rung;
	u64 progress;
};

static struct wf_flight flight_layout(struct wf_arena *arena, unsigned int ids, unsigned int slots)
{
	struct wf_flight flight = { slots };

	flight.last = wf_carve(arena, slots, sizeof(*flight.last));
	flight.rungs = wf_carve(arena, ids * slots, sizeof(*flight.rungs));
	return flight;
}

static struct wf_flight group_layout(struct wf_arena *arena, unsigned int ids)
{
	struct wf_flight flight = flight_layout(arena, ids, 2 * ids);
	unsigned int callers = 1;

	while (wf_sieves_names(callers) < ids)
		callers++;
	flight.words = wf_carve(arena, flight.slots, sizeof(*flight.words));
	flight.sieves = wf_sieves_layout(arena, ids, callers);
	return flight;
}

/* Enough for a way down the top flight, and from there down a group's. */
static unsigned int crossings(const struct wf_ladder *ladder)
{
	return ladder->groups + 2 * ladder->width;
}

struct wf_ladder wf_ladder_layout(struct wf_arena *arena, unsigned int ids, enum wf_fold fold)
{
	struct wf_ladder ladder = { fold, ids, ids <= wf_sizes.one_group ? ids : wf_sizes.group };
	struct wf_flight flight;
	unsigned int i;

	ladder.groups = DIV_ROUND_UP(ids, ladder.width);
	ladder.flights = wf_carve(arena, ladder.groups + 1, sizeof(flight));
	ladder.crossed = wf_carve(arena, ids * crossings(&ladder), sizeof(*ladder.crossed));
	for (i = 0; i <= ladder.groups; i++) {
		if (i < ladder.groups)
			flight = group_layout(arena, min(ladder.width, ids - i * ladder.width));
		else
			flight = flight_layout(arena, ids, ladder.groups);
		if (ladder.flights)
			ladder.flights[i] = flight;
	}
	return ladder;
}

static const struct wf_flight *flight_of(const struct wf_ladder *ladder, unsigned int me)
{
	return &ladder->flights[me / ladder->width];
}

unsigned int wf_ladder_take_slot(const struct wf_ladder *ladder, unsigned int me)
{
	const struct wf_flight *flight = flight_of(ladder, me);
	unsigned int ids = flight->slots / 2, member = me % ladder->width;
	int name = wf_sieves_acquire(flight->sieves, member);

	return name >= 0 && name < ids ? name : ids + member;
}

atomic64_t *wf_ladder_word(const struct wf_ladder *ladder, unsigned int me, unsigned int slot)
{
	return &flight_of(ladder, me)->words[slot];
}

void wf_ladder_give_slot(const struct wf_ladder *ladder, unsigned int me)
{
	wf_sieves_release(flight_of(ladder, me)->sieves, me % ladder->width);
}

static struct rung *rung_of(const struct wf_flight *flight, unsigned int writer, unsigned int slot)
{
	return &flight->rungs[writer * flight->slots + slot];
}

/* Lines 10 to 16.  Returns a slot from @top on whose writer has finished there, or else @slot. */
static unsigned int look_back(const struct wf_crossing *crossed, unsigned int top,
			      unsigned int slot)
{
	for (; top < slot; top++)
		if (wf_reg_load(&crossed[top].rung->progress) != crossed[top].progress)
			break;
	return top;
}

/* Go down from @top to a slot whose @result, of it and all below, is recent.  Returns that slot. */
static unsigned int descend(const struct wf_flight *flight, struct wf_crossing *crossed,
			    unsigned int top, u64 *result)
{
	unsigned int slot, finished;

	for (slot = top; slot < flight->slots; slot++) {
		finished = is_power_of_2(slot - top) ? look_back(crossed, top, slot) : slot;
		if (finished < slot) {
			slot = finished;
			break;
		}
		crossed[slot].rung = rung_of(flight, wf_reg_load32(&flight->last[slot]), slot);
		crossed[slot].progress = wf_reg_load(&crossed[slot].rung->progress);
		if (!(crossed[slot].progress & 1))
			break;
	}
	*result = slot < flight->slots ? wf_reg_load(&crossed[slot].rung->result) : 0;
	return slot;
}

static u64 fold(const struct wf_ladder *ladder, u64 a, u64 b)
{
	return ladder->fold == WF_UNION ? a | b : max(a, b);
}

/* What is in slot @top of @group, and below. */
static u64 gather_group(const struct wf_ladder *ladder, unsigned int me, unsigned int group,
			unsigned int top)
{
	struct wf_crossing *crossed = &ladder->crossed[me * crossings(ladder) + ladder->groups];
	const struct wf_flight *flight = &ladder->flights[group];
	unsigned int slot;
	u64 result;

	for (slot = descend(flight, crossed, top, &result); slot-- > top;)
		result = fold(ladder, result, wf_reg_load(&flight->words[slot]));
	return result;
}

/* What is in group @top and those after it. */
static u64 gather_groups(const struct wf_ladder *ladder, unsigned int me, unsigned int top)
{
	struct wf_crossing *crossed = &ladder->crossed[me * crossings(ladder)];
	unsigned int group;
	u64 result, word;

	group = descend(&ladder->flights[ladder->groups], crossed, top, &result);
	while (group-- > top) {
		word = gather_group(ladder, me, group, 0);
		if (word)
			result = fold(ladder, result,
				      ladder->fold == WF_UNION ? BIT_ULL(group) : word);
	}
	return result;
}

u64 wf_ladder_gather(const struct wf_ladder *ladder, unsigned int me, unsigned int group)
{
	return gather_group(ladder, me, group, 0);
}

u64 wf_ladder_gather_top(const struct wf_ladder *ladder, unsigned int me)
{
	return gather_groups(ladder, me, 0);
}

/* From @slot to the first of flight @which, where @me is known as @writer. */
static void climb(const struct wf_ladder *ladder, unsigned int me, unsigned int which,
		  unsigned int writer, unsigned int slot)
{
	const struct wf_flight *flight = &ladder->flights[which];

	do {
		struct rung *rung = rung_of(flight, writer, slot);
		u64 before = atomic64_read(&rung->progress);

		wf_reg_store(&rung->progress, before + 1);
		wf_reg_store32(&flight->last[slot], writer);
		wf_reg_store(&rung->result, which < ladder->groups ?
			     gather_group(ladder, me, which, slot) :
			     gather_groups(ladder, me, slot));
		wf_reg_store(&rung->progress, before + 2);
	} while (slot--);
}

void wf_ladder_bubble_up(const struct wf_ladder *ladder, unsigned int me, unsigned int slot)
{
	unsigned int group = me / ladder->width;

	climb(ladder, me, group, me % ladder->width, slot);
	if (ladder->groups > 1)
		climb(ladder, me, ladder->groups, me, group);
}
