// SPDX-License-Identifier: GPL-2.0
/* Posting requests, and reading those of others.  board.h explains. */
#include "board.h"

DEFINE_PER_CPU_ALIGNED(struct wf_board, wf_board);

s64 wf_board_new_id(unsigned int me, unsigned int kind)
{
	struct wf_board_slot *slot = wf_board_slot(me);

	slot->sequence = (slot->sequence + WF_BOARD_STEP) % WF_BOARD_NOT_ID;
	return S64_MIN | slot->sequence | kind * WF_BOARD_KIND | me;
}

/* Whoever acquires a write to @object that the caller makes after this sees the request. */
void wf_board_post(unsigned int me, const void *object, unsigned int kind, s64 argument)
{
	struct wf_pair *request = &wf_board_slot(me)->request;

	/*
	 * A helper must not take the id of our last request, for another object, together with the
	 * address that we store next.  Unchecked: each caller also makes a full barrier after it
	 * has seen its answer.  It has to, as this one does not order an answer from another CPU.
	 */
	smp_wmb(); /* Pairs with the barrier in wf_board_load(). */
	atomic_long_set(wf_board_object(me), (long)object);
	atomic64_set(&request->value, argument);
	/* Pairs with the first load in wf_board_load(). */
	atomic64_set_release(&request->tag, wf_board_new_id(me, kind));
	/*
	 * Pairs with a helper's load of the object's flag.  Unchecked: without it a helper can miss
	 * the request, which costs its owner another round and changes no result.
	 */
	smp_wmb(); /* The flag comes next. */
}

s64 wf_board_load(unsigned int participant, const void *object, s64 *argument)
{
	struct wf_pair *request = &wf_board_slot(participant)->request;
	/* Pairs with the store of the id: see the request, and the object as its owner did. */
	s64 id = atomic64_read_acquire(&request->tag);

	*argument = atomic64_read(&request->value);
	if (!wf_board_is_id(id) || atomic_long_read(wf_board_object(participant)) != (long)object)
		return 0;
	smp_rmb(); /* Pairs with wf_board_post(): if those were a later request's, see its state. */
	return atomic64_read(&request->tag) == id ? id : 0;
}

/* No object may name @note any longer. */
void wf_board_write_note(struct wf_board_note *note, s64 value, s64 request)
{
	smp_wmb(); /* Pairs with wf_board_read_note(). */
	atomic64_set(&note->value, value);
	atomic64_set(&note->request, request);
}

/* The result counts only if a load after this finds that the object still names @note. */
s64 wf_board_read_note(const struct wf_board_note *note, s64 *request)
{
	s64 value = atomic64_read(&note->value);

	*request = atomic64_read(&note->request);
	smp_rmb(); /* Pairs with wf_board_write_note(): see the object as the writer did. */
	return value;
}
