/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An LL/SC variable of W words that owns one buffer.  src/core/slim.c has the algorithm; the
 * path of a writer that nobody competes with is here, to be inlined.
 *
 * A link is good only inside the section of grace.h in which it was loaded.  After that its buffer
 * may have been freed.
 */
#ifndef _WAITFREE_PRIVATE_SLIM_H
#define _WAITFREE_PRIVATE_SLIM_H

#include <linux/cache.h>
#include <waitfree/private/depot.h>
#include <waitfree/private/grace.h>
#include <waitfree/private/straight.h>
#include <waitfree/private/tag.h>

/* The kind in a variable's tag says what made the value.  Kinds below this are the user's. */
#define WF_SLIM_BUNDLED	(WF_DEPOT_KINDS - 1)

/*
 * The variable ends its struct, and takes wf_slim_size() bytes.  The tag has a cache line to
 * itself, since under contention each access to that line can be another miss.
 */
struct wf_slim {
	struct wf_depot *depot;
	u32 size;		/* wf_slim_size(), for a user that finds its own data after that */
	unsigned int words;
	unsigned int room;	/* the words that it needs in a buffer, after the stamp */
	atomic64_t tag ____cacheline_aligned;
	atomic_t requests ____cacheline_aligned;
	atomic64_t callers[];	/* a bit for each CPU that has a request */
};

static __always_inline unsigned int wf_slim_kind(u64 tag)
{
	return tag % WF_DEPOT_KINDS;
}

static __always_inline atomic64_t *wf_slim_stamp(const struct wf_slim *slim, u64 tag)
{
	return wf_depot_buffer(slim->depot, tag);
}

/* The words that @tag names.  Once it is stale they may be anything, even another variable's. */
static __always_inline atomic64_t *wf_slim_words(const struct wf_slim *slim, u64 tag)
{
	return wf_slim_stamp(slim, tag) + 1;
}

/* Whether a writer that has linked must call wf_slim_serve() before it fills its spare. */
static __always_inline bool wf_slim_has_requests(const struct wf_slim *slim)
{
	return unlikely(atomic_read(&slim->requests));
}

/*
 * Take the caller's spare from any readers of its last value, and return its words to be filled.
 * @tag is the spare's, from the caller's desk, plus a kind.
 */
static __always_inline atomic64_t *wf_slim_open(const struct wf_slim *slim, u64 tag)
{
	atomic64_t *stamp = wf_slim_stamp(slim, tag);

	atomic64_set(stamp, tag);
	/* Pairs with the barrier in wf_tag_valid(): whoever loads a new word sees the new stamp. */
	smp_wmb();
	return stamp + 1;
}

/* Store-conditional of the spare, which was opened with @tag. */
static __always_inline bool wf_slim_commit(struct wf_slim *slim, u64 link, struct wf_desk *desk,
					   u64 tag)
{
	/* Losers can share the tag's line for a load, where each cmpxchg takes it from the rest. */
	if (unlikely(atomic64_read(&slim->tag) != link) || !wf_tag_swing(&slim->tag, link, tag))
		return false;
	desk->spare = wf_depot_next_use(slim->depot, link);
	return true;
}

#endif /* _WAITFREE_PRIVATE_SLIM_H */
