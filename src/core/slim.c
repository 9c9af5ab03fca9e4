// SPDX-License-Identifier: GPL-2.0
/*
 * LL/SC on W words in O(W) space, beside what a depot has for all its variables.
 *
 * As in wide.c, the tag names the buffer that holds the value, and a writer fills its spare
 * and swings the tag to that.  Here it always takes the replaced buffer for its next spare,
 * so there is no queue of them.  The price is that a writer answers every reader that has
 * been overtaken, where one of wide.c answers a few: a store takes O(kW) among k of them.
 *
 * A buffer starts with a stamp, a copy of the tag under which it was filled.  A reader checks
 * its copy against the stamp and not against the variable's tag.  So it loads the contended
 * line once, and a store does not overtake it.  Only the next store of the same writer does.
 *
 * A reader that keeps being overtaken posts a request at its desk, and counts it in the variable.
 * The next writer may have missed that, but the one after cannot.  It copies the value to its
 * spare and trades that for the reader's note.  So of the reader's next two copies one is good,
 * or else an answer is waiting.
 *
 * A writer that keeps losing can post a request too, as an order, with what it wants in its
 * note.  Other writers take the CPUs in turn, list their orders in a bundle, and carry out the
 * whole bundle with one store.  The new value has a receipt that names the bundle.  The writer
 * then delivers each result as the answer to its order, and anyone who would replace the value
 * first finishes that delivery.  So an order is carried out once, and its result is not lost.
 *
 * tests/spin/slim.pml is a model of this.
 */
#include <linux/bitops.h>
#include <linux/errno.h>

#include "slim.h"

/* The copies that a reader tries in wf_slim_read() before it asks.  A request slows all writers. */
#define COPIES_BEFORE_REQUEST	2

/* The words of callers that a writer loads together, which cover 256 CPUs. */
#define CALLERS_AT_ONCE		4

/* The size of depot that serves a variable of @words. */
unsigned int wf_slim_depot_size(unsigned int words)
{
	return wf_depot_size(1 + words + WF_SLIM_EXTRA);
}

/* What wf_slim_init() takes for the first variable of its size. */
long wf_slim_footprint(unsigned int words)
{
	unsigned int size = wf_slim_depot_size(words);

	return wf_depot_base(size) + wf_depot_share(size);
}

/* Set up the zeroed @slim with words of 0 and that @kind.  A buffer has @room after its stamp. */
int wf_slim_init_with(struct wf_slim *slim, unsigned int words, unsigned int room,
		      unsigned int kind, gfp_t gfp)
{
	unsigned int i, place;
	atomic64_t *value;
	u64 tag;

	slim->depot = wf_depot_take(wf_depot_size(1 + room), gfp, &place);
	if (!slim->depot)
		return -ENOMEM;
	slim->size = wf_slim_size();
	slim->words = words;
	slim->room = room;
	/* A reader of an earlier variable may still be in the buffer, so its sequence goes on. */
	tag = place * WF_DEPOT_KINDS + kind;
	tag = wf_tag_next(atomic64_read(wf_slim_stamp(slim, tag)), slim->depot->step, tag);
	value = wf_slim_open(slim, tag);
	for (i = 0; i < words; i++)
		atomic64_set(&value[i], 0);
	atomic64_set(&slim->tag, tag);
	return 0;
}

/* It may also be zeroed, or have failed to be set up. */
void wf_slim_destroy(struct wf_slim *slim)
{
	unsigned int place = (u32)slim->tag.counter / WF_DEPOT_KINDS % WF_DEPOT_PLACES;

	if (slim->depot)
		wf_depot_give(slim->depot, place);
}

/* Post @request, which if its @kind is an order's is in the note.  Returns a link. */
u64 wf_slim_post(struct wf_slim_request *request, unsigned int kind)
{
	unsigned int cpu = wf_cpu_of(request->me);
	struct wf_slim *slim = request->slim;
	struct wf_desk *desk = wf_own_desk(slim->depot, request->me);

	/*
	 * Pairs with the load of it in visit(): see that our last request is over.
	 * Unchecked: without it a writer could take that request for this order.  No search
	 * has drawn the schedule.
	 */
	atomic64_set_release(&desk->wanted, (unsigned long)slim);
	atomic_inc(&slim->requests);
	/* Only this CPU changes its bit, and an interrupt leaves the bit as it found it. */
	request->mark = BIT_ULL(cpu % 64) & ~atomic64_read(&slim->callers[cpu / 64]);
	atomic64_add(request->mark, &slim->callers[cpu / 64]);
	desk->note = wf_depot_next_use(slim->depot, desk->note) + kind;
	/*
	 * Pairs with the first load in visit(): hand over the note.  Whoever links to a
	 * value that has our order in it then sees us counted, too.
	 */
	atomic64_set_release(&desk->request, desk->note);
	return wf_tag_publish(&slim->tag);
}

