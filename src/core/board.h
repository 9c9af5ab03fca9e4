/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The board: per-CPU memory in which a caller that keeps losing a swap posts a request, for other
 * callers on the same object to carry out.  It belongs to the module, so it costs objects nothing.
 *
 * A helper searches the board for the address of the object that it was called on.  It never
 * follows an address that it finds there, and writes to no request for any other object.
 *
 * Each request has an id that does not recur.  The two bits for a kind are its user's:
 *
 *	 63   62   61             17  16   15  14            0
 *	+---+---+--------------------+--------+---------------+
 *	| 1 | 0 |      sequence      |  kind  |  participant  |
 *	+---+---+--------------------+--------+---------------+
 *
 * A request is pending while its state is its id.  Any other state is an answer.
 */
#ifndef _WF_BOARD_H
#define _WF_BOARD_H

#include <linux/bits.h>
#include <linux/cache.h>
#include <waitfree/private/participant.h>

#include "pair.h"

#define WF_BOARD_KIND		BIT_ULL(15)
#define WF_BOARD_STEP		(4 * WF_BOARD_KIND)
#define WF_BOARD_NOT_ID		BIT_ULL(62)

static_assert(WF_CPUS_MAX * WF_NESTING_MAX <= WF_BOARD_KIND);

/* What a helper says of a swap that it makes, so that others can finish the job if it stops. */
struct wf_board_note {
	atomic64_t value;
	atomic64_t request;	/* an id, or 0 */
};

/* The memory of one participant. */
struct wf_board_slot {
	struct wf_pair request;	/* its tag is the state, and its value the argument */
	u64 sequence;		/* of the last id */
	struct wf_board_note note[2];
} ____cacheline_aligned;

struct wf_board {
	atomic_long_t object[WF_NESTING_MAX];	/* for each depth that has a request */
	struct wf_board_slot slot[WF_NESTING_MAX];
};

DECLARE_PER_CPU_ALIGNED(struct wf_board, wf_board);

/* @name is a participant, or any word that has one in its low bits as an id does. */
static inline struct wf_board_slot *wf_board_slot(u64 name)
{
	unsigned int participant = name % WF_BOARD_KIND;
	struct wf_board *board = per_cpu_ptr(&wf_board, wf_cpu_of(participant));

	return &board->slot[wf_depth_of(participant)];
}

static inline atomic_long_t *wf_board_object(unsigned int participant)
{
	struct wf_board *board = per_cpu_ptr(&wf_board, wf_cpu_of(participant));

	return &board->object[wf_depth_of(participant)];
}

static inline unsigned int wf_board_kind(u64 id)
{
	return id % WF_BOARD_STEP / WF_BOARD_KIND;
}

static inline bool wf_board_is_id(s64 state)
{
	return state < 0 && !(state & WF_BOARD_NOT_ID);
}

s64 wf_board_new_id(unsigned int me, unsigned int kind);
void wf_board_post(unsigned int me, const void *object, unsigned int kind, s64 argument);
s64 wf_board_load(unsigned int participant, const void *object, s64 *argument);
void wf_board_write_note(struct wf_board_note *note, s64 value, s64 request);
s64 wf_board_read_note(const struct wf_board_note *note, s64 *request);

/* The id of the request that @participant has pending for @object, or 0. */
static inline s64 wf_board_find(unsigned int participant, const void *object, s64 *argument)
{
	if (likely(atomic_long_read(wf_board_object(participant)) != (long)object))
		return 0;
	return wf_board_load(participant, object, argument);
}

/* For the owner of a request. */
static inline bool wf_board_is_pending(unsigned int me)
{
	/* Pairs with the swap that answers it: see the object as the helper did. */
	return wf_board_is_id(atomic64_read_acquire(&wf_board_slot(me)->request.tag));
}

/* Spare later helpers a look at a request that has been answered. */
static inline void wf_board_remove(unsigned int me)
{
	atomic_long_set(wf_board_object(me), 0);
}

#endif /* _WF_BOARD_H */
