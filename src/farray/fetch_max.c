// SPDX-License-Identifier: GPL-2.0
/*
 * Help for a fetch_max or fetch_min that keeps losing its swap.
 *
 * Jayanti's f-array takes any operation that the hardware can apply to a component.  These two
 * are loops of cmpxchg, which other changes could defeat for ever.  So a caller that has lost a
 * few times posts a request on core/board.h, and sets a flag in a tag beside the component's value:
 *
 *	 63                      17    16        15     14            0
 *	+--------------------------+---------+--------+---------------+
 *	|         sequence         | APPLIED | WANTED |    helper     |
 *	+--------------------------+---------+--------+---------------+
 *
 * Every change looks at the tag after its own write.  If it finds the flag, it helps until the tag
 * has moved on, so each caller can defeat only so many of the helpers' swaps.
 *
 * A helper carries out one request by a 16-byte swap of the tag and the value.  The value can
 * recur, but the sequence keeps a slow helper from carrying out the request again.  The new tag
 * names the helper, whose note has the old value.  Whoever finds that tag gives the answer and
 * clears the flag, which those who still wait set again.  The sequence also says where the search
 * for a request begins, so each participant has its turn.
 *
 * Without a 16-byte swap nobody asks for help, and the loop is only lock-free.
 *
 * tests/spin/fetch_max.pml is a model of this.
 */
#include <linux/log2.h>

#include "../core/board.h"
#include "fetch_max.h"

#define APPLIED		(2 * WF_FETCH_WANTED)
#define STEP_BITS	17

static_assert(WF_FETCH_WANTED == WF_BOARD_KIND && 2 * APPLIED == BIT(STEP_BITS));

/* The id of the first request for @component, from the one whose turn it is at @tag, or 0. */
static s64 next_request(struct wf_pair *component, u64 tag, s64 *argument)
{
	unsigned int turns = roundup_pow_of_two(wf_participants());
	unsigned int i, participant;
	s64 id = 0;

	for (i = 0; i < turns && !id; i++) {
		participant = ((tag >> STEP_BITS) + i) & (turns - 1);
		if (participant < wf_participants() && cpu_possible(wf_cpu_of(participant)))
			id = wf_board_find(participant, component, argument);
	}
	return id;
}

/* Carry out one request, unless the tag moves on from @tag.  Returns our new tag, or 0. */
static u64 apply(struct wf_pair *component, u64 tag, unsigned int me)
{
	u64 next = wf_tag_next(tag, BIT(STEP_BITS), APPLIED | WF_FETCH_WANTED | me);
	u64 found = tag, old;
	s64 argument, id = next_request(component, tag, &argument);

	if (!id) {
		atomic64_try_cmpxchg_relaxed(&component->tag, (s64 *)&found,
					     wf_tag_next(tag, BIT(STEP_BITS), 0));
		return 0;
	}
	/* Each turn after the first is owed to a change whose caller is now here too. */
	for (old = atomic64_read(&component->value); found == tag;) {
		wf_board_write_note(wf_board_slot(me)->note, old, id);
		if (wf_pair_swap(component, &found, &old, next,
				 wf_fetch_result(wf_board_kind(id), old, argument)))
			return next;
	}
	return 0;
}

/* Answer the request that was carried out by the swap to @tag, and clear that. */
static void deliver(struct wf_pair *component, s64 tag)
{
	s64 id, old = wf_board_read_note(wf_board_slot(tag)->note, &id);
	struct wf_pair *request;
	u64 argument;

	if (atomic64_read(&component->tag) != tag)
		return;
	request = &wf_board_slot(id)->request;
	argument = atomic64_read(&request->value);
	/* This fails only if someone else has given the answer. */
	wf_pair_swap(request, (u64 *)&id, &argument, 0, old);
	/* Pairs with the first load in wf_fetch_help(): the next search sees the answer. */
	atomic64_try_cmpxchg_release(&component->tag, &tag, tag & ~(BIT_ULL(STEP_BITS) - 1));
}

/* When this returns, a tag that had the flag has moved on. */
void wf_fetch_help(struct wf_pair *component, unsigned int me)
{
	/* Pairs with each write to the tag: see the requests, the note and the answers. */
	u64 tag = atomic64_read_acquire(&component->tag);

	if ((tag & (WF_FETCH_WANTED | APPLIED)) == WF_FETCH_WANTED)
		tag = apply(component, tag, me);
	if (tag & APPLIED)
		deliver(component, tag);
}

s64 wf_fetch_ask(struct wf_pair *component, enum wf_fetch kind, s64 value, unsigned int me)
{
	wf_board_post(me, component, kind, value);
	do {
		atomic64_or(WF_FETCH_WANTED, &component->tag);
		wf_fetch_help(component, me);
	} while (wf_board_is_pending(me));
	wf_board_remove(me);
	return atomic64_read(&wf_board_slot(me)->request.value);
}
