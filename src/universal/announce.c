// SPDX-License-Identifier: GPL-2.0
/*
 * The wait-free form of a small object: announce, and combine.
 *
 * After Herlihy, "A Methodology for Implementing Highly Concurrent Data Objects",
 * figure 10.  A caller announces its operation in its seat, and makes attempts until its
 * response is there.  Each attempt does a batch of announced operations, in turn (combine.c).
 * One that fails was beaten by another's, so the turn moves on either way.  The sequence of a
 * request takes the place of the paper's toggle.  tests/spin/combine.pml is a model of this.
 *
 * Announcing takes locked instructions, and even one would nearly double the cost
 * of a caller that is alone.  So one that finds nobody to help first tries as in
 * the lock-free form, and comes here only if that fails.  How it looks depends on the version:
 *
 *  - One that was made by combining may have responses to deliver.  The caller reads the bits
 *    of all who are present, and goes alone only if there is none.
 *  - After any other it reads one word, the count of callers that insist on help.  A caller
 *    joins that count only when it meets such a version, so a crowd never writes to it.
 *
 * A caller pauses once.  Among few rivals it does so before it announces, which lets them go on
 * alone.  In a crowd it does so afterwards, and mostly finds that another has done its work.
 */
#include <linux/bits.h>

#include "announce.h"
#include "combine.h"
#include "deliver.h"

/* With 16 bytes of state and no result, a version then fills two cache lines. */
#define BATCH_MIN	26

/* With more seats on a cache line, helpers would take it from each other at every one. */
#define SEAT_MIN	32U

/* After a version with so many responses, more callers are taken to be waiting. */
#define CROWD		4

/* Returns the words that a version needs after its state. */
unsigned int wf_announce_layout(struct wf_universal *object, struct wf_arena *arena,
				unsigned int callers)
{
	unsigned int arg_words = wf_words_for(object->type.arg_size);
	/* A larger state takes longer to fetch, and more operations should share that cost. */
	unsigned int batch = max_t(unsigned int, BATCH_MIN, object->type.state_size / 64);

	object->batch = min(batch, callers);
	object->pieces = DIV_ROUND_UP(object->type.result_size, WF_PIECE_BYTES);
	object->desk_size += arg_words * sizeof(u64);
	object->seat_size = sizeof(struct wf_caller_seat) +
			    (arg_words + object->pieces) * sizeof(atomic64_t);
	object->seat_size = max(object->seat_size, SEAT_MIN);
	object->insisting = wf_carve(arena, 1, sizeof(*object->insisting));
	object->present = wf_carve(arena, wf_presence_masks(), sizeof(*object->present));
	object->caller_seats = wf_carve(arena, wf_participants(), object->seat_size);
	return wf_words_for(object->batch * wf_response_size(object));
}

static atomic64_t *presence_of(const struct wf_universal *object, unsigned int participant)
{
	return &object->present[participant / WF_PRESENCE_BITS].bits;
}

static u64 bit_of(unsigned int participant)
{
	return BIT_ULL(participant % WF_PRESENCE_BITS);
}

/* This is only a hint, so @link may be stale. */
static bool is_crowded(const struct wf_universal *object, u64 link)
{
	u64 header = atomic64_read(&wf_version_of(&object->versions, link)->header);

	return wf_header_responses(header) >= CROWD;
}

/* True only if nobody that has announced could be passed by a store that replaces @link. */
bool wf_nobody_present(struct wf_universal *object, unsigned int me, u64 link)
{
	unsigned int i, masks = wf_presence_masks();

	if (is_crowded(object, link))
		return false;
	/*
	 * Pairs with the barrier in announce(): see whoever has linked to an earlier version.
	 * Unchecked: for the reason given there.
	 */
	smp_mb();
	for (i = 0; i < masks; i++)
		if (atomic64_read(&object->present[(me / WF_PRESENCE_BITS + i) % masks].bits))
			return false;
	return true;
}

static void announce(struct wf_universal *object, unsigned int me, struct wf_caller_seat *seat,
		     const void *arg)
{
	u64 request = wf_tag_next(atomic64_read(&seat->request), WF_TAG_STEP, WF_WAITING);

	atomic64_add(bit_of(me), presence_of(object, me));
	wf_bytes_put(seat->arg, arg, object->type.arg_size);
	/* Pairs with the load in help(): see the argument and the bit. */
	atomic64_set_release(&seat->request, request);
	/*
	 * Pairs with the barriers in wf_combine() and wf_nobody_present().
	 *
	 * Unchecked: without any of the three, other callers could miss this request through any
	 * number of versions.  That breaks only the bound on steps, and no search has drawn a
	 * schedule in which a load stays stale for so long.
	 */
	smp_mb();
}

static void withdraw(struct wf_universal *object, unsigned int me)
{
	/*
	 * The barrier before pairs with wf_tag_swing() after wf_nobody_present(): whoever links to
	 * a version without our response sees that our request has its status.
	 *
	 * The barrier after pairs with wf_tag_valid() in help(): whoever sees our next argument
	 * sees the version that answered this request.
	 */
	atomic64_fetch_add(-bit_of(me), presence_of(object, me));
}

/*
 * Make attempts until the request in @seat has a status, and return that.  The batches take the
 * callers in turn, so with k callers the loop makes at most DIV_ROUND_UP(k, object->batch) + 3
 * attempts.  Documentation/universal.rst says which callers count.
 */
static int await_response(struct wf_universal *object, unsigned int me, struct wf_caller_seat *seat)
{
	struct wf_versions *versions = &object->versions;
	bool insisting = false;
	u64 link, request;

	for (;;) {
		link = wf_tag_link(&versions->tag);
		/* Pairs with the last cmpxchg in deliver(). */
		request = atomic64_read_acquire(&seat->request);
		if (!wf_is_waiting(request))
			break;
		if (!insisting && !(link & WF_COMBINED)) {
			insisting = true;
			atomic_inc(object->insisting);
			link = wf_tag_publish(&versions->tag);
		}
		wf_combine(object, me, link);
	}
	if (insisting)
		atomic_dec(object->insisting);
	return (s16)request;
}

int wf_announce_and_apply(struct wf_universal *object, unsigned int me, const void *arg,
			  void *result)
{
	struct wf_backoff *backoff = &wf_small_desk_of(object, me)->owner.backoff;
	bool crowded = is_crowded(object, atomic64_read(&object->versions.tag));
	struct wf_caller_seat *seat = wf_seat_of(object, me);
	int status;

	if (!crowded)
		wf_backoff(backoff, me, WF_BACKOFF_WAIT_FREE);
	announce(object, me, seat, arg);
	if (crowded)
		wf_backoff(backoff, me, WF_BACKOFF_WAIT_FREE);
	status = await_response(object, me, seat);
	if (!status && result)
		wf_result_fetch(object, seat, result);
	withdraw(object, me);
	return status;
}
