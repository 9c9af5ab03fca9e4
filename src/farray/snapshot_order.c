// SPDX-License-Identifier: GPL-2.0
/*
 * Writers that compete for a snapshot's root, which is a variable of slim.c.
 *
 * A write is a store-conditional of an altered copy.  One that keeps losing becomes an order: its
 * owner describes it in its note, and the other writers carry it out in a bundle.
 *
 * A store that loses to another store is done.  It takes effect just before the winner, which
 * overwrites it before anyone can look.
 *
 * The note of an update has the owner's function and a copy of its argument.  A writer that is
 * late may load a note or a value that has been reused.  So it copies both to memory of its own,
 * and checks that its link is still current, before it runs the function.
 *
 * A swap that fails must give the value that it found, and a bundle has no room for values.  So
 * the swaps come last, and are tried until none matches.  Those that are left fail on the
 * bundle's final value, which stays in its buffer until they have been given it.
 *
 * tests/spin/slim.pml and tests/spin/snapshot_swap.pml are models of this.
 */
#include <linux/bitops.h>

#include "../core/pause.h"
#include "snapshot_order.h"

/* An order costs every writer more than this many tries do. */
#define TRIES_BEFORE_ORDER	4
/* A writer looks so many times for its result, with a pause after each, before it helps. */
#define LOOKS_BEFORE_HELP	8

/* The kinds of order.  The note of a store is its value, and any other starts with a head. */
enum { ORDER_WITH_HEAD = WF_REQUEST_ORDER, ORDER_STORE };

/* The words after the head: of a change, of an update, and of a swap, which has two values. */
enum { NOTE_VALUE = 1, NOTE_EXPECTED };
enum { NOTE_FN = 1, NOTE_ARG };
enum { NOTE_VALUES = 1 };

union head {
	u64 word;
	struct {
		u8 verb, change;
		u8 arg_words, result_words;
		u16 i, align;
	};
};

static_assert(WF_SNAPSHOT_STORED < WF_SLIM_BUNDLED && ORDER_STORE < WF_DEPOT_KINDS);
static_assert(NOTE_EXPECTED < 1 + WF_SLIM_EXTRA);
static_assert(sizeof(u64[WF_RESULT_WORDS]) == WF_SNAPSHOT_RESULT_MAX);
static_assert(BIT_ULL(WF_BUNDLE_MAX - 1) <= U32_MAX);

/* Whether a function gets its value on the stack.  If not, it is in the second half of a buffer. */
static bool fits_stack(unsigned int words, unsigned int align)
{
	return __wf_snapshot_is_small(words * sizeof(u64), align);
}

/* The words that follow the stamp in the buffers of a typed snapshot of @words. */
unsigned int wf_order_words(unsigned int words, unsigned int align)
{
	unsigned int gap = NOTE_VALUES;

	if (!fits_stack(words, align))
		gap = WF_SLIM_EXTRA + align / sizeof(u64);
	return max_t(unsigned int, 2 * words + gap, NOTE_ARG + WF_SNAPSHOT_ARG_MAX / sizeof(u64));
}

/* Fill @spare with what @update makes of the value @from.  False means that @link is stale. */
static noinline bool apply_update(const struct wf_slim *root, u64 link, atomic64_t *spare,
				  const atomic64_t *from, struct wf_update *update)
{
	u64 small[WF_SNAPSHOT_SMALL / sizeof(u64)] __aligned(8), *value = small;
	unsigned int words = root->words;

	if (!fits_stack(words, update->align))
		value = (u64 *)ALIGN((unsigned long)(spare + words + WF_SLIM_EXTRA), update->align);
	/* A late reader may load from any part of a buffer, and then drops what it has loaded. */
	data_race(({ wf_straight_get(value, from, words); 0; }));
	if (!wf_tag_valid(&root->tag, link))
		return false;
	memset(update->result, 0, sizeof(update->result));
	/* As above. */
	data_race(({ update->fn(value, update->arg, update->result); 0; }));
	wf_straight_put(spare, value, words);
	return true;
}

