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

static __always_inline void wf_straight_word(void *to, bool to_shared, const void *from,
					     bool from_shared)
{
	u64 word = from_shared ? atomic64_read((const atomic64_t *)from) : *(const u64 *)from;

	if (to_shared)
		atomic64_set((atomic64_t *)to, word);
	else
		*(u64 *)to = word;
}

static __always_inline void wf_straight_copy(u64 *to, bool to_shared, const u64 *from,
					     bool from_shared, unsigned int words)
{
	unsigned int i;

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
	wf_straight_copy(to, false, (const u64 *)from, true, words);
}

static __always_inline void wf_straight_put(atomic64_t *to, const u64 *from, unsigned int words)
{
	wf_straight_copy((u64 *)to, true, from, false, words);
}

static __always_inline void wf_straight_move(atomic64_t *to, const atomic64_t *from,
					     unsigned int words)
{
	wf_straight_copy((u64 *)to, true, (const u64 *)from, true, words);
}

#endif /* _WAITFREE_PRIVATE_STRAIGHT_H */
