/* SPDX-License-Identifier: GPL-2.0 */
/* The readers and requests of a slim variable.  slim.c has the algorithm. */
#ifndef _WF_SLIM_H
#define _WF_SLIM_H

#include <waitfree/private/slim.h>

#include "depot.h"

/* A buffer is its stamp, the value, and these words, which are set only for WF_SLIM_BUNDLED. */
enum {
	WF_SLIM_RECEIPT,	/* the serial of the bundle, plus the participant that owns it */
	WF_SLIM_TURN,		/* the CPU whose orders come first in the next bundle */
	WF_SLIM_EXTRA,
};

/* The kind in a request.  Those from WF_REQUEST_ORDER up are orders, which the user defines. */
enum {
	WF_REQUEST_NONE,
	WF_REQUEST_READ,
	WF_REQUEST_ORDER,
};

/* The words of the answer to an order: the length from its bundle, and then the result. */
enum {
	WF_ANSWER_LENGTH,
	WF_ANSWER_RESULT,
};

/* A reader loads so many words between checks of the stamp.  On x86 more would spill registers. */
#define WF_SLIM_PIECE	4
/* A copy of so many words takes no loop. */
#define WF_SLIM_SHORT	(2 * WF_SLIM_PIECE)

/* A request that its participant has posted and has yet to collect. */
struct wf_slim_request {
	struct wf_slim *slim;
	unsigned int me;
	u64 mark;	/* its bit in @callers, or 0 if a call that it interrupted has set that */
};

static inline size_t wf_slim_size(void)
{
	size_t callers = DIV_ROUND_UP(nr_cpu_ids, 64) * sizeof(atomic64_t);

	return ALIGN(offsetof(struct wf_slim, callers) + callers, SMP_CACHE_BYTES);
}

unsigned int wf_slim_depot_size(unsigned int words);
long wf_slim_footprint(unsigned int words);
int wf_slim_init_with(struct wf_slim *slim, unsigned int words, unsigned int room,
		      unsigned int kind, gfp_t gfp);
void wf_slim_destroy(struct wf_slim *slim);

u64 wf_slim_post(struct wf_slim_request *request, unsigned int kind);
const atomic64_t *wf_slim_collect(const struct wf_slim_request *request);
void wf_slim_read_bytes(struct wf_slim *slim, unsigned int me, void *value, size_t size);
struct wf_bundle *wf_own_bundle(unsigned int me);
int wf_slim_serve(struct wf_slim *slim, u64 link, unsigned int me);
bool wf_slim_commit_bundle(struct wf_slim *slim, u64 link, unsigned int me, unsigned int orders);

/* Set up the zeroed @slim, with all of its words 0 and a kind of 0. */
static inline int wf_slim_init(struct wf_slim *slim, unsigned int words, gfp_t gfp)
{
	return wf_slim_init_with(slim, words, words + WF_SLIM_EXTRA, 0, gfp);
}

/* Read the first @words words as participant @me, when a plain copy has failed. */
static inline void wf_slim_read(struct wf_slim *slim, unsigned int me, u64 *value,
				unsigned int words)
{
	wf_slim_read_bytes(slim, me, value, words * sizeof(u64));
}

/* A copy of a value to a reader's memory. */
struct wf_reading {
	const atomic64_t *stamp;
	u64 link;
	struct wf_loose_word *to;
	const atomic64_t *from;
};

/* Load the next @words words, a constant, and store them only if the stamp is then the same. */
static __always_inline bool wf_slim_get_piece(struct wf_reading *reading, unsigned int words)
{
	u64 piece[WF_SLIM_PIECE];
	unsigned int i;

#pragma GCC unroll 4
	for (i = 0; i < words; i++)
		piece[i] = atomic64_read(&reading->from[i]);
	if (unlikely(!wf_tag_valid(reading->stamp, reading->link)))
		return false;
#pragma GCC unroll 4
	for (i = 0; i < words; i++)
		reading->to[i].word = piece[i];
	reading->to += words;
	reading->from += words;
	return true;
}

/* The next @words words, a constant up to WF_SLIM_SHORT. */
static __always_inline bool wf_slim_get_short(struct wf_reading *reading, unsigned int words)
{
	if (words <= WF_SLIM_PIECE)
		return wf_slim_get_piece(reading, words);
	return wf_slim_get_piece(reading, WF_SLIM_PIECE) &&
	       wf_slim_get_piece(reading, words - WF_SLIM_PIECE);
}

/* As that, where @words is either the constant @most or one less. */
static __always_inline bool wf_slim_get_either(struct wf_reading *reading, unsigned int words,
					       unsigned int most)
{
	return words == most ? wf_slim_get_short(reading, most) :
			       wf_slim_get_short(reading, most - 1);
}

/*
 * Copy the first @words words of the value of @link.  If its buffer is reused, stop and return
 * false.  The caller's next link is then a later one.
 *
 * Others may be able to read @value meanwhile, as they can a BPF map, and the buffer of a stale
 * link may already hold another variable's words.  So no word is stored before it is validated.
 * Each length has its own straight line for the last words, which keeps them in registers.
 */
static __always_inline bool wf_slim_get(const struct wf_slim *slim, u64 link, void *value,
					unsigned int words)
{
	const atomic64_t *stamp = wf_slim_stamp(slim, link);
	struct wf_reading reading = { stamp, link, value, stamp + 1 };

	static_assert(WF_SLIM_SHORT == 8);
	for (; words > WF_SLIM_SHORT; words -= WF_SLIM_SHORT)
		if (!wf_slim_get_short(&reading, WF_SLIM_SHORT))
			return false;
	if (words > 4)
		return words > 6 ? wf_slim_get_either(&reading, words, 8) :
				   wf_slim_get_either(&reading, words, 6);
	return words > 2 ? wf_slim_get_either(&reading, words, 4) :
			   wf_slim_get_either(&reading, words, 2);
}

/* The same for the first @size bytes. */
static __always_inline bool wf_slim_get_bytes(const struct wf_slim *slim, u64 link, void *value,
					      size_t size)
{
	unsigned int words = size / sizeof(u64), rest = size % sizeof(u64);
	const atomic64_t *stamp;
	u64 last;

	if (likely(words) && !wf_slim_get(slim, link, value, words))
		return false;
	if (likely(!rest))
		return true;
	stamp = wf_slim_stamp(slim, link);
	last = atomic64_read(&stamp[1 + words]);
	if (!wf_tag_valid(stamp, link))
		return false;
	wf_straight_rest(value + size - rest, &last, rest);
	return true;
}

/* Copy the first @words words, and say if the copy is good.  If not, call wf_slim_read(). */
static __always_inline bool wf_slim_copy(const struct wf_slim *slim, u64 *value, unsigned int words)
{
	return likely(wf_slim_get(slim, wf_tag_link(&slim->tag), value, words));
}

/* The buffer in which participant @me writes an order.  Between requests it is for any use. */
static __always_inline atomic64_t *wf_slim_note(const struct wf_slim *slim, unsigned int me)
{
	return wf_slim_words(slim, wf_own_desk(slim->depot, me)->note);
}

/* Whether the request of @me has yet to be answered. */
static __always_inline bool wf_slim_is_posted(const struct wf_slim *slim, unsigned int me)
{
	const struct wf_desk *desk = wf_own_desk(slim->depot, me);

	return atomic64_read(&desk->request) == desk->note;
}

#endif /* _WF_SLIM_H */