/* End @request.  Returns any answer, which lasts until the participant next uses its note. */
const atomic64_t *wf_slim_collect(const struct wf_slim_request *request)
{
	struct wf_slim *slim = request->slim;
	struct wf_desk *desk = wf_own_desk(slim->depot, request->me);
	s64 found = desk->note;

	desk->note = round_down(desk->note, WF_DEPOT_KINDS);
	if (!atomic64_try_cmpxchg_relaxed(&desk->request, &found, desk->note))
		desk->note = found;
	/*
	 * Pairs with the cmpxchg in trade(), to see the answer.  Also stands in for
	 * wf_tag_swing() before we reuse its buffer.
	 */
	smp_mb();
	atomic64_add(-request->mark, &slim->callers[wf_cpu_of(request->me) / 64]);
	atomic_dec(&slim->requests);
	return wf_slim_note(slim, request->me);
}

/* Whether one of @copies copies is good.  The first is of @link, and each other of a later one. */
static bool copy_from(const struct wf_slim *slim, u64 link, unsigned int copies, void *value,
		      size_t size)
{
	while (!wf_slim_get_bytes(slim, link, value, size)) {
		if (!--copies)
			return false;
		link = wf_tag_link(&slim->tag);
	}
	return true;
}

/* Read the first @size bytes as participant @me, when a plain copy has failed. */
void wf_slim_read_bytes(struct wf_slim *slim, unsigned int me, void *value, size_t size)
{
	struct wf_slim_request request = { slim, me };
	const atomic64_t *answer;
	bool good;

	if (copy_from(slim, wf_tag_link(&slim->tag), COPIES_BEFORE_REQUEST, value, size))
		return;
	good = copy_from(slim, wf_slim_post(&request, WF_REQUEST_READ), 2, value, size);
	answer = wf_slim_collect(&request);
	/* The writer that made the answer has validated it. */
	if (!good)
		wf_straight_get_bytes(value, answer, size);
}

/* Answer @request with the spare of @mine, and take its note for the next spare. */
static void trade(struct wf_slim *slim, struct wf_desk *mine, struct wf_desk *theirs, s64 request)
{
	/*
	 * Pairs with the barrier in wf_slim_collect().  Failure means no need.
	 * Unchecked: the acquire keeps our stores to the note that we take after the swap.
	 * Neither checker lets a store overtake it.
	 */
	if (atomic64_try_cmpxchg(&theirs->request, &request, mine->spare))
		mine->spare = round_down(request, WF_DEPOT_KINDS);
}

/* The bundle of the caller, which is @me. */
struct wf_bundle *wf_own_bundle(unsigned int me)
{
	return raw_cpu_ptr(wf_bundles)->at + wf_depth_of(me);
}

/*
 * See to it that each order in the bundle that @receipt names has its result.  That bundle made
 * the value of @link.  Neither is reused before all are answered, and then each trade() fails.
 */
static void deliver(struct wf_slim *slim, struct wf_desk *mine, u64 link, u64 receipt)
{
	unsigned int i, orders, length, participant = receipt % WF_TAG_STEP;
	const struct wf_bundle *bundle = per_cpu_ptr(wf_bundles, wf_cpu_of(participant))->at +
				       wf_depth_of(participant);
	u64 request, serial = receipt - participant;
	struct wf_desk *theirs;
	atomic64_t *answer;

	orders = atomic_read(&bundle->orders);
	for (i = 0; wf_tag_valid(&bundle->serial, serial) && i < orders; i++) {
		theirs = wf_desk_of(slim->depot, atomic_read(&bundle->participant[i]));
		request = atomic64_read(&bundle->request[i]);
		length = atomic_read(&bundle->length[i]);
		if (atomic64_read(&theirs->request) != request ||
		    !wf_tag_valid(&bundle->serial, serial))
			continue;
		answer = wf_slim_open(slim, mine->spare);
		atomic64_set(&answer[WF_ANSWER_LENGTH], length);
		if (length == WF_RESULT_IS_VALUE)
			wf_straight_move(answer + WF_ANSWER_RESULT, wf_slim_words(slim, link),
					 slim->words);
		else if (length)
			wf_straight_move(answer + WF_ANSWER_RESULT, bundle->result[i], length);
		trade(slim, mine, theirs, request);
	}
}

/*
 * Store-conditional of the spare, which was opened for WF_SLIM_BUNDLED and has the effects of
 * the @orders orders in the bundle of @me.  The bundle must have their results.
 */
bool wf_slim_commit_bundle(struct wf_slim *slim, u64 link, unsigned int me, unsigned int orders)
{
	struct wf_desk *mine = wf_own_desk(slim->depot, me);
	atomic64_t *extra = wf_slim_words(slim, mine->spare) + slim->words;
	struct wf_bundle *bundle = wf_own_bundle(me);
	u64 serial = atomic64_read(&bundle->serial), tag = mine->spare + WF_SLIM_BUNDLED;

	atomic_set(&bundle->orders, orders);
	atomic64_set(&extra[WF_SLIM_RECEIPT], serial + me);
	atomic64_set(&extra[WF_SLIM_TURN],
		     wf_cpu_of(atomic_read(&bundle->participant[orders - 1])) + 1);
	if (!wf_slim_commit(slim, link, mine, tag))
		return false;
	deliver(slim, mine, tag, serial + me);
	/* As with a tag, this comes after the answers and before any reuse of the bundle. */
	wf_tag_swing(&bundle->serial, serial, serial + WF_TAG_STEP);
	return true;
}

