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
 * Helping is a loop.  A helper that is blocked turns to its blocker, and when that
 * is out of the way it starts again from the operation that it set out to finish.
 */
#include <linux/errno.h>

#include "../farray/names.h"
#include "multi.h"

/* Finish the operation that @owner began after the one whose last oid was @since. */
static void finish(struct wf_multi *multi, unsigned int me, unsigned int owner, u64 since)
{
	struct wf_desk *desk = wf_desk_of(multi, me);
	struct wf_blocker blocker = {};

	for (;;) {
		if (!blocker.oid ||
		    !wf_record_load(multi, wf_owner_of(blocker.oid), blocker.oid, &desk->record,
				    &desk->link) ||
		    !wf_record_is_at(&desk->record, &blocker)) {
			blocker.oid = 0;
			if (!wf_record_load(multi, owner, since + 1, &desk->record, &desk->link))
				return;
		}
		wf_multi_step(multi, me, &blocker);
	}
}

/* Returns the slot, or -EBUSY if there were more callers than slots at some moment. */
static int enrol(struct wf_multi *multi, unsigned int index, unsigned int me)
{
	struct wf_callers *callers = wf_callers_of(multi, index);
	int slot = wf_name_acquire_as(callers->slot, multi->callers, me + 1);

	if (slot < 0)
		return -EBUSY;
	atomic_inc(&callers->count);
	return slot;
}

static void withdraw(struct wf_multi *multi, unsigned int index, unsigned int slot)
{
	atomic_dec(&wf_callers_of(multi, index)->count);
	atomic_set(&wf_callers_of(multi, index)->slot[slot], 0);
}

static bool has_word(const struct wf_record *record, unsigned int index)
{
	unsigned int i;

	for (i = 0; i < record->k; i++)
		if (record->index[i] == index)
			return true;
	return false;
}

static void help_all_at(struct wf_multi *multi, unsigned int index, unsigned int me)
{
	struct wf_callers *callers = wf_callers_of(multi, index);
	struct wf_desk *desk = wf_desk_of(multi, me);
	unsigned int i, owner;
	u64 since;

	for (i = 0; i < multi->callers && atomic_read(&callers->count); i++) {
		owner = atomic_read(&callers->slot[i]);
		if (!owner--)
			continue;
		since = atomic64_read(&wf_desk_of(multi, owner)->finished);
		/* It may have gone on to other words, which are no business of ours. */
		if (wf_record_load(multi, owner, since + 1, &desk->record, &desk->link) &&
		    has_word(&desk->record, index))
			finish(multi, me, owner, since);
	}
}

/* Nobody else stores to a record that is done, so this store succeeds. */
static void begin(struct wf_multi *multi, unsigned int me, const struct wf_request *request,
		  u64 since)
{
	struct wf_record *record = &wf_desk_of(multi, me)->record;
	unsigned int i, j, rank, var = me * WF_SPACING;

	memset(record, 0, sizeof(*record));
	record->now.oid = wf_tag_next(since, WF_OID_STEP, me + 1);
	record->now.level = request->k - 1;
	record->now.phase = WF_MARK;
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

/* Returns 0 if @request has its result, or -EBUSY. */
int wf_multi_run(struct wf_multi *multi, unsigned int me, struct wf_request *request)
{
	struct wf_desk *desk = wf_desk_of(multi, me);
	u64 since = atomic64_read(&desk->finished);
	int slot[WF_MULTI_MAX];
	unsigned int i;

	for (i = 0; i < request->k; i++) {
		slot[i] = enrol(multi, request->index[i], me);
		if (slot[i] < 0) {
			while (i--)
				withdraw(multi, request->index[i], slot[i]);
			return -EBUSY;
		}
	}
	begin(multi, me, request, since);
	finish(multi, me, me, since);

	request->status = desk->record.status;
	memcpy(request->old, desk->record.old, sizeof(request->old));
	/* Pairs with the load in wf_record_load(). */
	atomic64_set_release(&desk->finished, desk->record.now.oid);

	for (i = 0; i < request->k; i++)
		withdraw(multi, request->index[i], slot[i]);
	for (i = 0; i < request->k; i++)
		help_all_at(multi, request->index[i], me);
	return 0;
}
