// SPDX-License-Identifier: GPL-2.0
/*
 * One attempt to do every operation that has been announced.
 *
 * After Herlihy, "A Methodology for Implementing Highly Concurrent Data Objects",
 * figures 9 and 10.  Line 9 of the latter must copy the responses too; here those
 * of the callers that are still present are carried along.  An argument can be
 * longer than a word, so a helper checks its copy.
 *
 * An operation that fails must change nothing, so each starts with a private backup
 * of the state.  Unlike the paper's, an attempt thus copies it once for each caller.
 */
#include <linux/bitops.h>

#include "combine.h"
#include "pin.h"

struct attempt {
	struct wf_universal *object;
	struct wf_small_desk *desk;
	struct wf_version *from, *to;
	u64 *state;
	unsigned int words;	/* that the state takes */
};

/* Run one operation on the state, and undo it if it fails. */
static int run(struct attempt *attempt, const void *arg, u64 *result)
{
	struct wf_universal *object = attempt->object;
	u64 *backup = wf_desk_backup(object, attempt->desk);
	int status;

	wf_private_copy(backup, attempt->state, attempt->words);
	wf_result_clear(result, object->type.result_size);
	status = object->type.apply(attempt->state, arg, result);
	if (status < 0) {
		wf_private_copy(attempt->state, backup, attempt->words);
		return status;
	}
	attempt->words = wf_words_used(object, attempt->state);
	return 0;
}

/* Do the operation of @ticket.  False if its caller has gone, and the argument with it. */
static bool help(struct attempt *attempt, unsigned int name, u64 ticket,
		 struct wf_response *response)
{
	struct wf_universal *object = attempt->object;
	u64 *arg = wf_desk_others_arg(object, attempt->desk);
	u64 *result = wf_desk_others_result(object, attempt->desk);

	wf_bytes_get(arg, wf_announced_arg(object, wf_ticket_holder(ticket) - 1),
		     object->type.arg_size);
	/* Pairs with the cmpxchg for the caller's next name: a torn argument has no ticket. */
	smp_rmb();
	if (atomic64_read(&object->tickets[name]) != ticket)
		return false;

	atomic64_set(&response->status, run(attempt, arg, result));
	wf_bytes_put(response->result, result, object->type.result_size);
	return true;
}

/*
 * See to it that the new version answers whoever has @name, and return false if
 * nobody has.  If the link is stale we may do an operation twice, but in vain.
 */
static bool respond(struct attempt *attempt, unsigned int name, bool was_answered)
{
	struct wf_universal *object = attempt->object;
	struct wf_response *old = wf_response_to(object, attempt->from, name);
	struct wf_response *new = wf_response_to(object, attempt->to, name);
	/* Pairs with the store in announce(). */
	u64 ticket = atomic64_read_acquire(&object->tickets[name]);

	if (!wf_ticket_holder(ticket))
		return false;
	if (was_answered && atomic64_read(&old->ticket) == ticket) {
		atomic64_set(&new->status, atomic64_read(&old->status));
		wf_words_move(new->result, old->result, object->result_words);
	} else if (!help(attempt, name, ticket, new)) {
		return false;
	}
	atomic64_set(&new->ticket, ticket);
	return true;
}

/* Returns whether the new version replaced that of @link. */
bool wf_combine(struct wf_universal *object, unsigned int me, u64 link)
{
	struct wf_versions *versions = &object->versions;
	struct wf_small_desk *desk = wf_small_desk_of(object, me);
	struct attempt attempt = {
		.object = object,
		.desk = desk,
		.from = wf_version_of(versions, link),
		.to = wf_version_at(versions, wf_spare_of(&desk->owner, me)),
		.state = wf_desk_state(object, desk),
	};
	unsigned int mask;
	u64 any;

	if (!wf_version_copy(versions, link, attempt.state))
		return false;
	attempt.words = wf_words_used(object, attempt.state);
	any = atomic64_read(wf_answers_any(object, attempt.from));
	atomic64_set(wf_answers_any(object, attempt.to), true);

	for (mask = 0; mask < object->masks; mask++) {
		u64 before = any ? atomic64_read(&wf_answered(object, attempt.from)[mask]) : 0;
		/*
		 * Pairs with withdraw().
		 *
		 * Unchecked: our store of a mask without a caller's bit could pass this
		 * load, and that caller return a wrong result, as withdraw() describes.
		 * No checker here lets a load see a store that its own CPU caused later.
		 */
		u64 names = atomic64_read_acquire(&object->present[mask]), after = 0;

		for (; names; names &= names - 1) {
			unsigned int bit = __ffs64(names);

			if (respond(&attempt, bit * object->masks + mask, before & BIT_ULL(bit)))
				after |= BIT_ULL(bit);
		}
		atomic64_set(&wf_answered(object, attempt.to)[mask], after);
	}
	return wf_small_store(object, link, desk, me, attempt.words);
}
