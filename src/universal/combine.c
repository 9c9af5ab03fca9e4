// SPDX-License-Identifier: GPL-2.0
/*
 * One attempt to do a batch of the operations that have been announced.
 *
 * After Herlihy, "A Methodology for Implementing Highly Concurrent Data Objects",
 * figures 9 and 10.  There an attempt does all of them.  Here a version has room for a fixed
 * number of responses, so the versions go round the callers: each says where the next is to
 * begin.  An argument can be longer than a word, so a helper checks its copy.
 *
 * An operation that fails must change nothing, so the spare buffer is brought up to date after
 * each that succeeds.  Unlike the paper's, an attempt thus copies the state once for each caller.
 */
#include <linux/bitops.h>

#include "combine.h"
#include "deliver.h"
#include "pin.h"

struct attempt {
	struct wf_universal *object;
	struct wf_small_desk *desk;
	struct wf_version *to;
	u64 link;
	u64 *state;
	unsigned int words;	/* that the state takes */
	unsigned int responses;	/* so far */
	unsigned int next;	/* the participant to look at next */
};

/* Run one operation on the state, and undo it if it fails. */
static int run(struct attempt *attempt, const void *arg, u64 *result)
{
	struct wf_universal *object = attempt->object;
	int status;

	wf_result_clear(result, object->type.result_size);
	status = object->type.apply(attempt->state, arg, result);
	if (status < 0) {
		wf_words_get(attempt->state, attempt->to->state, attempt->words);
		return status;
	}
	attempt->words = wf_words_used(object, attempt->state);
	wf_words_put(attempt->to->state, attempt->state, attempt->words);
	return 0;
}

/* Do the operation of @participant, if it waits for one.  False means that the link is stale. */
static bool help(struct attempt *attempt, unsigned int participant)
{
	struct wf_universal *object = attempt->object;
	struct wf_caller_seat *seat = wf_seat_of(object, participant);
	u64 *arg = attempt->state + object->versions.words, *result = attempt->desk->scratch;
	/* Pairs with the store in announce(): see the argument. */
	u64 request = atomic64_read_acquire(&seat->request);
	int status;

	if (!wf_is_waiting(request))
		return true;
	wf_bytes_get(arg, seat->arg, object->type.arg_size);
	/* Only a later version can answer the request, and so let the argument change. */
	if (!wf_tag_valid(&object->versions.tag, attempt->link))
		return false;
	status = run(attempt, arg, result);
	wf_response_fill(object, wf_response_at(object, attempt->to, attempt->responses++),
			 wf_head(participant, request, status), result);
	return true;
}

/* Go round the callers that are present, once or until a batch of them has been seen. */
static bool help_in_turn(struct attempt *attempt)
{
	struct wf_universal *object = attempt->object;
	unsigned int masks = wf_presence_masks(), mask = attempt->next / WF_PRESENCE_BITS;
	u64 before_start = BIT_ULL(attempt->next % WF_PRESENCE_BITS) - 1;
	unsigned int i, left = object->batch;

	for (i = 0; i <= masks; i++, mask = (mask + 1) % masks) {
		u64 bits = atomic64_read(&object->present[mask].bits);

		if (!i)
			bits &= ~before_start;
		if (i == masks)
			bits &= before_start;
		for (; bits; bits &= bits - 1) {
			unsigned int participant = mask * WF_PRESENCE_BITS + __ffs64(bits);

			if (!help(attempt, participant))
				return false;
			attempt->next = (participant + 1) % wf_participants();
			if (!--left)
				return true;
		}
	}
	return true;
}

static bool still_waits(const struct wf_universal *object, unsigned int me)
{
	return wf_is_waiting(atomic64_read(&wf_seat_of(object, me)->request));
}

/*
 * Deliver the responses of the version of @link, and then, unless @me has its own, try to
 * replace that version.  Returns whether this call did replace it.  If it did not and @me
 * still waits, another has.
 */
bool wf_combine(struct wf_universal *object, unsigned int me, u64 link)
{
	struct wf_versions *versions = &object->versions;
	struct wf_small_desk *desk = wf_small_desk_of(object, me);
	u64 header = atomic64_read(&wf_version_of(versions, link)->header);
	u64 next = wf_link_next(link, WF_COMBINED | wf_spare_of(&desk->owner, me));
	unsigned int responses = wf_header_responses(header);
	struct attempt attempt = {
		.object = object,
		.desk = desk,
		.to = wf_version_of(versions, next),
		.link = link,
		.state = wf_desk_state(object, desk),
		.next = wf_header_next(header),
	};

	/* The callers of a batch each take their own response, and do not fight over the rest. */
	wf_deliver_own(object, link, responses, me);
	if (!still_waits(object, me))
		return false;
	if (!wf_deliver_all(object, link, responses) || !still_waits(object, me))
		return false;

	/*
	 * Pairs with the barrier in announce(): see whoever has linked to an earlier version.
	 * Unchecked: for the reason given there.
	 */
	smp_mb();
	if (!wf_version_copy(versions, link, attempt.state))
		return false;
	attempt.words = wf_words_used(object, attempt.state);
	wf_words_put(attempt.to->state, attempt.state, attempt.words);
	if (!help_in_turn(&attempt))
		return false;
	header = wf_header(attempt.next, attempt.responses, attempt.words);
	atomic64_set(&attempt.to->header, header);

	/* A cmpxchg that fails would take the tag's cache line from all who read it. */
	if (atomic64_read(&versions->tag) != link ||
	    !wf_version_install(versions, link, next, &desk->owner, me))
		return false;
	/* We have the responses in our cache, and can deliver them before others begin to. */
	wf_deliver_all(object, next, attempt.responses);
	wf_spare_readers(object, me);
	return true;
}
