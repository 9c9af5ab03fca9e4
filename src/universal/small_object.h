/* SPDX-License-Identifier: GPL-2.0 */
/* A small object.  small.c makes one and has the lock-free form; announce.c has the wait-free. */
#ifndef _WF_SMALL_OBJECT_H
#define _WF_SMALL_OBJECT_H

#include <linux/minmax.h>
#include <waitfree/private/participant.h>
#include <waitfree/universal.h>

#include "versions.h"

#define WF_MASK_BITS	64

/* A participant's memory: a result, a state, and in the wait-free form another's argument. */
struct wf_small_desk {
	struct wf_owner owner;
	u64 scratch[] __aligned(sizeof(u64));
};

/* Each word is a tag, with a request's sequence and a buffer's place plus 1, or 0. */
struct wf_reader_seat {
	atomic64_t pin;
	atomic64_t offer;
};

struct wf_universal {
	struct wf_sequential type;
	void **area;
	unsigned int result_words;
	unsigned int desk_size;

	/* The wait-free form, for which seat.h has the layout.  The lock-free has a @batch of 0. */
	unsigned int batch;	/* the most responses in a version */
	unsigned int pieces;	/* of a result */
	unsigned int seat_size;
	void *caller_seats;
	struct wf_presence *present;
	atomic_t *insisting;	/* callers that nobody may pass without helping */

	/* Each participant has a second seat there, for the reads of pin.c. */
	atomic_t *readers;	/* no fewer than the requests */
	atomic64_t *posted;	/* a bit for each seat that may have one */
	struct wf_reader_seat *seats;

	struct wf_versions versions;
};

static __always_inline struct wf_small_desk *wf_small_desk_of(const struct wf_universal *object,
							      unsigned int participant)
{
	return wf_area_of(object->area, participant, object->desk_size);
}

static __always_inline u64 *wf_desk_state(const struct wf_universal *object,
					  struct wf_small_desk *desk)
{
	return desk->scratch + object->result_words;
}

static __always_inline unsigned int wf_words_used(const struct wf_universal *object,
						  const u64 *state)
{
	if (!object->type.used)
		return object->versions.words;
	return wf_words_for(min(object->type.used(state), object->type.state_size));
}

#endif /* _WF_SMALL_OBJECT_H */
