// SPDX-License-Identifier: GPL-2.0
/*
 * Load-linked and store-conditional for one word of the array.
 *
 * A word has one cache line, with its tag and its *home*: the fields @value, @cell and
 * @settled.  Each change of the word is a cmpxchg on the tag, and the tag says where the
 * value is:
 *
 *	claimed		The tag is a *claim*, which names a posting on the desk of a short
 *			try.  The posting has an old value and a new one.  The word
 *			has the new one if that try's verdict is COMMITTED.
 *
 *	at home		The tag is still a claim, but its owner has written the outcome
 *			to the home, and then copied the tag to @settled.
 *
 *	in a cell	The tag names a cell, which has the value and any marks of step.c.
 *
 *	              claim                    the owner, with no lease; or step.c
 *	    at home --------> claimed ------------------------------------------> in a cell
 *	            <--------         <------------------------------------------
 *	       the owner, with the lease           claim, if there are no marks
 *
 * A claim may also replace a claim, and step.c may store to a word in any form.  So nobody
 * has to wait for the owner of a claim.  Whoever needs the word first decides the verdict,
 * and then takes the value that the verdict selects.
 *
 * The owner settles with plain stores, and may make them long after its claim was replaced.
 * So only one claim at a time may write the home, and that claim has the word's *lease*.
 * Every form records the latest lease, which is over once @settled equals it.  A claim that
 * finds the lease over takes the next one.  Any other claim is settled into a cell.
 *
 * A word always owns one cell, and so does each participant.  A store fills the participant's
 * cell, swings the tag to it, and takes the word's cell in return.
 */
#include "word.h"

static void view_cell(struct wf_multi *multi, struct wf_multi_view *view)
{
	const struct wf_cell *cell;

	view->cell = wf_tag_number(multi, view->link);
	cell = &multi->cells[view->cell];
	view->value = atomic64_read(&cell->value);
	view->lease = atomic64_read(&cell->lease);
	view->marked = atomic_read(&cell->marked);
}

/*
 * Decide the try on @desk whose verdict was @trying, and which has @claimed its first so many
 * words.  Returns the verdict, which is of a later try if the owner has moved on.
 *
 * The owner and any helpers claim the other words in the same order, from the same links.
 * No claim is replaced before the verdict is decided.  So if our decision is the one that
 * counts, a word that lacks the claim has lost its link, and neither it nor any after it will
 * ever be claimed.  We do not help whoever took that word, so helping never forms a chain.
 */
u64 wf_decide(struct wf_multi *multi, struct wf_multi_desk *desk, u64 trying, unsigned int claimed)
{
	unsigned int words = trying & WF_VERDICT_WORDS;

	for (; claimed < words; claimed++) {
		const struct wf_posting *posting = &desk->posting[claimed];
		atomic64_t *tag = &multi->word[atomic64_read(&posting->index)].tag;
		u64 link = atomic64_read(&posting->link), claim = atomic64_read(&posting->claim);

		if (!wf_tag_valid(&desk->verdict, trying))
			break;
		if (wf_tag_link(tag) == link)
			wf_tag_swing(tag, link, claim);
		if (wf_tag_link(tag) != claim)
			break;
	}
	/* A first try offers no words to helpers, and so is aborted here. */
	if (wf_tag_link(&desk->verdict) == trying)
		wf_tag_swing(&desk->verdict, trying,
			     wf_verdict_after(trying, claimed == words ? WF_COMMITTED + claimed :
									 WF_ABORTED + claimed));
	return wf_tag_link(&desk->verdict);
}

/*
 * The owner may have gone on to another try, whose verdict and posting we then find.  But it
 * has first settled the claim, or seen the tag change, so we do not use what we found.
 */
static void view_claim(struct wf_multi *multi, const struct wf_multi_word *word,
		       struct wf_multi_view *view)
{
	unsigned int number = wf_tag_number(multi, view->link), position = number % WF_MULTI_MAX;
	struct wf_multi_desk *desk = wf_multi_desk_of(multi, number / WF_MULTI_MAX);
	const struct wf_posting *posting = &desk->posting[position];
	u64 verdict = wf_tag_link(&desk->verdict);

	if (!(verdict & (WF_COMMITTED | WF_ABORTED)) && wf_word_settled(word) != view->link &&
	    wf_tag_link(&word->tag) == view->link)
		verdict = wf_decide(multi, desk, verdict, position + 1);
	view->value = atomic64_read(verdict & WF_COMMITTED ? &posting->new : &posting->old);
	view->lease = atomic64_read(&posting->lease);
	view->cell = atomic64_read(&posting->cell);
	view->marked = false;
}

/*
 * Load-linked.  The caller must validate the link before it relies on the rest of @view.
 * Returns false only if it is @polite, and has found the word claimed.
 */
bool wf_word_view(struct wf_multi *multi, unsigned int index, bool polite,
		  struct wf_multi_view *view)
{
	const struct wf_multi_word *word = &multi->word[index];
	u64 link = wf_tag_link(&word->tag);
	struct wf_multi_view home;

	view->link = link;
	if (link & WF_IN_CELL) {
		view_cell(multi, view);
		return true;
	}
	wf_word_view_home(word, &home);
	if (home.link != link) {
		if (polite)
			return false;
		view_claim(multi, word, view);
		if (wf_tag_link_again(&word->settled) != link)
			return true;
		wf_word_view_home(word, &home);
	}
	*view = home;
	view->link = link;
	return true;
}

/* Store-conditional of @view, and of @marks if it is marked, into the cell that @desk owns. */
bool wf_word_to_cell(struct wf_multi *multi, struct wf_multi_desk *desk, unsigned int index,
		     const struct wf_multi_view *view, const struct wf_marks *marks)
{
	struct wf_cell *cell = &multi->cells[desk->spare];

	atomic64_set(&cell->value, view->value);
	atomic64_set(&cell->lease, view->lease);
	atomic_set(&cell->marked, view->marked);
	if (view->marked)
		wf_words_put(cell->marks, (const u64 *)marks, ARRAY_SIZE(cell->marks));
	if (!wf_tag_swing(&multi->word[index].tag, view->link,
			  wf_tag_next(view->link, multi->step, desk->spare * 2 + WF_IN_CELL)))
		return false;
	desk->spare = view->cell;
	return true;
}
