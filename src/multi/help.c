// SPDX-License-Identifier: GPL-2.0
/*
 * Helping, and what makes it wait-free.
 *
 * After Afek, Merritt, Taubenfeld and Touitou, "Disentangling Multi-object
 * Operations".  An operation registers at each of its words.  When it is done, its
 * owner finishes every other that is registered at those.  So while one is pending,
 * each participant starts only one more beside it.  Each step is made for a pending
 * operation, and fails only because of a step that was made for one near that.
 *
 * These are the *long* operations.  The short tries that a call makes first are not registered,
 * but a call makes only so many, and keeps off a word until it has finished those on its list.
 *
 * A word's list has a fixed number of slots.  An operation that finds none free names
 * the word on its own desk instead, and the word only counts it.  So a helper reads
 * everyone's desk, but only for a word that has more callers than slots.
 *
 * The lists decide who is helped and never what a step does, so they need no barriers.
 *
 * Helping is a loop.  A helper that is blocked turns to its blocker, and when that
 * is out of the way it starts again from the operation that it set out to finish.
 */
#include <linux/errno.h>

#include "../core/names.h"
#include "help.h"
#include "step.h"

/* Finish the operation that @owner began after the one whose last oid was @since. */
static void finish(struct wf_multi *multi, unsigned int me, unsigned int owner, u64 since)
{
	struct wf_multi_desk *desk = wf_multi_desk_of(multi, me);
	struct wf_blocker blocker = {};

	for (;;) {
		if (!blocker.oid ||
		    !wf_record_load(multi, wf_oid_owner(blocker.oid), blocker.oid, &desk->record,
				    &desk->link) ||
		    !wf_record_is_at(&desk->record, &blocker)) {
			blocker.oid = 0;
			if (!wf_record_load(multi, owner, since + 1, &desk->record, &desk->link))
				return;
		}
		wf_record_step(multi, me, &blocker);
	}
}

/* Where an operation has registered. */
struct enrolment {
	unsigned int words;		/* so many of the request's */
	unsigned int unlisted;		/* of those */
	int slot[WF_MULTI_MAX];		/* negative if the list was full */
};

/* False if a word already has as many callers as the array allows. */
static bool enrol(struct wf_multi *multi, unsigned int me, const struct wf_multi_request *request,
		  struct enrolment *at)
{
	atomic_t *unlisted = wf_multi_desk_of(multi, me)->unlisted;

	while (at->words < request->k) {
		unsigned int index = request->index[at->words], count;
		struct wf_multi_word *word = &multi->word[index];
		int slot = wf_name_acquire_as(word->list, multi->slots, me + 1);

		if (slot < 0)
			atomic_set(&unlisted[at->unlisted++], index + 1);
		at->slot[at->words++] = slot;
		count = atomic_fetch_add_relaxed(slot < 0 ? WF_UNLISTED : WF_LISTED,
						 &word->enrolled);
		if (count / WF_UNLISTED + count % WF_UNLISTED >= multi->callers)
			return false;
	}
	return true;
}

static void withdraw(struct wf_multi *multi, unsigned int me,
		     const struct wf_multi_request *request, const struct enrolment *at)
{
	unsigned int i;

	for (i = 0; i < at->words; i++) {
		struct wf_multi_word *word = &multi->word[request->index[i]];

		atomic_sub(at->slot[i] < 0 ? WF_UNLISTED : WF_LISTED, &word->enrolled);
		if (at->slot[i] >= 0)
			atomic_set(&word->list[at->slot[i]], 0);
	}
	for (i = 0; i < at->unlisted; i++)
		atomic_set(&wf_multi_desk_of(multi, me)->unlisted[i], 0);
}

static bool has_word(const struct wf_record *record, unsigned int index)
{
	unsigned int i;

	for (i = 0; i < record->k; i++)
		if (record->index[i] == index)
			return true;
	return false;
}

