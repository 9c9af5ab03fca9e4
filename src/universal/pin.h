/* SPDX-License-Identifier: GPL-2.0 */
/* What the readers of a wait-free object ask of its writers.  pin.c has the algorithm. */
#ifndef _WF_PIN_H
#define _WF_PIN_H

#include "small_object.h"

void wf_pin_layout(struct wf_universal *object, struct wf_arena *arena);
void wf_pin_and_copy(struct wf_universal *object, unsigned int me, unsigned int words);
void wf_pin_pass_on(struct wf_universal *object, unsigned int me);

/* For @me, which has just come to own a replaced buffer, before it writes to that. */
static __always_inline void wf_spare_readers(struct wf_universal *object, unsigned int me)
{
	/*
	 * Pairs with the xchg in wf_pin_and_copy(), by a control dependency.  The stores that
	 * depend on it are in the participant's later calls, as after refcount_dec_and_test().
	 */
	if (unlikely(atomic_read(object->readers)))
		wf_pin_pass_on(object, me);
}

/* Store-conditional of the first @words of the state on @desk, in either form. */
static __always_inline bool wf_small_store(struct wf_universal *object, u64 link,
					   struct wf_small_desk *desk, unsigned int me,
					   unsigned int words)
{
	if (!wf_version_store(&object->versions, link, &desk->owner, me,
			      wf_desk_state(object, desk), words))
		return false;
	if (object->batch)
		wf_spare_readers(object, me);
	return true;
}

#endif /* _WF_PIN_H */
