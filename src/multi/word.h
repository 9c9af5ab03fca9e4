/* SPDX-License-Identifier: GPL-2.0 */
/* The forms of a word of the array.  word.c explains them. */
#ifndef _WF_MULTI_WORD_H
#define _WF_MULTI_WORD_H

#include "state.h"

/* The low bits of a word's tag are a cell's number and this bit, or a posting's number. */
#define WF_IN_CELL	1

/*
 * A verdict is a tag whose low bits are a state, plus a number of words.  While it is TRYING
 * those are the words that helpers may claim, and afterwards those that they or the owner did.
 */
#define WF_VERDICT_WORDS	0x0f
#define WF_TRYING		0x00
#define WF_COMMITTED		0x10
#define WF_ABORTED		0x20
#define WF_VERDICT_STEP		0x40

static_assert(WF_MULTI_MAX <= WF_VERDICT_WORDS);

u64 wf_decide(struct wf_multi *multi, struct wf_multi_desk *desk, u64 trying, unsigned int claimed);
bool wf_word_view(struct wf_multi *multi, unsigned int index, bool polite,
		  struct wf_multi_view *view);
bool wf_word_to_cell(struct wf_multi *multi, struct wf_multi_desk *desk, unsigned int index,
		     const struct wf_multi_view *view, const struct wf_marks *marks);

/* Store to a place that others may still be reading on the strength of an older tag. */
static __always_inline void wf_overwrite(atomic64_t *place, u64 value)
{
	/* Pairs with wf_tag_link_again(): whoever reads this then sees that its tag is old. */
	atomic64_set_release(place, value);
}

static __always_inline u64 wf_word_settled(const struct wf_multi_word *word)
{
	return wf_tag_link(&word->settled);
}

/* Fill in @view as if the word were at home.  If it is not, then the link is stale. */
static __always_inline void wf_word_view_home(const struct wf_multi_word *word,
					      struct wf_multi_view *view)
{
	view->link = wf_word_settled(word);
	view->lease = view->link;
	view->value = atomic64_read(&word->value);
	view->cell = atomic_read(&word->cell);
	view->marked = false;
}

/* Write @value to the home and give up the lease, which must be the caller's. */
static __always_inline void wf_word_settle(struct wf_multi_word *word,
					   const struct wf_multi_view *view, u64 value)
{
	wf_overwrite(&word->value, value);
	atomic_set(&word->cell, view->cell);
	/* Pairs with wf_word_settled(): whoever sees the lease over sees the home written. */
	atomic64_set_release(&word->settled, view->lease);
}

/* The tag after @link that is a claim by participant @me on word @position of its call. */
static __always_inline u64 wf_claim_after(const struct wf_multi *multi, u64 link, unsigned int me,
					  unsigned int position)
{
	return wf_tag_next(link, multi->step, (me * WF_MULTI_MAX + position) * 2);
}

/* Begin a try on the caller's own @desk.  @low is the verdict's state and words. */
static __always_inline u64 wf_open_verdict(struct wf_multi_desk *desk, unsigned int low)
{
	u64 verdict = wf_tag_next(desk->trying, WF_VERDICT_STEP, low);

	desk->trying = verdict;
	wf_overwrite(&desk->verdict, verdict);
	return verdict;
}

static __always_inline u64 wf_verdict_after(u64 trying, unsigned int low)
{
	return (trying & -WF_VERDICT_STEP) | low;
}

/* Say what a claim will stand for.  @view has the old value, and the lease under that claim. */
static __always_inline void wf_post(struct wf_posting *posting, const struct wf_multi_view *view,
				    u64 new)
{
	wf_overwrite(&posting->old, view->value);
	wf_overwrite(&posting->new, new);
	wf_overwrite(&posting->lease, view->lease);
	wf_overwrite(&posting->cell, view->cell);
}

/* The number of the cell or of the posting that @tag names. */
static inline unsigned int wf_tag_number(const struct wf_multi *multi, u64 tag)
{
	return (tag & (multi->step - 1)) / 2;
}

#endif /* _WF_MULTI_WORD_H */