static void help(struct wf_multi *multi, unsigned int me, unsigned int owner, unsigned int index)
{
	u64 since = atomic64_read(&wf_multi_desk_of(multi, owner)->finished);
	struct wf_multi_desk *desk = wf_multi_desk_of(multi, me);

	/* It may have gone on to other words, which are no business of ours. */
	if (wf_record_load(multi, owner, since + 1, &desk->record, &desk->link) &&
	    has_word(&desk->record, index))
		finish(multi, me, owner, since);
}

static bool is_unlisted_at(struct wf_multi *multi, unsigned int owner, unsigned int index)
{
	unsigned int i, word;

	if (!cpu_possible(wf_cpu_of(owner)))
		return false;
	for (i = 0; i < WF_MULTI_MAX; i++) {
		word = atomic_read(&wf_multi_desk_of(multi, owner)->unlisted[i]);
		if (!word || word == index + 1)
			return word;
	}
	return false;
}

static void help_all_at(struct wf_multi *multi, unsigned int index, unsigned int me)
{
	const atomic_t *enrolled = &multi->word[index].enrolled;
	unsigned int i, owner, count = atomic_read(enrolled);

	for (i = 0; i < multi->slots && count % WF_UNLISTED; i++) {
		owner = atomic_read(&multi->word[index].list[i]);
		if (owner)
			help(multi, me, owner - 1, index);
		count = atomic_read(enrolled);
	}
	if (count < WF_UNLISTED)
		return;
	for (owner = 0; owner < wf_participants(); owner++)
		if (is_unlisted_at(multi, owner, index))
			help(multi, me, owner, index);
}

/* Finish every long operation that is pending on a word of @request. */
void wf_help_neighbours(struct wf_multi *multi, unsigned int me,
			const struct wf_multi_request *request)
{
	unsigned int i;

	for (i = 0; i < request->k; i++)
		help_all_at(multi, request->index[i], me);
}

/* Nobody else stores to a record that is done, so this store succeeds. */
static noinline_for_stack void begin(struct wf_multi *multi, unsigned int me,
				     const struct wf_multi_request *request, u64 since)
{
	struct wf_record *record = &wf_multi_desk_of(multi, me)->record;
	unsigned int i, j, rank, var = me * WF_SPACING;

	memset(record, 0, sizeof(*record));
	record->now.oid = wf_tag_next(since, WF_OID_STEP, me + 1);
	record->now.level = request->k - 1;
	record->now.phase = WF_PHASE_MARK;
	record->k = request->k;
	for (i = 0; i < request->k; i++) {
		for (j = 0, rank = 0; j < request->k; j++)
			rank += request->index[j] < request->index[i];
		record->index[rank] = request->index[i];
		record->position[rank] = i;
	}
	record->fn = request->fn;
	if (request->arg_size)
		memcpy(record->arg, request->arg, request->arg_size);
	wf_wide_store(&multi->records, var, wf_tag_link(&multi->records.tag[var]), me,
		      (u64 *)record, WF_WORDS_OF(*record));
}

/* Returns the status of @request, or -EBUSY. */
int wf_run_and_help(struct wf_multi *multi, unsigned int me,
		    const struct wf_multi_request *request)
{
	struct wf_multi_desk *desk = wf_multi_desk_of(multi, me);
	u64 since = atomic64_read(&desk->finished);
	struct enrolment at = {};
	int status;

	if (!enrol(multi, me, request, &at)) {
		withdraw(multi, me, request, &at);
		return -EBUSY;
	}
	begin(multi, me, request, since);
	finish(multi, me, me, since);

	status = desk->record.status;
	memcpy(desk->result, desk->record.old, sizeof(desk->result));
	/*
	 * Our marks are gone for everyone before this store.  A full barrier lies between
	 * their removal and the record's last store, which we have linked with an acquire.
	 */
	atomic64_set(&desk->finished, desk->record.now.oid);

	withdraw(multi, me, request, &at);
	wf_help_neighbours(multi, me, request);
	if (request->old)
		memcpy(request->old, desk->result, request->k * sizeof(*request->old));
	return status;
}
