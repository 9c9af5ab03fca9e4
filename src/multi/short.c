// SPDX-License-Identifier: GPL-2.0
/*
 * What a call does when its first try has failed.
 *
 * The paper's path costs as much as dozens of short tries, and closes its words to short
 * tries while it runs.  If every call that met it took it too, a busy array would never
 * leave it.  So a call makes a fixed number of further tries, and only then takes that path.
 *
 * The first few tries are polite: they leave claims and long operations alone, and pause for
 * longer each time.  The rest are forceful: they finish any long operation on their words, and
 * decide any claim.  So a forceful try fails only if another call has changed a tag meanwhile.
 *
 * Calls that only aborted each other's claims would seldom get anywhere in a crowd.  So each
 * try here posts all of its links before its first claim, and whoever meets a claim makes the
 * rest.  It also claims its busiest word last.  The claim that is most likely to be met is
 * then one that only needs committing, and a try that loses leaves that word untouched.
 *
 * Along a chain of calls, each can make the one before it abort, so that only the last commits.
 * Retries would then grow with the chain, which is what the paper's path prevents.  So a call
 * goes on retrying only while its words keep changing, which shows that neighbours finish.
 * It also stops if one rival keeps winning, since the paper's path makes that rival help it.
 */
#include "../core/pause.h"
#include "help.h"
#include "short.h"

/* Each pause is twice as long as the one before. */
#define FIRST_PAUSE_NS	64

static_assert(FIRST_PAUSE_NS * ((1 << WF_POLITE_TRIES) - 1) <= WF_PAUSE_MAX_NS);

/* Any large odd number. */
#define DIGEST_FACTOR	0x9e3779b97f4a7c15ULL

struct retry {
	struct wf_multi *multi;
	const struct wf_multi_request *request;
	unsigned int me;
	unsigned int busiest;		/* of the request's words */
	u64 tag[WF_MULTI_MAX];		/* of each, before the last try */
	u64 digest;			/* of the values that it last found */
	unsigned int rival;		/* whose claim it last found on the busiest word */
	unsigned int fruitless;		/* tries in a row that found either again */
	int status;
};

/* Find the word whose tag has moved most since we last looked.  Any answer is safe. */
static void find_busiest(struct retry *retry)
{
	const struct wf_multi *multi = retry->multi;
	unsigned int i, last = retry->busiest;
	u64 most = 0;

	for (i = 0; i < retry->request->k; i++) {
		u64 tag = atomic64_read(&multi->word[retry->request->index[i]].tag) & -multi->step;
		u64 moved = tag - retry->tag[i];

		if (moved > most || (moved == most && i == last)) {
			most = moved;
			retry->busiest = i;
		}
		retry->tag[i] = tag;
	}
}

/* The values need not have stood together, and digests may collide.  Neither harms a result. */
static void note_values(struct retry *retry, const u64 *values, u64 busiest_tag)
{
	unsigned int i, rival = wf_tag_number(retry->multi, busiest_tag) / WF_MULTI_MAX;
	u64 digest = 0;

	for (i = 0; i < retry->request->k; i++)
		digest = (digest + values[i]) * DIGEST_FACTOR;
	if (digest == retry->digest || (rival == retry->rival && !(busiest_tag & WF_IN_CELL)))
		retry->fruitless++;
	else
		retry->fruitless = 0;
	retry->rival = rival;
	retry->digest = digest;
}

/* Which of the request's words is the try's word @n. */
static unsigned int nth(const struct retry *retry, unsigned int n)
{
	n += retry->busiest + 1;
	return n < retry->request->k ? n : n - retry->request->k;
}

/* Post word @n of the try.  Its view then has the claim as its link. */
static void post(struct retry *retry, struct wf_try_word *try, unsigned int n, u64 new)
{
	struct wf_posting *posting = &wf_multi_desk_of(retry->multi, retry->me)->posting[n];
	struct wf_multi_view *view = &try[n].view;
	u64 claim = wf_claim_after(retry->multi, view->link, retry->me, n);
	u64 settled = wf_word_settled(try[n].word);

	/* The tag may have wrapped since the word was at home.  No claim may look settled. */
	while (claim == settled || claim == view->lease)
		claim += retry->multi->step;
	if (settled == view->lease)
		view->lease = claim;
	wf_post(posting, view, new);
	wf_overwrite(&posting->index, retry->request->index[nth(retry, n)]);
	wf_overwrite(&posting->link, view->link);
	wf_overwrite(&posting->claim, claim);
	view->link = claim;
}

