/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Copies of one word or more, to and from words that others may be reading or writing.
 *
 * Each is a straight line, which is left after the last word.  Only a long one goes round,
 * since a short loop takes longer to do that than to copy.  The loops of wide.h are smaller,
 * for objects that have many copies inline.
 */
#ifndef _WAITFREE_PRIVATE_STRAIGHT_H
#define _WAITFREE_PRIVATE_STRAIGHT_H

#include <linux/atomic.h>

#define WF_STRAIGHT_WORDS	8
/* A copy whose length is a constant never goes round, up to this length. */
#define WF_STRAIGHT_CONSTANT	32

/* A word of the caller's memory, which need not be aligned. */
struct wf_loose_word {
	u64 word;
} __packed;

static __always_inline void wf_straight_word(void *to, bool to_shared, const void *from,
					     bool from_shared)
{
	u64 word = from_shared ? atomic64_read((const atomic64_t *)from) :
				 ((const struct wf_loose_word *)from)->word;

	if (to_shared)
		atomic64_set((atomic64_t *)to, word);
	else
		((struct wf_loose_word *)to)->word = word;
}

static __always_inline void wf_straight_copy(void *target, bool to_shared, const void *source,
					     bool from_shared, unsigned int words)
{
	const struct wf_loose_word *from = source;
	struct wf_loose_word *to = target;
	unsigned int i;

	if (__builtin_constant_p(words) && words <= WF_STRAIGHT_CONSTANT) {
#pragma GCC unroll 32
		for (i = 0; i < words; i++)
			wf_straight_word(&to[i], to_shared, &from[i], from_shared);
		return;
	}
	for (; unlikely(words > WF_STRAIGHT_WORDS); words -= i, to += i, from += i) {
#pragma GCC unroll 8
		for (i = 0; i < WF_STRAIGHT_WORDS; i++)
			wf_straight_word(&to[i], to_shared, &from[i], from_shared);
	}
#pragma GCC unroll 8
	for (i = 0; i < WF_STRAIGHT_WORDS; i++) {
		wf_straight_word(&to[i], to_shared, &from[i], from_shared);
		if (unlikely(i + 1 == words))
			break;
	}
}

static __always_inline void wf_straight_get(u64 *to, const atomic64_t *from, unsigned int words)
{
	wf_straight_copy(to, false, from, true, words);
}

static __always_inline void wf_straight_put(atomic64_t *to, const u64 *from, unsigned int words)
{
	wf_straight_copy(to, true, from, false, words);
}

static __always_inline void wf_straight_move(atomic64_t *to, const atomic64_t *from,
					     unsigned int words)
{
	wf_straight_copy(to, true, from, true, words);
}

/* Copy fewer bytes than a word has.  A call of memcpy() could be traced, and is slower. */
static __always_inline void wf_straight_rest(void *to, const void *from, unsigned int size)
{
	if (size & 4)
		__builtin_memcpy(to, from, 4);
	if (size & 2)
		__builtin_memcpy(to + (size & 4), from + (size & 4), 2);
	if (size & 1)
		__builtin_memcpy(to + (size & 6), from + (size & 6), 1);
}

/* These two touch just @size bytes of the caller's memory, and that may be none. */
static __always_inline void wf_straight_get_bytes(void *to, const atomic64_t *from, size_t size)
{
	unsigned int words = size / sizeof(u64), rest = size % sizeof(u64);
	u64 last;

	if (likely(words))
		wf_straight_copy(to, false, from, true, words);
	if (rest) {
		last = atomic64_read(&from[words]);
		wf_straight_rest(to + size - rest, &last, rest);
	}
}

static __always_inline void wf_straight_put_bytes(atomic64_t *to, const void *from, size_t size)
{
	unsigned int words = size / sizeof(u64), rest = size % sizeof(u64);
	u64 last = 0;

	if (likely(words))
		wf_straight_copy(to, true, from, false, words);
	if (rest) {
		wf_straight_rest(&last, from + size - rest, rest);
		atomic64_set(&to[words], last);
	}
}

#endif /* _WAITFREE_PRIVATE_STRAIGHT_H */
