/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A set of LL/SC variables of W words each.  wide.c has the algorithm; the
 * paths that nobody competes for are here, to be inlined.
 */
#ifndef _WF_WIDE_H
#define _WF_WIDE_H

#include <linux/cache.h>
#include <linux/string.h>
#include <waitfree/private/participant.h>
#include <waitfree/private/tag.h>

#include "memory.h"

/* Seats that one store looks at: those of one CPU. */
#define WF_SEATS_PER_TURN	WF_NESTING_MAX

struct wf_buffer {
	atomic64_t queue[2];	/* a struct queue of wide.c, or in an answer the link */
	atomic64_t word[];
};

/* The state of one caller.  Participant p has seat p, and any others come after those. */
struct wf_seat {
	atomic64_t request;	/* a tag, with an odd sequence while it awaits an answer */
	unsigned int wanted;	/* the variable that the request is for */
	unsigned int spare;	/* the one buffer that this seat owns */
};

/* The seats from which one variable may be read. */
struct wf_audience {
	unsigned int first;
	unsigned int turns;
};

struct wf_wide {
	atomic64_t *tag;
	void *buffers;
	struct wf_seat __percpu *cpu_seats;
	struct wf_seat *more_seats;
	struct wf_audience *audience;
	u64 step;
	unsigned int words;
	unsigned int stride;
	unsigned int dealt;	/* buffers given out so far, during creation; the spares first */

	atomic_t requests ____cacheline_aligned;
};

/* A store-conditional between wf_wide_begin() and wf_wide_commit(). */
struct wf_store {
	atomic64_t *word;	/* where the caller puts the new value */
	struct wf_seat *seat;	/* the caller's */
	unsigned int freed;	/* its spare if the store succeeds */
	u64 tag;		/* the tag if the store succeeds */
};

/* The buffers that a variable owns if it can be read from @seats seats. */
static inline u64 wf_wide_buffers(unsigned int seats)
{
	return 1 + 2 * DIV_ROUND_UP(seats, WF_SEATS_PER_TURN);
}

#define WF_CPU_SEATS_SIZE	(WF_NESTING_MAX * sizeof(struct wf_seat))

/* What a set takes outside its object's block. */
static inline u64 wf_wide_apart(void)
{
	return wf_percpu_footprint(WF_CPU_SEATS_SIZE);
}

void wf_wide_layout(struct wf_wide *wide, struct wf_arena *arena, unsigned int words,
		    unsigned int vars, unsigned int seats, u64 buffers);
long wf_wide_layout_one(struct wf_wide *wide, struct wf_arena *arena, unsigned int words);
int wf_wide_alloc_seats(struct wf_wide *wide, gfp_t gfp);
void wf_wide_free_seats(struct wf_wide *wide);
atomic64_t *wf_wide_init(struct wf_wide *wide, unsigned int var, unsigned int first_seat,
			 unsigned int seats);
u64 wf_wide_request(struct wf_wide *wide, unsigned int var, unsigned int me, u64 *value);
int wf_wide_enter_and_request(struct wf_wide *wide, unsigned int var, u64 *link, u64 *value);
int wf_wide_take_turn(struct wf_wide *wide, unsigned int var, u64 link, struct wf_seat *mine);

static __always_inline struct wf_seat *wf_wide_seat(const struct wf_wide *wide,
						    unsigned int participant)
{
	return per_cpu_ptr(wide->cpu_seats, wf_cpu_of(participant)) + wf_depth_of(participant);
}

static __always_inline unsigned int wf_wide_place(const struct wf_wide *wide, u64 tag)
{
	return tag & (wide->step - 1);
}

static __always_inline struct wf_buffer *wf_wide_buffer(const struct wf_wide *wide,
							unsigned int place)
{
	return wide->buffers + (size_t)place * wide->stride;
}

/* The words that @link names.  They may be anything once it is stale. */
static __always_inline atomic64_t *wf_wide_words(const struct wf_wide *wide, u64 link)
{
	return wf_wide_buffer(wide, wf_wide_place(wide, link))->word;
}

static __always_inline void wf_words_get(u64 *to, const atomic64_t *from, unsigned int words)
{
	for (; words >= 4; words -= 4, to += 4, from += 4) {
		to[0] = atomic64_read(&from[0]);
		to[1] = atomic64_read(&from[1]);
		to[2] = atomic64_read(&from[2]);
		to[3] = atomic64_read(&from[3]);
	}
	while (words--)
		*to++ = atomic64_read(from++);
}

