// SPDX-License-Identifier: GPL-2.0
/*
 * The wait-free form of a small object: announce, and combine.
 *
 * After Herlihy, "A Methodology for Implementing Highly Concurrent Data Objects",
 * figures 9 and 10.  Each attempt applies every announced operation that the
 * version has no response to, and carries the other responses along.  If two
 * attempts fail, the one that beat the second began after our announcement, and
 * did our operation for us.
 *
 * The paper has an announcement and a response for every process, and each
 * attempt goes through them all.  Here a caller takes the lowest free name, as in
 * names.h, and an attempt looks only at the names that are taken.
 *
 *	name:     sequence | participant + 1, or 0 while it is free
 *	version:  state | a bit for each name that it answers | a response for each name
 *
 * The word of a taken name is the announcement.  It says whose argument to read,
 * and its sequence takes the place of the toggle.  Taking it is the only locked
 * instruction that a lone caller pays above the lock-free form.
 *
 * Figure 10 neither copies the responses nor fetches its result.  Both are here.
 */
#include <linux/bitops.h>
#include <linux/errno.h>

#include "../core/participant.h"
#include "small.h"

#define ATTEMPTS	2
#define MASK_BITS	64

struct response {
	atomic64_t ticket;	/* the name's word, as the caller took it */
	atomic64_t status;
	atomic64_t result[];
};

struct call {
	struct wf_universal *object;
	struct wf_desk *desk;
	const void *arg;
	unsigned int name;
	u64 ticket;

	/* Of the present attempt. */
	struct wf_version *from, *to;
	unsigned int words;	/* that the state takes */
	bool did_own;		/* so the status is here and the result on the desk */
	int status;
};

/* The parts of a desk. */

static u64 *own_result(const struct call *call)
{
	return call->desk->scratch;
}

static u64 *state_of(const struct call *call)
{
	return own_result(call) + call->object->result_words;
}

static u64 *backup(const struct call *call)
{
	return state_of(call) + call->object->versions.words;
}

static u64 *others_result(const struct call *call)
{
	return backup(call) + call->object->versions.words;
}

static u64 *others_arg(const struct call *call)
{
	return others_result(call) + call->object->result_words;
}

static unsigned int response_words(const struct wf_universal *object)
{
	return sizeof(struct response) / sizeof(atomic64_t) + object->result_words;
}

void wf_combine_layout(struct wf_universal *object, struct wf_block *block)
{
	unsigned int words = wf_words_for(object->type.state_size);
	unsigned int arg_words = wf_words_for(object->type.arg_size);
	unsigned int scratch = 2 * (object->result_words + words) + arg_words;

	object->masks = DIV_ROUND_UP(object->callers, MASK_BITS);
	object->desk_size = ALIGN(sizeof(struct wf_desk) + scratch * sizeof(u64), SMP_CACHE_BYTES);
	object->args_stride = ALIGN(WF_NESTING_MAX * arg_words, SMP_CACHE_BYTES / sizeof(u64));

	object->desks = wf_carve(block, object->callers, object->desk_size);
	object->args = wf_carve(block, nr_cpu_ids, object->args_stride * sizeof(atomic64_t));
	object->names = wf_carve(block, object->callers, sizeof(atomic64_t));
	object->present = wf_carve(block, object->masks, sizeof(atomic64_t));
	wf_versions_layout(&object->versions, block, object->callers, words,
			   object->masks + object->callers * response_words(object));
}

static atomic64_t *args_of(const struct wf_universal *object, unsigned int participant)
{
	return object->args + wf_cpu_of(participant) * object->args_stride +
	       wf_depth_of(participant) * wf_words_for(object->type.arg_size);
}

static atomic64_t *answered(const struct wf_universal *object, struct wf_version *version)
{
	return version->state + object->versions.words;
}

static struct response *response_to(const struct wf_universal *object, struct wf_version *version,
				    unsigned int name)
{
	return (void *)(answered(object, version) + object->masks + name * response_words(object));
}