/* The bits of a typed snapshot's words that are neither padding nor past its end. */
static const u64 *mask_of(struct wf_slim *root)
{
	return wf_snapshot_tail(container_of(root, struct wf_snapshot, root));
}

/* Make the swap of @note on @spare, if that has the expected value in all but its padding. */
static bool apply_swap(struct wf_slim *root, atomic64_t *spare, const atomic64_t *note)
{
	const u64 *mask = mask_of(root);
	unsigned int i, words = root->words;

	for (i = 0; i < words; i++)
		if ((atomic64_read(&spare[i]) ^ atomic64_read(&note[NOTE_VALUES + i])) & mask[i])
			return false;
	wf_straight_move(spare, note + NOTE_VALUES + words, words);
	return true;
}

/* Returns the kind of the order. */
static unsigned int write_note(atomic64_t *note, unsigned int words, const struct wf_call *call)
{
	union head head = {};

	head.verb = call->verb;
	switch (call->verb) {
	case WF_VERB_STORE:
		wf_straight_put_bytes(note, call->desired, call->size);
		return ORDER_STORE;
	case WF_VERB_CHANGE:
		head.change = call->change;
		head.i = call->i;
		atomic64_set(&note[NOTE_VALUE], call->value);
		atomic64_set(&note[NOTE_EXPECTED], call->expected);
		break;
	case WF_VERB_UPDATE:
		head.align = call->update->align;
		head.arg_words = call->update->arg_words;
		head.result_words = call->update->result_words;
		atomic64_set(&note[NOTE_FN], (unsigned long)call->update->fn);
		wf_straight_put_bytes(note + NOTE_ARG, call->update->arg,
				      head.arg_words * sizeof(u64));
		break;
	case WF_VERB_SWAP:
		wf_straight_put_bytes(note + NOTE_VALUES, call->found, call->size);
		wf_straight_put_bytes(note + NOTE_VALUES + words, call->desired, call->size);
		break;
	}
	atomic64_set(note, head.word);
	return ORDER_WITH_HEAD;
}

/* A bundle that a writer is carrying out. */
struct work {
	struct wf_slim *root;
	u64 link;
	atomic64_t *spare;
	struct wf_bundle *bundle;
	unsigned long swaps;	/* a bit for each order that is a swap, and has not matched */
};

static const atomic64_t *note_of(const struct work *work, unsigned int i)
{
	return wf_slim_words(work->root, atomic64_read(&work->bundle->request[i]));
}

static void set_result(struct work *work, unsigned int i, const u64 *result, unsigned int words)
{
	wf_straight_put_bytes(work->bundle->result[i], result, words * sizeof(u64));
	atomic_set(&work->bundle->length[i], words);
}

static noinline bool carry_out_update(struct work *work, unsigned int i, const atomic64_t *note,
				      union head head)
{
	struct wf_update update = {
		.fn = (wf_snapshot_fn)(unsigned long)atomic64_read(&note[NOTE_FN]),
		.align = head.align,
	};

	wf_straight_get_bytes(update.arg, note + NOTE_ARG, head.arg_words * sizeof(u64));
	if (!apply_update(work->root, work->link, work->spare, work->spare, &update))
		return false;
	set_result(work, i, update.result, head.result_words);
	return true;
}

/* Carry out order @i, or if it is a swap leave it for later.  False means a stale link. */
static bool carry_out(struct work *work, unsigned int i)
{
	u64 old, request = atomic64_read(&work->bundle->request[i]);
	const atomic64_t *note = wf_slim_words(work->root, request);
	struct wf_call change = {};
	union head head;

	if (wf_slim_kind(request) == ORDER_STORE) {
		wf_straight_move(work->spare, note, work->root->words);
		atomic_set(&work->bundle->length[i], 0);
		return true;
	}
	head.word = atomic64_read(note);
	/* A head from a note that has been reused could send us past the end of a buffer. */
	if (!wf_tag_valid(&work->root->tag, work->link))
		return false;
	if (head.verb == WF_VERB_UPDATE)
		return carry_out_update(work, i, note, head);
	if (head.verb == WF_VERB_SWAP) {
		work->swaps |= BIT(i);
		atomic_set(&work->bundle->length[i], WF_RESULT_IS_VALUE);
		return true;
	}
	change.change = head.change;
	change.i = head.i;
	change.value = atomic64_read(&note[NOTE_VALUE]);
	change.expected = atomic64_read(&note[NOTE_EXPECTED]);
	old = wf_apply_change(work->spare, &change);
	set_result(work, i, &old, 1);
	return true;
}