/* Change the words to @new, which is in the request's order, or return false and change none. */
static bool change(struct retry *retry, struct wf_try_word *try, const u64 *new)
{
	struct wf_multi_desk *desk = wf_multi_desk_of(retry->multi, retry->me);
	unsigned int n, k = retry->request->k;
	u64 verdict = wf_open_verdict(desk, WF_TRYING + k);

	for (n = 0; n < k; n++)
		post(retry, try, n, new[nth(retry, n)]);
	verdict = wf_decide(retry->multi, desk, verdict, 0);

	for (n = 0; n < (verdict & WF_VERDICT_WORDS); n++) {
		struct wf_multi_view outcome = try[n].view;

		if (verdict & WF_COMMITTED)
			outcome.value = new[nth(retry, n)];
		if (outcome.lease == outcome.link)
			wf_word_settle(try[n].word, &outcome, outcome.value);
		else	/* If this fails, someone has replaced the claim. */
			wf_word_to_cell(retry->multi, desk, retry->request->index[nth(retry, n)],
					&outcome, NULL);
	}
	return verdict & WF_COMMITTED;
}

/*
 * After a try that stored nothing, try once to bring its words home, by storing the values that
 * they have.  Otherwise a word that is only read would keep every reader off the first try.
 */
static void bring_home(struct retry *retry, struct wf_try_word *try, u64 *new)
{
	bool away = false;
	unsigned int n;

	for (n = 0; n < retry->request->k; n++) {
		new[nth(retry, n)] = try[n].view.value;
		away |= try[n].view.link & WF_IN_CELL &&
			wf_word_settled(try[n].word) == try[n].view.lease;
	}
	if (away && wf_try_quiet(try, retry->request->k))
		change(retry, try, new);
}

/* Returns whether the request is done.  If not, no value has changed. */
static noinline_for_stack bool try_again(struct retry *retry, bool polite)
{
	struct wf_multi_desk *desk = wf_multi_desk_of(retry->multi, retry->me);
	const struct wf_multi_request *request = retry->request;
	unsigned int n, k = request->k;
	struct wf_try_word *try = desk->try;
	u64 *new = desk->new;

	for (n = 0; n < k; n++) {
		unsigned int index = request->index[nth(retry, n)];

		try[n].word = &retry->multi->word[index];
		if (!wf_word_view(retry->multi, index, polite, &try[n].view) || try[n].view.marked)
			return false;
		new[nth(retry, n)] = try[n].view.value;
	}
	note_values(retry, new, try[k - 1].view.link);
	if (request->fn) {
		if (!wf_try_valid(try, k))
			return false;
		retry->status = request->fn(new, k, request->arg);
	}
	if (request->fn && retry->status >= 0) {
		if ((polite && !wf_try_quiet(try, k)) || !change(retry, try, new))
			return false;
	} else {
		if (!wf_try_final(try, k))
			return false;
		bring_home(retry, try, new);
	}
	for (n = 0; request->old && n < k; n++)
		request->old[nth(retry, n)] = try[n].view.value;
	return true;
}

/* Returns whether @request is done, and then sets @status. */
bool wf_retry(struct wf_multi *multi, unsigned int me, const struct wf_multi_request *request,
	      int *status)
{
	struct retry retry = { multi, request, me };
	unsigned int tries;

	find_busiest(&retry);
	for (tries = 0; tries < multi->polite_tries + multi->forceful_tries; tries++) {
		bool polite = tries < multi->polite_tries;

		if (polite)
			wf_pause(me, FIRST_PAUSE_NS << tries);
		else
			wf_help_neighbours(multi, me, request);
		find_busiest(&retry);
		if (try_again(&retry, polite)) {
			*status = retry.status;
			return true;
		}
		if (retry.fruitless == WF_FRUITLESS_TRIES)
			break;
	}
	return false;
}