/* Names are dealt round the masks, so that callers who meet have bits in different words. */
static unsigned int mask_of(const struct wf_universal *object, unsigned int name)
{
	return name ? name % object->masks : 0;
}

static u64 bit_of(const struct wf_universal *object, unsigned int name)
{
	return BIT_ULL(name ? name / object->masks : 0);
}

/* The participant that has a name, plus 1, or 0. */
static unsigned int holder(u64 ticket)
{
	return ticket & (WF_TAG_STEP - 1);
}

/* Publish the argument under the first free name.  False if there is none. */
static bool announce(struct call *call, unsigned int me)
{
	struct wf_universal *object = call->object;
	unsigned int name;

	/* Pairs with the barrier in help(): our last name was free before its argument changed. */
	smp_wmb();
	wf_bytes_put(args_of(object, me), call->arg, object->type.arg_size);

	for (name = 0; name < object->callers; name++) {
		s64 free = atomic64_read(&object->names[name]);

		call->ticket = wf_tag_next(free, WF_TAG_STEP, me + 1);
		/* Pairs with the load in respond(). */
		if (!holder(free) &&
		    atomic64_try_cmpxchg_release(&object->names[name], &free, call->ticket))
			break;
		/* Pairs with the holder's cmpxchg: see later names no older than it saw them. */
		smp_rmb();
	}
	if (name == object->callers)
		return false;
	if (name)
		atomic64_add(bit_of(object, name), &object->present[mask_of(object, name)]);
	/*
	 * Pairs with the barrier after any link: whoever links to a version that
	 * we have not seen by now sees us.  It also acquires the name's desk.
	 */
	smp_mb__after_atomic();

	call->name = name;
	call->desk = object->desks + name * object->desk_size;
	return true;
}

static void withdraw(const struct call *call)
{
	struct wf_universal *object = call->object;

	if (call->name)
		atomic64_sub(bit_of(object, call->name),
			     &object->present[mask_of(object, call->name)]);
	/* Pairs with the barrier in announce(), to hand over the desk and the spare. */
	atomic64_set_release(&object->names[call->name], call->ticket - holder(call->ticket));
}

/* Run one operation on the desk's state, and undo it if it fails. */
static int run(struct call *call, const void *arg, u64 *result)
{
	const struct wf_sequential *type = &call->object->type;
	u64 *state = state_of(call);
	int status;

	wf_private_copy(backup(call), state, call->words);
	wf_result_clear(result, type->result_size);
	status = type->apply(state, arg, result);
	if (status < 0) {
		wf_private_copy(state, backup(call), call->words);
		return status;
	}
	call->words = wf_words_used(call->object, state);
	return 0;
}

/* Do another's operation.  False if that caller has gone, and its argument with it. */
static bool help(struct call *call, unsigned int name, u64 ticket, struct response *response)
{
	struct wf_universal *object = call->object;

	wf_bytes_get(others_arg(call), args_of(object, holder(ticket) - 1), object->type.arg_size);
	/* Pairs with the first barrier in announce(): a torn argument has lost its name. */
	smp_rmb();
	if (atomic64_read(&object->names[name]) != ticket)
		return false;

	atomic64_set(&response->status, run(call, others_arg(call), others_result(call)));
	wf_bytes_put(response->result, others_result(call), object->type.result_size);
	return true;
}

/*
 * See to it that the new version answers whoever has @name, and return false if
 * nobody has.  If the link is stale we may do an operation twice, but in vain.
 */
static bool respond(struct call *call, unsigned int name, bool was_answered)
{
	struct wf_universal *object = call->object;
	struct response *old = response_to(object, call->from, name);
	struct response *new = response_to(object, call->to, name);
	/* Pairs with the cmpxchg in announce(): see the argument. */
	u64 ticket = atomic64_read_acquire(&object->names[name]);
	unsigned int i;

	if (!holder(ticket))
		return false;
	if (was_answered && atomic64_read(&old->ticket) == ticket) {
		atomic64_set(&new->status, atomic64_read(&old->status));
		for (i = 0; i < object->result_words; i++)
			atomic64_set(&new->result[i], atomic64_read(&old->result[i]));
	} else if (name == call->name) {
		call->status = run(call, call->arg, own_result(call));
		call->did_own = true;
	} else if (!help(call, name, ticket, new)) {
		return false;
	}
	atomic64_set(&new->ticket, ticket);
	return true;
}

