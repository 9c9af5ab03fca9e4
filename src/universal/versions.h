/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The versions of a state.  The tag names the buffer of the current one, and each
 * owner has a spare.  One that swings the tag to its spare gets the replaced buffer.
 *
 * After Herlihy, "A Methodology for Implementing Highly Concurrent Data Objects",
 * section 4.1, with two of the remarks in section 4.2: only a state's true size
 * is copied, and a copy is checked by validating the link.  So there are no
 * check counters.
 *
 * The paper runs an operation in the spare.  Slow readers may still be copying
 * that, so here the user's function gets a private copy, where its plain accesses
 * race with nobody.
 */
#ifndef _WF_VERSIONS_H
#define _WF_VERSIONS_H

#include <linux/cache.h>
#include <linux/minmax.h>

#include "../core/wide.h"
#include "backoff.h"
#include "bytes.h"

/* The bit of a tag, between the sequence and the place, that marks a version of combine.c. */
#define WF_COMBINED	WF_TAG_STEP

struct wf_versions {
	void *buffers;
	unsigned int stride;
	unsigned int words;	/* of the largest state */

	atomic64_t tag ____cacheline_aligned;
};

/* After the words of the largest state, a buffer may have more of its user's. */
struct wf_version {
	atomic64_t header;	/* the words that the state takes; seat.h uses the upper half */
	atomic64_t state[];
};

/* What an owner keeps between calls.  Zeroed memory has the spare one above the owner's number. */
struct wf_owner {
	unsigned int spare_change;	/* XORed with that */
	struct wf_backoff backoff;
};

static inline void wf_versions_layout(struct wf_versions *versions, struct wf_arena *arena,
				      unsigned int owners, unsigned int words, unsigned int more)
{
	versions->words = words;
	versions->stride = ALIGN((1 + words + more) * sizeof(atomic64_t), SMP_CACHE_BYTES);
	versions->buffers = wf_carve(arena, owners + 1, versions->stride);
}

static __always_inline struct wf_version *wf_version_at(const struct wf_versions *versions,
							unsigned int place)
{
	return versions->buffers + (size_t)place * versions->stride;
}

static __always_inline unsigned int wf_link_place(u64 link)
{
	return link & (WF_TAG_STEP - 1);
}

/* It may hold any later state, or half of one, once @link is stale. */
static __always_inline struct wf_version *wf_version_of(const struct wf_versions *versions,
							u64 link)
{
	return wf_version_at(versions, wf_link_place(link));
}

static __always_inline unsigned int wf_spare_of(const struct wf_owner *owner, unsigned int number)
{
	return owner->spare_change ^ (number + 1);
}

static __always_inline void wf_spare_set(struct wf_owner *owner, unsigned int number,
					 unsigned int place)
{
	owner->spare_change = place ^ (number + 1);
}

/* Copy the words that the state takes, but at @most so many. */
static __always_inline void wf_version_get(const struct wf_version *version, u64 *state,
					   unsigned int most)
{
	unsigned int i, words = atomic64_read(&version->header);

	words = min(words, most);
	for (i = 0; i < words; i++)
		state[i] = atomic64_read(&version->state[i]);
}

/* Do so for the state of @link, and return whether the copy is good. */
static __always_inline bool wf_version_copy_some(const struct wf_versions *versions, u64 link,
						 u64 *state, unsigned int most)
{
	wf_version_get(wf_version_of(versions, link), state, most);
	return likely(wf_tag_valid(&versions->tag, link));
}

static __always_inline bool wf_version_copy(const struct wf_versions *versions, u64 link,
					    u64 *state)
{
	return wf_version_copy_some(versions, link, state, UINT_MAX);
}

static __always_inline void wf_version_fill(struct wf_version *version, const u64 *state,
					    unsigned int words)
{
	atomic64_set(&version->header, words);
	wf_words_put(version->state, state, words);
}

/* The tag that follows @link.  @place may have WF_COMBINED. */
static __always_inline u64 wf_link_next(u64 link, u64 place)
{
	return wf_tag_next(link, 2 * WF_TAG_STEP, place);
}

/* Replace the version of @link by the spare that @next names, of the owner with this @number. */
static __always_inline bool wf_version_install(struct wf_versions *versions, u64 link, u64 next,
					       struct wf_owner *owner, unsigned int number)
{
	if (!wf_tag_swing(&versions->tag, link, next))
		return false;
	wf_spare_set(owner, number, wf_link_place(link));
	return true;
}

/* Store-conditional of the first @words of @state, by the owner with this @number. */
static __always_inline bool wf_version_store(struct wf_versions *versions, u64 link,
					     struct wf_owner *owner, unsigned int number,
					     const u64 *state, unsigned int words)
{
	unsigned int spare = wf_spare_of(owner, number);

	wf_version_fill(wf_version_at(versions, spare), state, words);
	return wf_version_install(versions, link, wf_link_next(link, spare), owner, number);
}

#endif /* _WF_VERSIONS_H */