/* A swap that matches changes the value, so all that are left must then be tried again. */
static void carry_out_swaps(struct work *work)
{
	unsigned long untried = work->swaps;
	unsigned int i;

	while (untried) {
		i = __ffs64(untried);
		untried &= ~BIT(i);
		if (apply_swap(work->root, work->spare, note_of(work, i))) {
			atomic_set(&work->bundle->length[i], 0);
			work->swaps &= ~BIT(i);
			untried = work->swaps;
		}
	}
}

/* Try to carry out the @orders orders in our bundle, and any @call.  @link is then stale. */
static bool try_bundle(struct wf_slim *root, u64 link, unsigned int me, unsigned int orders,
		       const struct wf_call *call, u64 *old)
{
	struct wf_desk *desk = wf_own_desk(root->depot, me);
	atomic64_t *spare = wf_slim_open(root, desk->spare + WF_SLIM_BUNDLED);
	struct work work = { root, link, spare, wf_own_bundle(me) };
	unsigned int i;

	wf_straight_move(spare, wf_slim_words(root, link), root->words);
	for (i = 0; i < orders; i++)
		if (!carry_out(&work, i))
			return false;
	if (call && call->verb == WF_VERB_CHANGE)
		*old = wf_apply_change(spare, call);
	else if (call && call->verb == WF_VERB_STORE)
		wf_straight_put_bytes(spare, call->desired, call->size);
	else if (call && !apply_update(root, link, spare, spare, call->update))
		return false;
	carry_out_swaps(&work);
	return wf_slim_commit_bundle(root, link, me, orders);
}

/* Do what others have asked for.  Returns whether the caller may then try to replace @link. */
bool wf_order_help(struct wf_slim *root, u64 link, unsigned int me)
{
	int orders = wf_slim_serve(root, link, me);

	if (orders > 0)
		try_bundle(root, link, me, orders, NULL, NULL);
	return !orders;
}

/*
 * Post the order in our note, and return its answer.
 *
 * The pause leaves the work to a writer that is already making a bundle.  After that each round
 * sees a later value.  Every value after the first two is from a bundle whose writer
 * saw our order, and a bundle passes over an order only when it is full of others whose turn
 * comes first.  The round that sees our own bundle delivers our result.
 */
static const atomic64_t *order(struct wf_slim *root, unsigned int me, unsigned int kind)
{
	struct wf_slim_request request = { root, me };
	unsigned int look;

	wf_slim_post(&request, kind);
	for (look = 0; wf_slim_is_posted(root, me); look++) {
		if (look < LOOKS_BEFORE_HELP)
			wf_pause(me, WF_PAUSE_MAX_NS / LOOKS_BEFORE_HELP);
		else
			wf_order_help(root, wf_tag_link(&root->tag), me);
	}
	return wf_slim_collect(&request);
}

static u64 order_call(struct wf_slim *root, unsigned int me, const struct wf_call *call)
{
	unsigned int kind = write_note(wf_slim_note(root, me), root->words, call);
	const atomic64_t *result = order(root, me, kind) + WF_ANSWER_RESULT;

	if (call->verb == WF_VERB_UPDATE)
		wf_straight_get_bytes(call->update->result, result,
				      call->update->result_words * sizeof(u64));
	return call->verb == WF_VERB_CHANGE ? atomic64_read(result) : 0;
}