/* The caller has had a full barrier since it read @link. */
static bool attempt(struct call *call, u64 link)
{
	struct wf_universal *object = call->object;
	struct wf_versions *versions = &object->versions;
	struct wf_owner *owner = &call->desk->owner;
	unsigned int mask;

	call->did_own = false;
	if (!wf_version_copy(versions, link, state_of(call)))
		return false;
	call->words = wf_words_used(object, state_of(call));
	call->from = wf_version_of(versions, link);
	call->to = wf_version_at(versions, wf_spare_of(owner, call->name));

	for (mask = 0; mask < object->masks; mask++) {
		u64 before = atomic64_read(&answered(object, call->from)[mask]), after = 0;
		/* A caller may have been answered on its predecessor's bit, and lack its own yet. */
		u64 names = atomic64_read(&object->present[mask]) | before | !mask;

		for (; names; names &= names - 1) {
			unsigned int bit = __ffs64(names);

			if (respond(call, bit * object->masks + mask, before & BIT_ULL(bit)))
				after |= BIT_ULL(bit);
		}
		atomic64_set(&answered(object, call->to)[mask], after);
	}
	return wf_version_store(versions, link, owner, call->name, state_of(call), call->words);
}

static u64 relink(struct wf_universal *object)
{
	u64 link = atomic64_read(&object->versions.tag);

	/* Pairs with the last barrier in announce(), and makes the link an acquire. */
	smp_mb();
	return link;
}

/* The paper's test for termination.  In a stale version, a response may be one made in vain. */
static bool is_answered(const struct call *call, u64 link)
{
	struct wf_universal *object = call->object;
	struct wf_version *version = wf_version_of(&object->versions, link);
	u64 names = atomic64_read(&answered(object, version)[mask_of(object, call->name)]);

	return (names & bit_of(object, call->name)) &&
	       atomic64_read(&response_to(object, version, call->name)->ticket) == call->ticket &&
	       wf_tag_valid(&object->versions.tag, link);
}

/*
 * Once a version has answered us, so does each later one, and in the same words.
 * The current buffer can be reused only to follow one of those, so there is no
 * need to validate.
 */
static int fetch_response(const struct call *call, void *result)
{
	struct wf_universal *object = call->object;
	u64 link = wf_tag_link(&object->versions.tag);
	struct response *response = response_to(object, wf_version_of(&object->versions, link),
						call->name);
	int status = atomic64_read(&response->status);

	if (!status && result)
		wf_bytes_get(result, response->result, object->type.result_size);
	return status;
}

int wf_combine_apply(struct wf_universal *object, unsigned int me, const void *arg, void *result)
{
	struct call call = { .object = object, .arg = arg };
	u64 link = atomic64_read(&object->versions.tag);
	bool stored = false;
	unsigned int try;

	if (!announce(&call, me))
		return -EBUSY;
	/* If the link is still good, the announcement's barrier has served for it too. */
	if (unlikely(atomic64_read(&object->versions.tag) != link))
		link = relink(object);

	for (try = 0; try < ATTEMPTS && !stored; try++) {
		if (try) {
			wf_backoff(&call.desk->owner.backoff, me, WF_BACKOFF_WAIT_FREE);
			link = relink(object);
			if (is_answered(&call, link))
				break;
		}
		stored = attempt(&call, link);
	}

	if (!stored || !call.did_own)
		call.status = fetch_response(&call, result);
	else if (!call.status)
		wf_result_give(result, own_result(&call), object->type.result_size);
	withdraw(&call);
	return call.status;
}
