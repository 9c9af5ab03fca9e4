// SPDX-License-Identifier: GPL-2.0
/*
 * LL/SC on W words in O(W) space, beside what a depot has for all its variables.
 *
 * As in wide.c, the tag names the buffer that holds the value, and a writer fills its spare
 * and swings the tag to that.  Here it always takes the replaced buffer for its next spare,
 * so there is no queue of them.  The price is that a writer answers every reader that has
 * been overtaken, where one of wide.c answers a few: a store takes O(kW) among k of them.
 *
 * Such a reader posts a request at its desk, and counts it in the variable.  The next writer
 * may have missed that, but the one after cannot.  It copies the value to its spare and
 * trades that for the reader's note.  So of the reader's next two copies one is good, or else
 * an answer is waiting.
 *
 * A writer that keeps losing can post a request too, as an order, with what it wants in its
 * note.  Other writers then carry out the orders in turn, in place of their own stores.  The
 * new value has a receipt that names the order, and whoever replaces that value first gives a
 * copy of it as the answer.  So an order is carried out once, and within k + 2 stores if k
 * participants have orders.
 *
 * tests/spin/slim.pml is a model of this.
 */
#include <linux/bitops.h>
#include <linux/errno.h>

#include "slim.h"

/* What wf_slim_init() takes. */
long wf_slim_footprint(unsigned int words)
{
	return wf_depot_footprint(words + WF_SLIM_EXTRA);
}

/* Set up the zeroed @slim, with all of its words 0. */
int wf_slim_init(struct wf_slim *slim, unsigned int words, gfp_t gfp)
{
	unsigned int i, place;

	slim->depot = wf_depot_take(words + WF_SLIM_EXTRA, gfp, &place);
	if (!slim->depot)
		return -ENOMEM;
	slim->flag = slim->depot->step;
	slim->places = min_t(u64, slim->flag - 1, U32_MAX);
	slim->words = words;
	atomic64_set(&slim->tag, place);
	for (i = 0; i < words + WF_SLIM_EXTRA; i++)
		atomic64_set(&wf_slim_words(slim, place)[i], 0);
	return 0;
}

/* It may also be zeroed, or have failed to be set up. */
void wf_slim_destroy(struct wf_slim *slim)
{
	if (slim->depot)
		wf_depot_give(slim->depot, slim->tag.counter & slim->places);
}

/* Count @me in or out, with a @sign of 1 or -1. */
static void count(struct wf_slim *slim, unsigned int me, s64 sign)
{
	unsigned int word = me / 64;

	atomic64_add(sign * BIT_ULL(me % 64), &slim->depot->callers[word]);
	atomic64_add(sign * BIT_ULL(word % WF_GROUPS_IN_WORD * 8),
		     &slim->depot->groups[word / WF_GROUPS_IN_WORD]);
	atomic_add(sign, &slim->requests);
}

/* Post a request for the value, or an @order that is in the note.  Returns a link. */
u64 wf_slim_post(struct wf_slim *slim, unsigned int me, bool order)
{
	struct wf_desk *desk = wf_own_desk(slim->depot, me);

	/*
	 * Pairs with the load of it in visit(): see that our last request is over.
	 * Unchecked: without it a writer could take that request for this order.  No search
	 * has drawn the schedule.
	 */
	atomic64_set_release(&desk->wanted, (unsigned long)slim + order);
	count(slim, me, 1);
	desk->last += slim->flag;
	/*
	 * Pairs with the first load in visit(): hand over the note.  Whoever links to a
	 * value with our receipt then sees us counted, too.
	 */
	atomic64_set_release(&desk->request, desk->last);
	return wf_tag_publish(&slim->tag);
}

/* End the request of @me.  Returns any answer, which lasts until its next use of its note. */
const atomic64_t *wf_slim_collect(struct wf_slim *slim, unsigned int me)
{
	struct wf_desk *desk = wf_own_desk(slim->depot, me);
	s64 found = desk->last;

	desk->last += slim->flag;
	if (!atomic64_try_cmpxchg_relaxed(&desk->request, &found, desk->last))
		desk->last = found;
	/*
	 * Pairs with the cmpxchg in answer(), to see the answer.  Also stands in for
	 * wf_tag_swing() before we reuse its buffer.
	 */
	smp_mb();
	count(slim, me, -1);
	return wf_slim_note(slim, me);
}

