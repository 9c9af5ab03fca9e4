/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where a caller of a wait-free object announces an operation and gets its outcome, and how a
 * version records an outcome until then.
 *
 *	seat:     request | argument | slots for the result
 *	request:  sequence | WF_WAITING, or else the status
 *	slot:     the low 40 bits of the request's sequence | a piece of the result
 *
 *	version:  header | state | a batch of responses
 *	header:   the participant to look at next | responses | words of the state
 *	response: status | participant | lowest bit of the sequence, and then the result's pieces
 *
 * A piece is three bytes, so that a slot has room for a sequence.  That makes the cmpxchg of a
 * helper fail if it comes too late.
 */
#ifndef _WF_SEAT_H
#define _WF_SEAT_H

#include <linux/err.h>

#include "small_object.h"

#define WF_WAITING	1
#define WF_PIECE_BYTES	3

/* The participants that share a word of presence.  More would queue for its cache line. */
#define WF_PRESENCE_BITS	32

/* The head of a response has 15 bits for a participant. */
static_assert(WF_CPUS_MAX * WF_NESTING_MAX <= 1 << 15);

struct wf_caller_seat {
	atomic64_t request;
	atomic64_t arg[];
};

struct wf_response {
	atomic_t head;
	atomic_t piece[];
};

/* A bit for each participant that has announced and not yet left. */
struct wf_presence {
	atomic64_t bits ____cacheline_aligned;
};

static inline unsigned int wf_presence_masks(void)
{
	return DIV_ROUND_UP(wf_participants(), WF_PRESENCE_BITS);
}

/* The seats of one depth lie together, so the busy ones take fewer cache lines. */
static inline struct wf_caller_seat *wf_seat_of(const struct wf_universal *object,
						unsigned int participant)
{
	size_t index = wf_depth_of(participant) * nr_cpu_ids + wf_cpu_of(participant);

	return object->caller_seats + index * object->seat_size;
}

static inline atomic64_t *wf_slots_of(const struct wf_universal *object,
				      struct wf_caller_seat *seat)
{
	return seat->arg + wf_words_for(object->type.arg_size);
}

static inline bool wf_is_waiting(u64 request)
{
	return (u16)request == WF_WAITING;
}

static inline u64 wf_sequence_of(u64 request)
{
	return request / WF_TAG_STEP;
}

static inline u32 wf_head(unsigned int participant, u64 request, int status)
{
	status = max(status, -MAX_ERRNO);
	return (u32)status << 16 | participant << 1 | (wf_sequence_of(request) & 1);
}

static inline unsigned int wf_head_participant(u32 head)
{
	return (u16)head >> 1;
}

static inline int wf_head_status(u32 head)
{
	return (s16)(head >> 16);
}

static inline u64 wf_header(unsigned int next, unsigned int responses, unsigned int words)
{
	return (u64)next << 48 | (u64)responses << 32 | words;
}

static inline unsigned int wf_header_next(u64 header)
{
	return header >> 48;
}

static inline unsigned int wf_header_responses(u64 header)
{
	return (u16)(header >> 32);
}

static inline unsigned int wf_response_size(const struct wf_universal *object)
{
	return sizeof(struct wf_response) + object->pieces * sizeof(atomic_t);
}

static inline struct wf_response *wf_response_at(const struct wf_universal *object,
						 struct wf_version *version, unsigned int index)
{
	return (void *)(version->state + object->versions.words) + index * wf_response_size(object);
}

#endif /* _WF_SEAT_H */
