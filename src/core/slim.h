/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An LL/SC variable of W words that owns one buffer.  slim.c has the algorithm; the paths
 * that nobody competes for are here, to be inlined.
 */
#ifndef _WF_SLIM_H
#define _WF_SLIM_H

#include "depot.h"
#include "straight.h"
#include "tag.h"

/* These follow the value in a buffer. */
enum {
	WF_SLIM_RECEIPT,	/* the order that the value comes from, or 0 */
	WF_SLIM_RESULT,		/* what that order gives back */
	WF_SLIM_EXTRA,
};

/* A reader loads so many words between checks of the tag.  On x86 more would spill registers. */
#define WF_SLIM_PIECE	4
/* A copy of so many words takes no loop. */
#define WF_SLIM_SHORT	(2 * WF_SLIM_PIECE)

struct wf_slim {
	atomic64_t tag;
	struct wf_depot *depot;
	u64 flag;		/* the bit of the tag that is the user's, just above the place */
	u32 places;		/* the bits of the tag that can be set in a place */
	unsigned int words;
	atomic_t requests;
};

/* An order that a writer must carry out in place of its own store. */
struct wf_order {
	const atomic64_t *note;	/* NULL if there is none */
	u64 receipt;
};

long wf_slim_footprint(unsigned int words);
int wf_slim_init(struct wf_slim *slim, unsigned int words, gfp_t gfp);
void wf_slim_destroy(struct wf_slim *slim);

u64 wf_slim_post(struct wf_slim *slim, unsigned int me, bool order);
const atomic64_t *wf_slim_collect(struct wf_slim *slim, unsigned int me);
void wf_slim_request(struct wf_slim *slim, unsigned int me, u64 *value, unsigned int words);
bool wf_slim_serve(struct wf_slim *slim, u64 link, unsigned int me, struct wf_order *order);

/* The words that @tag names.  Once it is stale they may be anything, even another variable's. */
static __always_inline atomic64_t *wf_slim_words(const struct wf_slim *slim, u64 tag)
{
	return slim->depot->buffer[(u32)tag & slim->places];
}

/* A copy of a value to a reader's memory. */
struct wf_reading {
	const atomic64_t *tag;
	u64 *link;
	u64 *to;
	const atomic64_t *from;
};

/* Load the next @words words, a constant, and store them only if the link is then valid. */
static __always_inline bool wf_slim_get_piece(struct wf_reading *reading, unsigned int words)
{
	u64 piece[WF_SLIM_PIECE], linked = *reading->link;
	unsigned int i;

#pragma GCC unroll 4
	for (i = 0; i < words; i++)
		piece[i] = atomic64_read(&reading->from[i]);
	*reading->link = wf_tag_link_again(reading->tag);
	if (unlikely(*reading->link != linked))
		return false;
#pragma GCC unroll 4
	for (i = 0; i < words; i++)
		reading->to[i] = piece[i];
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
 * Copy the first @words words of the value of *@link.  If that link goes stale, stop, replace it
 * by a later one, and return false.
 *
 * Others may be able to read @value meanwhile, as they can a BPF map, and the buffer of a stale
 * link may already hold another variable's words.  So no word is stored before it is validated.
 * Each length has its own straight line for the last words, which keeps them in registers.
 */
static __always_inline bool wf_slim_get(const struct wf_slim *slim, u64 *link, u64 *value,
					unsigned int words)
{
	struct wf_reading reading = { &slim->tag, link, value, wf_slim_words(slim, *link) };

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

/* Copy the first @words words, and say if the copy is good.  If not, make a request. */
static __always_inline bool wf_slim_copy(const struct wf_slim *slim, u64 *value, unsigned int words)
{
	u64 link = wf_tag_link(&slim->tag);

	return likely(wf_slim_get(slim, &link, value, words));
}

/* The buffer in which participant @me writes an order.  Between requests it is for any use. */
static __always_inline atomic64_t *wf_slim_note(const struct wf_slim *slim, unsigned int me)
{
	return wf_slim_words(slim, wf_own_desk(slim->depot, me)->last);
}

/* Whether the request of @me has yet to be answered. */
static __always_inline bool wf_slim_is_posted(const struct wf_slim *slim, unsigned int me)
{
	const struct wf_desk *desk = wf_own_desk(slim->depot, me);

	return atomic64_read(&desk->request) == desk->last;
}

/* Whether a writer that has linked must call wf_slim_serve() before it fills its spare. */
static __always_inline bool wf_slim_has_requests(const struct wf_slim *slim)
{
	return unlikely(atomic_read(&slim->requests));
}

static __always_inline atomic64_t *wf_slim_spare(const struct wf_slim *slim,
						 const struct wf_desk *desk)
{
	return slim->depot->buffer[desk->spare];
}

/* Store-conditional of the spare, whose receipt must be set.  @flag is 0 or slim->flag. */
static __always_inline bool wf_slim_commit(struct wf_slim *slim, u64 link, struct wf_desk *desk,
					   u64 flag)
{
	u32 replaced = (u32)link & slim->places;
	u64 next = (link | flag) + 2 * slim->flag - replaced + desk->spare;

	if (!wf_tag_swing(&slim->tag, link, next))
		return false;
	desk->spare = replaced;
	return true;
}

#endif /* _WF_SLIM_H */
