// SPDX-License-Identifier: GPL-2.0
/*
 * The wait-free form of a small object: announce, and combine.
 *
 * After Herlihy, "A Methodology for Implementing Highly Concurrent Data Objects",
 * figure 10.  Each attempt does every announced operation (combine.c).  If two
 * attempts fail, the one that beat the second began after our announcement, and
 * did our operation for us.
 *
 * The paper has an announcement and a response for every process.  Here a caller
 * takes the lowest free name, and an attempt looks only at the names whose bits
 * are set.  A name's ticket says whose argument to read, and its sequence takes
 * the place of the toggle.
 *
 * Announcing takes locked instructions, and even one would nearly double the cost
 * of a caller that is alone.  So one that finds nobody to help first tries as in
 * the lock-free form, and comes here only if that fails.  It backs off once, before
 * it announces: during a later pause everyone else would have to combine.
 *
 * Figure 10 never fetches its result.  That takes a third look at the pointer.
 */
#include <linux/bits.h>
#include <linux/errno.h>

#include "../core/names.h"
#include "announce.h"
#include "combine.h"

void wf_announce_layout(struct wf_universal *object, struct wf_arena *arena)
{
	unsigned int words = wf_words_for(object->type.state_size);

	object->masks = DIV_ROUND_UP(object->callers, WF_MASK_BITS);
	object->desk_size += (words + object->result_words +
			      2 * wf_words_for(object->type.arg_size)) * sizeof(u64);
	object->taken = wf_carve(arena, object->callers, sizeof(*object->taken));
	/* One cache line, as far as it goes. */
	object->present = wf_carve(arena, object->masks + 1, sizeof(*object->present));
	object->announcers = arena->base ? (void *)&object->present[object->masks] : NULL;
	object->tickets = wf_carve(arena, object->callers, sizeof(*object->tickets));
	wf_versions_layout(&object->versions, arena, wf_participants(), words,
			   1 + object->masks + object->callers * wf_response_words(object));
}

/* Names are dealt round the masks, as combine.c knows. */
static unsigned int mask_of(const struct wf_universal *object, unsigned int name)
{
	return name % object->masks;
}

static u64 bit_of(const struct wf_universal *object, unsigned int name)
{
	return BIT_ULL(name / object->masks);
}

/* Returns the ticket.  The name's cmpxchg has put our last ticket's end before the argument. */
static u64 announce(struct wf_universal *object, unsigned int name, unsigned int me,
		    const void *arg)
{
	u64 ticket = wf_tag_next(atomic64_read(&object->tickets[name]), WF_TAG_STEP, me + 1);

	wf_bytes_put(wf_announced_arg(object, me), arg, object->type.arg_size);
	atomic_inc(object->announcers);
	atomic64_add(bit_of(object, name), &object->present[mask_of(object, name)]);
	/* Pairs with the load in respond(): see the argument and the bit. */
	atomic64_set_release(&object->tickets[name], ticket);
	return ticket;
}

/*
 * Whoever sees us gone, by the ticket, the bit or the count, fills a buffer without our
 * response.  A helper with a stale link may read that, do our operation again in vain, and
 * put the result in its spare, which can be the buffer that fetch_response() read.  So the
 * loads there must be over before each of the three stores.
 */
static void withdraw(struct wf_universal *object, unsigned int name, u64 ticket)
{
	/*
	 * Pairs with the load in respond().  Unchecked: we could return that vain result,
	 * but no checker here lets a load see a store that its own CPU caused later.
	 */
	atomic64_set_release(&object->tickets[name], ticket - wf_ticket_holder(ticket));
	/* Pairs with the load in wf_combine().  Unchecked: as for the ticket. */
	atomic64_fetch_add_release(-bit_of(object, name), &object->present[mask_of(object, name)]);
	/* Pairs with wf_nobody_to_help(): whoever sees our response dropped sees us gone. */
	atomic_fetch_add_release(-1, object->announcers);
	/*
	 * Pairs with the cmpxchg of the name's next owner.
	 *
	 * Unchecked: our store to the ticket could land on that owner's, whose operation
	 * nobody would then do.  Relacy puts the stores to one word in the order in which
	 * they ran, and the additions above drain a store buffer.
	 */
	atomic_set_release(&object->taken[name], 0);
}

/* The paper's test for termination.  In a stale version, a response may be one made in vain. */
static bool is_answered(struct wf_universal *object, unsigned int name, u64 ticket, u64 link)
{
	struct wf_version *version = wf_version_of(&object->versions, link);
	u64 names = atomic64_read(&wf_answered(object, version)[mask_of(object, name)]);

	return atomic64_read(wf_answers_any(object, version)) && (names & bit_of(object, name)) &&
	       atomic64_read(&wf_response_to(object, version, name)->ticket) == ticket &&
	       wf_tag_valid(&object->versions.tag, link);
}

/*
 * Once a version has answered us, so does each later one, and in the same words.
 * The current buffer can be reused only to follow one of those, so there is no
 * need to validate.
 */
static int fetch_response(struct wf_universal *object, unsigned int name, void *result)
{
	struct wf_versions *versions = &object->versions;
	struct wf_version *version = wf_version_of(versions, wf_tag_link(&versions->tag));
	struct wf_response *response = wf_response_to(object, version, name);
	int status = atomic64_read(&response->status);

	if (!status && result)
		wf_bytes_get(result, response->result, object->type.result_size);
	return status;
}

int wf_announce_and_apply(struct wf_universal *object, unsigned int me, const void *arg,
			  void *result)
{
	int status, name = wf_name_acquire(object->taken, object->callers);
	atomic64_t *tag = &object->versions.tag;
	u64 ticket, link;

	if (name < 0)
		return -EBUSY;
	ticket = announce(object, name, me, arg);
	if (!wf_combine(object, me, wf_tag_publish(tag))) {
		link = wf_tag_link(tag);
		if (!is_answered(object, name, ticket, link))
			wf_combine(object, me, link);
	}
	status = fetch_response(object, name, result);
	withdraw(object, name, ticket);
	return status;
}
