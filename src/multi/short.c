// SPDX-License-Identifier: GPL-2.0
/*
 * One try for an operation that meets nobody, in O(k) steps.
 *
 * It links each word's cell, and gives up if one has a mark or a claim.  A read is good
 * if no tag has changed by the end.  A change to one word is one store.  A change to more
 * stores a claim in each, decides them all with one cmpxchg on its verdict, and takes
 * them off:
 *
 *	a word:      (old) --claim--> (old, claim, new) --settle--> (new) if COMMITTED
 *	                                                            (old) if not
 *
 *	a verdict:   TRYING --its owner, with every word claimed--> COMMITTED
 *	                    --anyone who meets a claim------------> ABORTED
 *
 * The invariant: a claimed word is worth its new value if the verdict is COMMITTED, and
 * otherwise its old one; and nobody else takes a claim off while that is TRYING.  So a
 * commit that succeeds finds all of its claims in place, and changes every word at once.
 * Whoever meets a claim settles it in a step, and so never waits for it or helps it.
 *
 * Here A moves 1 from x to y, and B comes to y by way of step.c:
 *
 *	A			B			x		y		verdict
 *	links x and y					(5)		(0)		TRYING
 *	claims x					(5, A, 4)
 *	claims y							(0, A, 1)
 *				links y
 *	commits										COMMITTED
 *				fails to abort A
 *				stores its mark				(1)
 *	settles x					(4)
 *	fails to store y
 *
 * Had B's cmpxchg come before A's, B would have stored (0).  A would have put back (5),
 * and gone to help.c like any other.
 *
 * A word that is seen to have an active operation is not claimed.  So a participant
 * gets in the way of one with at most one claim, before it too has to register and help.
 */
#include "short.h"

/* The loops are unrolled for any number of words.  A pragma cannot name the macro. */
static_assert(WF_MULTI_MAX == 8);

enum { TRYING, COMMITTED, ABORTED };

static u64 verdict_of(u64 claim, unsigned int state)
{
	return (claim & -WF_OID_STEP) | state;
}

/*
 * Take the claim off a private copy.  If the verdict is of a later operation then
 * the copy is stale, and will not be stored.
 */
void wf_short_settle(struct wf_multi *multi, struct wf_cell_head *head)
{
	atomic64_t *verdict = &wf_multi_desk_of(multi, wf_oid_owner(head->claim))->verdict;
	s64 found = verdict_of(head->claim, TRYING);

	/* The cmpxchg that stores the copy orders this, as those that claim order the commit. */
	atomic64_try_cmpxchg_relaxed(verdict, &found, verdict_of(head->claim, ABORTED));
	if (found == verdict_of(head->claim, COMMITTED))
		head->value = head->pending;
	head->claim = 0;
}

int wf_swap_words(u64 *values, unsigned int k, const void *arg)
{
	const struct wf_swap *swaps = arg;
	unsigned int i;

#pragma GCC unroll 8
	for (i = 0; i < k; i++) {
		if (values[i] != swaps[i].expected)
			return -EAGAIN;
		values[i] = swaps[i].desired;
	}
	return 0;
}

static __always_inline atomic64_t *field(atomic64_t *head, size_t offset)
{
	return head + offset / sizeof(*head);
}

#define FIELD(head, name)	field(head, offsetof(struct wf_cell_head, name))

static __always_inline bool unchanged(struct wf_multi *multi, unsigned int k,
				      const unsigned int *index, const u64 *link)
{
	unsigned int i;

#pragma GCC unroll 8
	for (i = 0; i < k; i++)
		if (unlikely(!wf_tag_valid(&multi->cells.tag[index[i] * WF_SPACING], link[i])))
			return false;
	return true;
}

/* Moves @link on if it succeeds. */
static __always_inline bool store_head(struct wf_wide *cells, unsigned int index, u64 *link,
				       struct wf_seat *seat, u64 value, u64 claim,
				       const u64 *pending)
{
	struct wf_store store = wf_wide_prepare(cells, *link, seat);

	atomic64_set(FIELD(store.word, value), value);
	atomic64_set(FIELD(store.word, depth), 0);
	atomic64_set(FIELD(store.word, claim), claim);
	if (pending)
		atomic64_set(FIELD(store.word, pending), *pending);
	if (unlikely(!wf_wide_commit(cells, index * WF_SPACING, *link, &store)))
		return false;
	*link = store.tag;
	return true;
}

static __always_inline bool is_quiet(struct wf_multi *multi, unsigned int index)
{
	return likely(!atomic_read(&wf_enrolled_at(multi, index)->count));
}

static __always_inline bool change(struct wf_multi *multi, unsigned int me, unsigned int k,
				   struct wf_multi_request *request, u64 *link, const u64 *new)
{
	struct wf_multi_desk *desk = container_of(request, struct wf_multi_desk, request);
	struct wf_seat *seat = wf_wide_seat(&multi->cells, me);
	u64 claim = ++desk->claims * WF_OID_STEP + me + 1;
	s64 trying = verdict_of(claim, TRYING);
	const unsigned int *index = request->index;
	unsigned int i, j;
	bool committed;

	/* One word needs no claim. */
	if (k == 1)
		return is_quiet(multi, index[0]) &&
		       store_head(&multi->cells, index[0], link, seat, new[0], 0, NULL);

	/*
	 * Whoever took an earlier claim of ours off must not have read this verdict.
	 * We saw its store in a cmpxchg that failed, and unchanged() has since put
	 * that load before an acquire, and so before this store.
	 */
	atomic64_set(&desk->verdict, trying);
#pragma GCC unroll 8
	for (i = 0; i < k; i++)
		if (!is_quiet(multi, index[i]) ||
		    !store_head(&multi->cells, index[i], &link[i], seat, request->old[i], claim,
				&new[i]))
			break;
	committed = i == k && atomic64_try_cmpxchg_relaxed(&desk->verdict, &trying,
							   verdict_of(claim, COMMITTED));

	/* Where this fails, someone has settled the claim. */
#pragma GCC unroll 8
	for (j = 0; j < i; j++)
		store_head(&multi->cells, index[j], &link[j], seat,
			   committed ? new[j] : request->old[j], 0, NULL);
	return committed;
}

/* Returns whether @request has its result.  If not, nothing has changed. */
bool wf_short_try(struct wf_multi *multi, unsigned int me, struct wf_multi_request *request)
{
	const unsigned int *index = request->index;
	u64 link[WF_MULTI_MAX], new[WF_MULTI_MAX];
	unsigned int i = 0, k = request->k;
	wf_multi_fn fn = request->fn;

#pragma GCC unroll 8
	do {
		atomic64_t *head;

		link[i] = wf_tag_link(&multi->cells.tag[index[i] * WF_SPACING]);
		head = wf_wide_words(&multi->cells, link[i]);
		if (unlikely(atomic64_read(FIELD(head, depth)) | atomic64_read(FIELD(head, claim))))
			return false;
		new[i] = atomic64_read(FIELD(head, value));
		request->old[i] = new[i];
	} while (++i < k);
	if (fn) {
		/* The function sees only values that stood together. */
		if (!unchanged(multi, k, index, link))
			return false;
		/* An indirect call is dear where it needs a retpoline. */
		request->status = fn == wf_swap_words ? wf_swap_words(new, k, request->arg) :
							fn(new, k, request->arg);
		if (likely(request->status >= 0))
			return change(multi, me, k, request, link, new);
	}
	/* Pairs with itself: those who store nothing agree on the order of unrelated changes. */
	smp_mb();
	return unchanged(multi, k, index, link);
}