/* Read the first @words words as participant @me, when a plain copy has failed. */
void wf_slim_request(struct wf_slim *slim, unsigned int me, u64 *value, unsigned int words)
{
	u64 link = wf_slim_post(slim, me, false);
	const atomic64_t *answer;
	unsigned int copies = 0;
	bool good;

	do {
		good = wf_slim_get(slim, &link, value, words);
	} while (!good && ++copies < 2);
	answer = wf_slim_collect(slim, me);
	/* The writer that made the answer has validated it. */
	if (!good)
		wf_straight_get(value, answer, words);
}

/* A writer's round of the desks. */
struct round {
	struct wf_slim *slim;
	struct wf_desk *mine;
	u64 link, receipt;
	struct wf_order *order;
};

/* False means that the link is stale. */
static bool answer(struct round *round, struct wf_desk *theirs, s64 request)
{
	struct wf_slim *slim = round->slim;
	struct wf_desk *mine = round->mine;

	wf_straight_move(wf_slim_spare(slim, mine), wf_slim_words(slim, round->link),
			 slim->words + WF_SLIM_EXTRA);
	/* The copy is whole, and is of a value that stood after the request. */
	if (!wf_tag_valid(&slim->tag, round->link))
		return false;
	/*
	 * Pairs with the barrier in wf_slim_collect().  Failure means no need.
	 * Unchecked: the acquire keeps our stores to the note that we take after the swap.
	 * Neither checker lets a store overtake it.
	 */
	if (atomic64_try_cmpxchg(&theirs->request, &request,
				 wf_tag_next(request, slim->flag, mine->spare)))
		mine->spare = request & slim->places;
	return true;
}

/* The turn passes from the last order's participant to the next above it, or to the first. */
static void queue_order(struct round *round, unsigned int participant, u64 request, u64 receipt)
{
	u32 places = round->slim->places, last = round->receipt & places;
	struct wf_order *order = round->order;

	if (!order->note || (participant > last && (order->receipt & places) <= last))
		*order = (struct wf_order){ wf_slim_words(round->slim, request), receipt };
}

/* False means that the link is stale. */
static bool visit(struct round *round, unsigned int participant)
{
	struct wf_slim *slim = round->slim;
	struct wf_desk *desk = wf_desk_of(slim->depot, participant);
	/* Pairs with the store of it in wf_slim_post(). */
	u64 request = atomic64_read_acquire(&desk->request);
	u64 wanted, receipt = round_down(request, slim->flag) + participant;

	if (!(request & slim->flag))
		return true;
	/*
	 * Pairs with the store of it in wf_slim_post().
	 * Unchecked: without it the second load of the request could be stale, as said there.
	 */
	wanted = atomic64_read_acquire(&desk->wanted) - (unsigned long)slim;
	if (wanted > 1)
		return true;
	if (!wanted || receipt == round->receipt)
		return answer(round, desk, request);
	/* Or else @wanted is for a later request, which came after we linked. */
	if (atomic64_read(&desk->request) == request)
		queue_order(round, participant, request, receipt);
	return true;
}

static bool visit_word(struct round *round, unsigned int word)
{
	u64 callers = atomic64_read(&round->slim->depot->callers[word]);

	for (; callers; callers &= callers - 1)
		if (!visit(round, 64 * word + __ffs64(callers)))
			return false;
	return true;
}

/*
 * Answer the requests that must be answered before @link is replaced, and set the zeroed
 * @order to any that is next.  Its note, too, may be anything once @link is stale, and false
 * means that it is.
 */
bool wf_slim_serve(struct wf_slim *slim, u64 link, unsigned int me, struct wf_order *order)
{
	const atomic64_t *receipt = &wf_slim_words(slim, link)[slim->words + WF_SLIM_RECEIPT];
	struct round round = {
		slim, wf_own_desk(slim->depot, me), link, atomic64_read(receipt), order
	};
	unsigned int i, word;
	u64 groups;

	for (i = 0; i < wf_depot_group_words(); i++) {
		groups = atomic64_read(&slim->depot->groups[i]);
		for (word = i * WF_GROUPS_IN_WORD; groups; word++, groups >>= 8)
			if ((u8)groups && !visit_word(&round, word))
				return false;
	}
	return true;
}