/* A writer's round of the desks. */
struct round {
	struct wf_slim *slim;
	struct wf_desk *mine;
	struct wf_bundle *bundle;
	u64 link;
	unsigned int orders;	/* in @bundle */
};

/* Answer a reader.  False means that the link is stale. */
static bool answer(struct round *round, struct wf_desk *theirs, u64 request)
{
	struct wf_slim *slim = round->slim;

	wf_straight_move(wf_slim_open(slim, round->mine->spare), wf_slim_words(slim, round->link),
			 slim->words);
	/* The copy is whole, and is of a value that stood after the request. */
	if (!wf_tag_valid(&slim->tag, round->link))
		return false;
	trade(slim, round->mine, theirs, request);
	return true;
}

/* An order is listed only if there is @room.  False means that the link is stale. */
static bool visit(struct round *round, unsigned int participant, bool room)
{
	struct wf_desk *desk = wf_desk_of(round->slim->depot, participant);
	/* Pairs with the store of it in wf_slim_post(). */
	u64 request = atomic64_read_acquire(&desk->request);

	if (wf_slim_kind(request) == WF_REQUEST_NONE)
		return true;
	/*
	 * Pairs with the store of it in wf_slim_post().
	 * Unchecked: without it the second load of the request could be stale, as said there.
	 */
	if (atomic64_read_acquire(&desk->wanted) != (unsigned long)round->slim)
		return true;
	if (wf_slim_kind(request) == WF_REQUEST_READ)
		return answer(round, desk, request);
	/* If the request has changed, @wanted is for a later one, which came after we linked. */
	if (room && atomic64_read(&desk->request) == request) {
		atomic_set(&round->bundle->participant[round->orders], participant);
		atomic64_set(&round->bundle->request[round->orders++], request);
	}
	return true;
}

/* The turn passes by whole CPUs, so a bundle takes all the orders of one or none. */
static bool visit_cpu(struct round *round, unsigned int cpu)
{
	bool room = round->orders + WF_NESTING_MAX <= WF_BUNDLE_MAX;
	unsigned int depth;

	for (depth = 0; depth < WF_NESTING_MAX; depth++)
		if (!visit(round, cpu * WF_NESTING_MAX + depth, room))
			return false;
	return true;
}

/* Visit the CPUs of @callers, which are bits of the @word with that number. */
static bool visit_word(struct round *round, unsigned int word, u64 callers)
{
	for (; callers; callers &= callers - 1)
		if (!visit_cpu(round, 64 * word + __ffs64(callers)))
			return false;
	return true;
}

/*
 * Visit each CPU that has a request, starting from @turn and going round.  In a crowd the line
 * of callers is gone again after any visit, so several of its words are loaded together.
 */
static bool visit_callers(struct round *round, unsigned int turn)
{
	unsigned int i, j, start = turn / 64, words = DIV_ROUND_UP(nr_cpu_ids, 64);
	const atomic64_t *shared = round->slim->callers;
	u64 callers[CALLERS_AT_ONCE] = {}, last = 0;

	for (i = 0; i < words; i++) {
		if (i % CALLERS_AT_ONCE == 0)
			for (j = 0; j < CALLERS_AT_ONCE && i + j < words; j++)
				callers[j] = atomic64_read(&shared[(start + i + j) % words]);
		/* The CPUs of the first word that are before the turn come last. */
		if (!i) {
			last = callers[0] & (BIT_ULL(turn % 64) - 1);
			callers[0] -= last;
		}
		if (!visit_word(round, (start + i) % words, callers[i % CALLERS_AT_ONCE]))
			return false;
	}
	return visit_word(round, start % words, last);
}

/*
 * Give the answers that must be given before @link is replaced, and list in the bundle of @me the
 * orders that are next.  Returns how many those are, or -EAGAIN if @link is stale.  Their notes
 * may be anything once it is.
 */
int wf_slim_serve(struct wf_slim *slim, u64 link, unsigned int me)
{
	struct round round = { slim, wf_own_desk(slim->depot, me), wf_own_bundle(me), link };
	const atomic64_t *extra = wf_slim_words(slim, link) + slim->words;
	unsigned int turn = 0;
	u64 receipt;

	if (wf_slim_kind(link) == WF_SLIM_BUNDLED) {
		receipt = atomic64_read(&extra[WF_SLIM_RECEIPT]);
		turn = atomic64_read(&extra[WF_SLIM_TURN]);
		if (!wf_tag_valid(&slim->tag, link))
			return -EAGAIN;
		deliver(slim, round.mine, link, receipt);
	}
	return visit_callers(&round, turn) ? round.orders : -EAGAIN;
}