static __always_inline void wf_words_put(atomic64_t *to, const u64 *from, unsigned int words)
{
	for (; words >= 4; words -= 4, to += 4, from += 4) {
		atomic64_set(&to[0], from[0]);
		atomic64_set(&to[1], from[1]);
		atomic64_set(&to[2], from[2]);
		atomic64_set(&to[3], from[3]);
	}
	while (words--)
		atomic64_set(to++, *from++);
}

static __always_inline void wf_words_move(atomic64_t *to, const atomic64_t *from,
					  unsigned int words)
{
	while (words--)
		atomic64_set(to++, atomic64_read(from++));
}

/* Copy the first @words words of @link's value, and say if the copy is good. */
static __always_inline bool wf_wide_copy(const struct wf_wide *wide, unsigned int var, u64 link,
					 u64 *value, unsigned int words)
{
	const atomic64_t *tag = &wide->tag[var];

	wf_words_get(value, wf_wide_words(wide, link), words);
	return likely(wf_tag_valid(tag, link));
}

/*
 * Read from seat @me.  @value has room for wide->words, of which the caller
 * needs the first @words.
 */
static __always_inline void wf_wide_read(struct wf_wide *wide, unsigned int var, unsigned int me,
					 u64 *value, unsigned int words)
{
	if (!wf_wide_copy(wide, var, wf_tag_link(&wide->tag[var]), value, words))
		wf_wide_request(wide, var, me, value);
}

/*
 * Load-linked by a caller that is not a participant, and seldom has to become
 * one.  @link may be NULL.
 */
static __always_inline int wf_wide_load(struct wf_wide *wide, unsigned int var, u64 *link,
					u64 *value, unsigned int words)
{
	u64 tag;

	/* Refuse now what could otherwise fail with @value half written. */
	if (wf_too_deep())
		return wf_refuse();
	tag = wf_tag_link(&wide->tag[var]);
	if (!wf_wide_copy(wide, var, tag, value, words))
		return wf_wide_enter_and_request(wide, var, link, value);
	if (link)
		*link = tag;
	return 0;
}

/* All that there is to start a store in a set whose readers never post a request. */
static __always_inline struct wf_store wf_wide_prepare(struct wf_wide *wide, u64 link,
						       struct wf_seat *seat)
{
	return (struct wf_store){
		.word = wf_wide_buffer(wide, seat->spare)->word,
		.seat = seat,
		.freed = wf_wide_place(wide, link),
		.tag = wf_tag_next(link, wide->step, seat->spare),
	};
}

/* Start a store-conditional by participant @me.  False means that @link is stale. */
static __always_inline bool wf_wide_begin(struct wf_wide *wide, unsigned int var, u64 link,
					  unsigned int me, struct wf_store *store)
{
	struct wf_seat *seat = wf_wide_seat(wide, me);
	struct wf_buffer *spare, *replaced;

	if (unlikely(atomic_read(&wide->requests))) {
		int freed = wf_wide_take_turn(wide, var, link, seat);

		if (freed < 0)
			return false;
		*store = wf_wide_prepare(wide, link, seat);
		store->freed = freed;
		return true;
	}
	*store = wf_wide_prepare(wide, link, seat);
	spare = wf_wide_buffer(wide, seat->spare);
	replaced = wf_wide_buffer(wide, store->freed);
	atomic64_set(&spare->queue[0], atomic64_read(&replaced->queue[0]));
	atomic64_set(&spare->queue[1], atomic64_read(&replaced->queue[1]));
	return true;
}

static __always_inline bool wf_wide_commit(struct wf_wide *wide, unsigned int var, u64 link,
					   const struct wf_store *store)
{
	if (!wf_tag_swing(&wide->tag[var], link, store->tag))
		return false;
	store->seat->spare = store->freed;
	return true;
}

/* Store-conditional of the first @words words. */
static __always_inline bool wf_wide_store(struct wf_wide *wide, unsigned int var, u64 link,
					  unsigned int me, const u64 *value, unsigned int words)
{
	struct wf_store store;

	if (!wf_wide_begin(wide, var, link, me, &store))
		return false;
	wf_words_put(store.word, value, words);
	return wf_wide_commit(wide, var, link, &store);
}

#endif /* _WF_WIDE_H */
