// SPDX-License-Identifier: GPL-2.0
/*
 * The way of a result from a version to its caller's seat.
 *
 * Herlihy's versions each carry a response for every process, so memory is quadratic.  Ours
 * has only the responses of the operations that made it, and nobody replaces a version before
 * those are in their callers' seats.  Any number of helpers may deliver one response at once.
 * They all write the same, each word with a cmpxchg from a value that was loaded while the
 * version was current.  So a cmpxchg fails only if another helper has done its work.
 */
#include "deliver.h"

void wf_response_fill(const struct wf_universal *object, struct wf_response *response, u32 head,
		      const void *result)
{
	const u8 *bytes = result;
	size_t at = 0;
	unsigned int i;

	atomic_set(&response->head, head);
	for (i = 0; i < object->pieces; i++) {
		u32 piece = 0, byte;

		for (byte = 0; byte < WF_PIECE_BYTES && at < object->type.result_size; byte++)
			piece |= bytes[at++] << 8 * byte;
		atomic_set(&response->piece[i], piece);
	}
}

static bool deliver_result(struct wf_universal *object, u64 link, struct wf_response *response,
			   atomic64_t *slots, u64 request)
{
	u64 sequence = wf_sequence_of(request) << 8 * WF_PIECE_BYTES;
	unsigned int i;

	for (i = 0; i < object->pieces; i++) {
		s64 new = sequence | atomic_read(&response->piece[i]);
		s64 old = atomic64_read(&slots[i]);

		if (old == new)
			continue;
		if (!wf_tag_valid(&object->versions.tag, link))
			return false;
		/* Pairs with wf_tag_valid() above: whoever loads a later slot sees a later tag. */
		atomic64_try_cmpxchg_release(&slots[i], &old, new);
	}
	return true;
}

/*
 * See to it that a @response in the version of @link has reached its caller.  If the link is
 * stale this does nothing, and may return false.
 *
 * A caller can take its response and announce again while the version is current, but only
 * once.  So one bit of the sequence tells whether the response is for the request in the seat.
 */
static bool deliver(struct wf_universal *object, u64 link, struct wf_response *response)
{
	u32 head = atomic_read(&response->head);
	struct wf_caller_seat *seat = wf_seat_of(object, wf_head_participant(head));
	s64 request = atomic64_read(&seat->request);
	int status = wf_head_status(head);

	if (!wf_is_waiting(request) || ((wf_sequence_of(request) ^ head) & 1))
		return true;
	if (!status && !deliver_result(object, link, response, wf_slots_of(object, seat), request))
		return false;
	if (!wf_tag_valid(&object->versions.tag, link))
		return false;
	/* Pairs with the load in await_response(): see the result, and this version or a later. */
	atomic64_try_cmpxchg_release(&seat->request, &request, request - WF_WAITING + (u16)status);
	return true;
}

/* Deliver the @responses that the version of @link has.  False means that the link is stale. */
bool wf_deliver_all(struct wf_universal *object, u64 link, unsigned int responses)
{
	struct wf_version *version = wf_version_of(&object->versions, link);
	unsigned int i;

	for (i = 0; i < responses; i++)
		if (!deliver(object, link, wf_response_at(object, version, i)))
			return false;
	return true;
}

/* Deliver only the one for @me, if there is one. */
void wf_deliver_own(struct wf_universal *object, u64 link, unsigned int responses, unsigned int me)
{
	struct wf_version *version = wf_version_of(&object->versions, link);
	unsigned int i;

	for (i = 0; i < responses; i++) {
		struct wf_response *response = wf_response_at(object, version, i);

		if (wf_head_participant(atomic_read(&response->head)) == me) {
			deliver(object, link, response);
			return;
		}
	}
}

/* For the owner of @seat, whose request has the status 0. */
void wf_result_fetch(const struct wf_universal *object, struct wf_caller_seat *seat, void *result)
{
	atomic64_t *slots = wf_slots_of(object, seat);
	u8 *bytes = result;
	u32 piece = 0;
	size_t at;

	for (at = 0; at < object->type.result_size; at++, piece >>= 8) {
		if (!(at % WF_PIECE_BYTES))
			piece = atomic64_read(slots++);
		bytes[at] = piece;
	}
}
