// SPDX-License-Identifier: GPL-2.0
/*
 * One try for an operation that meets nobody, in O(k) steps.
 *
 * A read is good if no tag has changed by the end.  A change claims each word, commits
 * with a cmpxchg on its verdict, and takes its claims off.  Whoever meets a claim
 * aborts it, unless it has committed, and so never waits for it or helps it.
 *
 * A word that is seen to have an active operation is not claimed.  So a participant
 * gets in the way of one with at most one claim, before it too has to register and help.
 */
#include "multi.h"

enum { TRYING, COMMITTED, ABORTED };

static u64 verdict_of(u64 claim, unsigned int state)
{
	return (claim & -WF_OID_STEP) | state;
}

/*
 * Take the claim off a private copy.  If the verdict is of a later operation then
 * the copy is stale, and will not be stored.
 */
void wf_multi_settle(struct wf_multi *multi, struct wf_head *head)
{
	atomic64_t *verdict = &multi->desks[wf_owner_of(head->claim)].verdict;
	s64 found = verdict_of(head->claim, TRYING);

	/* The cmpxchg that stores the copy orders this, as those that claim order the commit. */
	atomic64_try_cmpxchg_relaxed(verdict, &found, verdict_of(head->claim, ABORTED));
	if (found == verdict_of(head->claim, COMMITTED))
		head->value = head->pending;
	head->claim = 0;
}

static __always_inline bool unchanged(struct wf_multi *multi, const struct wf_request *request,
				      const u64 *link)
{
	unsigned int i;

	for (i = 0; i < request->k; i++)
		if (!wf_tag_valid(&multi->places.tag[request->index[i] * WF_SPACING], link[i]))
			return false;
	return true;
}

/* Moves @link on if it succeeds. */
static __always_inline bool store_head(struct wf_wide *places, unsigned int index, u64 *link,
				       unsigned int me, struct wf_head head)
{
	struct wf_store store;

	if (!wf_wide_begin(places, index * WF_SPACING, *link, me, &store))
		return false;
	wf_words_put(store.word, (u64 *)&head, WF_WORDS_OF(head));
	if (!wf_wide_commit(places, index * WF_SPACING, *link, me, &store))
		return false;
	*link = store.tag;
	return true;
}

static bool change(struct wf_multi *multi, unsigned int me, const struct wf_request *request,
		   u64 *link, const u64 *new)
{
	struct wf_desk *desk = &multi->desks[me];
	u64 claim = ++desk->claims * WF_OID_STEP + me + 1;
	s64 trying = verdict_of(claim, TRYING);
	const unsigned int *index = request->index;
	bool committed;
	unsigned int i;

	/* One word needs no claim. */
	if (request->k == 1)
		return !atomic_read(&wf_callers_of(multi, index[0])->count) &&
		       store_head(&multi->places, index[0], link, me, (struct wf_head){ new[0] });

	/* Pairs with the store after wf_multi_settle(): our earlier claims are gone. */
	atomic64_set_release(&desk->verdict, trying);
	for (i = 0; i < request->k; i++)
		if (atomic_read(&wf_callers_of(multi, index[i])->count) ||
		    !store_head(&multi->places, index[i], &link[i], me,
				(struct wf_head){ request->old[i], 0, claim, new[i] }))
			break;
	committed = i == request->k &&
		    atomic64_try_cmpxchg_relaxed(&desk->verdict, &trying,
						 verdict_of(claim, COMMITTED));

	/* Where this fails, someone has settled the claim. */
	while (i--)
		store_head(&multi->places, index[i], &link[i], me,
			   (struct wf_head){ committed ? new[i] : request->old[i] });
	return committed;
}

/* Returns whether @request has its result.  If not, nothing has changed. */
bool wf_multi_try_short(struct wf_multi *multi, unsigned int me, struct wf_request *request)
{
	u64 link[WF_MULTI_MAX], new[WF_MULTI_MAX];
	struct wf_head head;
	unsigned int i;

	for (i = 0; i < request->k; i++) {
		link[i] = wf_tag_link(&multi->places.tag[request->index[i] * WF_SPACING]);
		wf_words_get((u64 *)&head, wf_wide_words(&multi->places, link[i]),
			     offsetof(struct wf_head, pending) / sizeof(u64));
		if (head.depth || head.claim)
			return false;
		request->old[i] = head.value;
		new[i] = head.value;
	}
	if (request->fn) {
		/* The function sees only values that stood together. */
		if (!unchanged(multi, request, link))
			return false;
		request->status = request->fn(new, request->k, request->arg);
		if (request->status >= 0)
			return change(multi, me, request, link, new);
	}
	/* Pairs with itself: those who store nothing agree on the order of unrelated changes. */
	smp_mb();
	return unchanged(multi, request, link);
}