/* Whether the words of @link are the caller's @size bytes of @expected.  They may be stale. */
static bool is_expected(struct wf_slim *root, u64 link, const void *expected, size_t size)
{
	unsigned int i, words = size / sizeof(u64), rest = size % sizeof(u64);
	const atomic64_t *value = wf_slim_words(root, link);
	const struct wf_loose_word *whole = expected;
	const u64 *mask = mask_of(root);
	u64 last = 0;

	for (i = 0; i < words; i++)
		if ((atomic64_read(&value[i]) ^ whole[i].word) & mask[i])
			return false;
	wf_straight_rest(&last, &whole[i], rest);
	return !rest || !((atomic64_read(&value[i]) ^ last) & mask[i]);
}

/* Returns whether the value was the expected one. */
static bool swap_value(struct wf_slim *root, unsigned int me, const struct wf_call *call)
{
	const atomic64_t *answer;
	atomic64_t *note;
	unsigned int try;
	u64 link;

	for (try = 0; try < TRIES_BEFORE_ORDER; try++) {
		link = wf_tag_link(&root->tag);
		if (wf_slim_has_requests(root) && !wf_order_help(root, link, me))
			break;
		if (is_expected(root, link, call->found, call->size)) {
			if (wf_snapshot_try_store(root, link, me, call->desired, call->size,
						  WF_SNAPSHOT_CHANGED))
				return true;
			continue;
		}
		/* The caller's memory is needed for the next try, unless this copy is good. */
		note = wf_slim_note(root, me);
		wf_straight_move(note, wf_slim_words(root, link), root->words);
		if (wf_tag_valid(wf_slim_stamp(root, link), link)) {
			wf_straight_get_bytes(call->found, note, call->size);
			return false;
		}
	}
	answer = order(root, me, write_note(wf_slim_note(root, me), root->words, call));
	if (atomic64_read(&answer[WF_ANSWER_LENGTH]) != WF_RESULT_IS_VALUE)
		return true;
	wf_straight_get_bytes(call->found, answer + WF_ANSWER_RESULT, call->size);
	return false;
}

static bool try_call(struct wf_slim *root, u64 link, unsigned int me, const struct wf_call *call,
		     u64 *old)
{
	struct wf_desk *desk = wf_own_desk(root->depot, me);
	u64 tag = desk->spare + WF_SNAPSHOT_CHANGED;

	if (call->verb == WF_VERB_CHANGE)
		return wf_try_change(root, link, me, call, old);
	if (call->verb == WF_VERB_STORE)
		return wf_snapshot_try_store(root, link, me, call->desired, call->size,
					     WF_SNAPSHOT_STORED);
	return apply_update(root, link, wf_slim_open(root, tag), wf_slim_words(root, link),
			    call->update) && wf_slim_commit(root, link, desk, tag);
}

/*
 * Make @call as participant @me, in a section.  For a store, @first is a link that was loaded
 * during the call.  Returns the word before a change, or whether a swap matched.
 */
u64 wf_order_call(struct wf_slim *root, u64 first, unsigned int me, const struct wf_call *call)
{
	unsigned int try;
	u64 link, old = 0;
	int orders = 0;

	if (call->verb == WF_VERB_SWAP)
		return swap_value(root, me, call);
	/* As a rule the caller has made the first try. */
	for (try = 1; ; try++) {
		link = wf_tag_link(&root->tag);
		if (call->verb == WF_VERB_STORE && link != first &&
		    wf_slim_kind(link) == WF_SNAPSHOT_STORED)
			return 0;
		/* Having lost to a bundle, we would likely lose to the next. */
		if (try == TRIES_BEFORE_ORDER || orders > 0)
			return order_call(root, me, call);
		orders = wf_slim_has_requests(root) ? wf_slim_serve(root, link, me) : 0;
		if (orders > 0 && try_bundle(root, link, me, orders, call, &old))
			return old;
		if (!orders && try_call(root, link, me, call, &old))
			return old;
	}
}
