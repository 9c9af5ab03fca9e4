/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the wait-free form adds to a small object.
 *
 *	ticket:   sequence | participant + 1, or 0 while the name announces nothing
 *	version:  state | whether any follow | a bit for each name that it answers | their responses
 *	desk:     result | state | backup | another's result | another's argument | own argument
 *
 * A response without its bit is left over.  Its ticket could match by wrapping,
 * because a buffer can lie unused for any time.
 */
#ifndef _WF_COMBINE_H
#define _WF_COMBINE_H

#include "small_object.h"

struct wf_response {
	atomic64_t ticket;
	atomic64_t status;
	atomic64_t result[];
};

static inline unsigned int wf_response_words(const struct wf_universal *object)
{
	return sizeof(struct wf_response) / sizeof(atomic64_t) + object->result_words;
}

static __always_inline atomic64_t *wf_answers_any(const struct wf_universal *object,
						  struct wf_version *version)
{
	return version->state + object->versions.words;
}

static inline atomic64_t *wf_answered(const struct wf_universal *object, struct wf_version *version)
{
	return wf_answers_any(object, version) + 1;
}

static inline struct wf_response *wf_response_to(const struct wf_universal *object,
						 struct wf_version *version, unsigned int name)
{
	return (void *)(wf_answered(object, version) + object->masks +
			name * wf_response_words(object));
}

static inline u64 *wf_desk_backup(const struct wf_universal *object, struct wf_small_desk *desk)
{
	return wf_desk_state(object, desk) + object->versions.words;
}

static inline u64 *wf_desk_others_result(const struct wf_universal *object,
					 struct wf_small_desk *desk)
{
	return wf_desk_backup(object, desk) + object->versions.words;
}

static inline u64 *wf_desk_others_arg(const struct wf_universal *object, struct wf_small_desk *desk)
{
	return wf_desk_others_result(object, desk) + object->result_words;
}

/* The one part of a desk that others read. */
static inline atomic64_t *wf_announced_arg(const struct wf_universal *object,
					   unsigned int participant)
{
	return (void *)(wf_desk_others_arg(object, wf_small_desk_of(object, participant)) +
			wf_words_for(object->type.arg_size));
}

static inline unsigned int wf_ticket_holder(u64 ticket)
{
	return ticket & (WF_TAG_STEP - 1);
}

/* Whether nobody has announced.  If so, the spare of @desk is made to answer nobody. */
static __always_inline bool wf_nobody_to_help(struct wf_universal *object,
					      struct wf_small_desk *desk, unsigned int me)
{
	struct wf_version *spare = wf_version_at(&object->versions, wf_spare_of(&desk->owner, me));

	/*
	 * The control dependency pairs with withdraw(): whoever has gone has read its
	 * response before we store a version without it.
	 */
	if (unlikely(atomic_read(object->announcers)))
		return false;
	atomic64_set(wf_answers_any(object, spare), false);
	return true;
}

bool wf_combine(struct wf_universal *object, unsigned int me, u64 link);

#endif /* _WF_COMBINE_H */
