// SPDX-License-Identifier: GPL-2.0
/*
 * The phases of an operation, which its owner and any helpers carry out alike.
 *
 * After Afek, Merritt, Taubenfeld and Touitou, "Disentangling Multi-object
 * Operations", section 3.1.  Documentation/multi.rst lists the phases, and the gaps
 * in the paper that they fill.
 *
 * A phase changes some cells and then moves the record on.  A change is made only
 * if the cell does not have it yet, and if the record stood still until after the
 * cell was linked.  So it takes effect once, however many make it and however late.
 *
 * The paper's word holds an oid for each mark, and in a seal the ancestors of the new root.
 * Ours holds only participants, so that it fits a cache line.  A mark never outlives its
 * attempt, so the marker's record has the oid.  That record has the ancestors too, because an
 * operation sees that each of its children has decided before it leaves them.
 */
#include <linux/bug.h>

#include "colour.h"
#include "step.h"
#include "word.h"

/* One participant's go at the phase that its copy of a record is in. */
struct go {
	struct wf_multi *multi;
	unsigned int me;
	struct wf_multi_desk *desk;
	struct wf_record *record;
	struct wf_blocker *blocker;	/* set if it has to help another first */
	u16 mark;			/* that the record's operation makes */
	unsigned int level;
	unsigned int high;		/* the level's last in the record's indices */
	struct wf_marks *marks;		/* of the loaded word */
	unsigned int index;		/* of that word */
	struct wf_multi_view view;
	u64 other_link;			/* to the desk's other record */
};

/*
 * Returns false if @owner has no operation in progress, or has ended one as late as @until.
 * The caller sees the marks of that one gone after its next wf_tag_valid() or store.
 */
bool wf_record_load(struct wf_multi *multi, unsigned int owner, u64 until, struct wf_record *record,
		    u64 *link)
{
	unsigned int var = owner * WF_SPACING;
	bool whole;

	/* Each round but the last has seen that one operation end a phase. */
	do {
		*link = wf_tag_link(&multi->records.tag[var]);
		whole = wf_wide_copy(&multi->records, var, *link, (u64 *)record,
				     WF_WORDS_OF(*record));
		if ((s64)(atomic64_read(&wf_multi_desk_of(multi, owner)->finished) - until) >= 0)
			return false;
	} while (!whole);
	return record->now.phase != WF_PHASE_DONE;
}

bool wf_record_is_at(const struct wf_record *record, const struct wf_blocker *blocker)
{
	const struct wf_blocker *now = &record->now;

	return now->oid == blocker->oid &&
	       (now->level > blocker->level ||
		(now->level == blocker->level && now->phase <= blocker->phase));
}

static bool word_is_unchanged(const struct go *go)
{
	return wf_tag_valid(&go->multi->word[go->index].tag, go->view.link);
}

static u64 record_link(const struct go *go, u16 mark)
{
	return wf_tag_link(&go->multi->records.tag[(mark - 1) * WF_SPACING]);
}

/* Load-link word @index.  False if it, or the record, has changed meanwhile. */
static bool load(struct go *go, unsigned int index)
{
	go->index = index;
	wf_word_view(go->multi, index, false, &go->view);
	if (go->view.marked)
		wf_words_get((u64 *)go->marks, go->multi->cells[go->view.cell].marks,
			     WF_WORDS_OF(*go->marks));
	else
		memset(go->marks, 0, sizeof(*go->marks));

	return word_is_unchanged(go) && record_link(go, go->mark) == go->desk->link;
}

/* Every lock and seal goes with a mark. */
static bool store(struct go *go)
{
	unsigned int level;

	go->view.marked = false;
	for (level = 0; level < WF_MULTI_MAX; level++)
		go->view.marked |= go->marks->parent[level] || go->marks->child[level];
	return wf_word_to_cell(go->multi, go->desk, go->index, &go->view, go->marks);
}

/*
 * Load the attempt that has @mark on the loaded word, as the desk's other record.  False if
 * that record or the word has changed meanwhile.  Once the mark is gone, the record may be that
 * of its participant's next call, which need not have so many words as our level would index.
 */
static bool load_marker(struct go *go, u16 mark)
{
	go->other_link = record_link(go, mark);
	return wf_wide_copy(&go->multi->records, (mark - 1) * WF_SPACING, go->other_link,
			    (u64 *)&go->desk->other, WF_WORDS_OF(go->desk->other)) &&
	       word_is_unchanged(go);
}

/* That attempt, until it is past @phase of @level. */
static struct wf_blocker marker_until(const struct go *go, unsigned int level, enum wf_phase phase)
{
	return (struct wf_blocker){ go->desk->other.now.oid, level, phase };
}

/* Whether that attempt is not yet past @phase of @level.  If so, it becomes our blocker. */
static bool blocks(struct go *go, unsigned int level, enum wf_phase phase)
{
	struct wf_blocker blocker = marker_until(go, level, phase);

	if (!wf_record_is_at(&go->desk->other, &blocker))
		return false;
	*go->blocker = blocker;
	return true;
}

static u16 lock_holder(const struct go *go, unsigned int level)
{
	const struct wf_marks *marks = go->marks;

	if (marks->lock[level] == WF_UNLOCKED)
		return 0;
	return marks->lock[level] == WF_LOCKED_BY_PARENT ? marks->parent[level] :
							   marks->child[level];
}

/* The phase cannot end until the holder of the loaded word's lock at @level has released it. */
static bool blocked_by_holder(struct go *go, unsigned int level)
{
	if (load_marker(go, lock_holder(go, level)))
		*go->blocker = marker_until(go, level, WF_PHASE_RELEASE);
	return false;
}

/* The filter's second half.  The level below has marked our lower words. */
static bool mark_parent(struct go *go)
{
	unsigned int level = go->level;
	u16 *parent = &go->marks->parent[level], *child = &go->marks->child[level];

	if (!load(go, go->record->index[go->high]))
		return false;
	if (!*parent) {
		/* One that has locked the child field has perhaps found it vacant already. */
		if (!*child && level + 1 < WF_MULTI_MAX && go->marks->lock[level + 1])
			return blocked_by_holder(go, level + 1);
		*parent = go->mark;
		*child = *child ?: WF_SEALED;
		if (!store(go))
			return false;
	}
	if (*parent == go->mark) {
		go->record->now.phase = go->high ? WF_PHASE_DECIDE : WF_PHASE_LOCK;
		return true;
	}

	/* Give way only to one that is through the filter, or two could do so for ever. */
	if (!load_marker(go, *parent) || blocks(go, level, WF_PHASE_RETREAT))
		return false;
	go->record->blocker = marker_until(go, level, WF_PHASE_RELEASE);
	go->record->now.phase = WF_PHASE_RETREAT;
	return true;
}

/* Make up @count ancestors for the root that has @mark, so that each differs from the last. */
static void invent_ancestors(u16 *ancestors, unsigned int count, u16 mark)
{
	unsigned int i;

	for (i = 0; i < count; i++)
		ancestors[i] = (mark - 1) ^ (~i & 1);
}

/*
 * Read the ids on the way to the root, or to an ancestor that has decided and so knows the rest.
 * Once they are through the filter, those never change.
 */
static bool decide(struct go *go)
{
	const struct wf_record *node = go->record;
	u16 *ancestors = go->record->ancestors, mark = go->mark;
	unsigned int found;

	for (found = 0; found < WF_ANCESTORS; found++) {
		if (node->now.phase > WF_PHASE_DECIDE) {
			memcpy(&ancestors[found], node->ancestors,
			       (WF_ANCESTORS - found) * sizeof(*ancestors));
			break;
		}
		if (!load(go, node->index[node->k - 1 - go->level]))
			return false;
		/* While it has not decided, a seal means that it never had a parent. */
		if (found && record_link(go, mark) != go->other_link)
			return false;
		if (go->marks->child[go->level] == WF_SEALED) {
			invent_ancestors(&ancestors[found], WF_ANCESTORS - found, mark);
			break;
		}
		mark = go->marks->child[go->level];
		if (!load_marker(go, mark) || blocks(go, go->level, WF_PHASE_RETREAT))
			return false;
		node = &go->desk->other;
		ancestors[found] = mark - 1;
	}
	go->record->now.phase = WF_PHASE_LOCK;
	return true;
}

static bool locks_high_first(const struct go *go)
{
	unsigned int parents;

	return go->high &&
	       wf_forest_colours(go->mark - 1, go->record->ancestors, &parents) < parents;
}

static noinline_for_stack void execute(struct go *go, const u64 *old)
{
	struct wf_record *record = go->record;
	u64 new[WF_MULTI_MAX];

	memcpy(new, old, record->k * sizeof(*old));
	record->status = record->fn ? record->fn(new, record->k, record->arg) : 0;
	memcpy(record->old, old, record->k * sizeof(*old));
	memcpy(record->new, record->status < 0 ? old : new, record->k * sizeof(*old));
}

/* The operation of every level but the first: mark the child fields above, if all are vacant. */
static bool look_above(struct go *go)
{
	unsigned int above = go->level - 1;
	u16 child = go->marks->child[above];

	if (!child || go->record->blocker.oid)
		return true;
	if (!load_marker(go, child == WF_SEALED ? go->marks->parent[above] : child))
		return false;
	go->record->blocker = marker_until(go, above, WF_PHASE_RELEASE);
	return true;
}

/* Lock the words, and work out what becomes of them. */
static bool lock(struct go *go)
{
	unsigned int count = go->high + 1, first = locks_high_first(go) ? go->high : 0, n;
	u8 *locked_by = &go->marks->lock[go->level];
	struct wf_record *record = go->record;
	u64 *old = go->desk->seen;

	for (n = 0; n < count; n++) {
		unsigned int i = (first + n) % count;

		if (!load(go, record->index[i]))
			return false;
		if (*locked_by != WF_UNLOCKED && lock_holder(go, go->level) != go->mark)
			return blocked_by_holder(go, go->level);
		if (go->level && !look_above(go))
			return false;
		if (*locked_by == WF_UNLOCKED) {
			*locked_by = i == go->high ? WF_LOCKED_BY_PARENT : WF_LOCKED_BY_CHILD;
			if (!store(go))
				return false;
		}
		old[record->position[i]] = go->view.value;
	}
	if (!go->level)
		execute(go, old);
	record->now.phase = WF_PHASE_RELEASE;
	return true;
}

/* Take our mark off the loaded word.  A child that we had in the forest becomes a root. */
static void unmark(struct go *go)
{
	u16 *parent = &go->marks->parent[go->level], *child = &go->marks->child[go->level];

	if (*parent == go->mark) {
		*parent = 0;
		if (*child == WF_SEALED)
			*child = 0;
	} else if (*child == go->mark) {
		*child = *parent ? WF_SEALED : 0;
	}
}

/* Start a new attempt, which has no marks, and so is in nobody's way. */
static void give_up(struct wf_record *record)
{
	record->now.oid += WF_OID_STEP;
	record->now.phase = WF_PHASE_WAIT;
}

/* The store to the highest word is made in any case, to stop a late helper from marking it. */
static bool retreat(struct go *go)
{
	unsigned int i;

	for (i = 0; i <= go->high; i++) {
		if (!load(go, go->record->index[i]))
			return false;
		if (i < go->high && go->marks->child[go->level] != go->mark)
			continue;
		unmark(go);
		if (!store(go))
			return false;
	}
	give_up(go->record);
	return true;
}

/*
 * A child in the forest must have our ancestors in its record before we leave it.  Helping it
 * that far is never blocked, since we are its parent and have decided.
 */
static bool may_leave(struct go *go)
{
	u16 parent = go->marks->parent[go->level];

	return !parent || parent == go->mark ||
	       (load_marker(go, parent) && !blocks(go, go->level, WF_PHASE_DECIDE));
}

static bool release(struct go *go)
{
	struct wf_record *record = go->record;
	unsigned int i, level = go->level;

	for (i = 0; i <= go->high; i++) {
		if (!load(go, record->index[i]))
			return false;
		if (lock_holder(go, level) != go->mark)
			continue;
		if (!may_leave(go))
			return false;
		if (!level)
			go->view.value = record->new[record->position[i]];
		else if (!record->blocker.oid && !WARN_ON_ONCE(go->marks->child[level - 1]))
			go->marks->child[level - 1] = go->mark;
		go->marks->lock[level] = WF_UNLOCKED;
		unmark(go);
		if (!store(go))
			return false;
	}
	if (record->blocker.oid)
		give_up(record);
	else if (level)
		record->now = (struct wf_blocker){ record->now.oid, level - 1, WF_PHASE_MARK };
	else
		record->now.phase = WF_PHASE_DONE;
	return true;
}

/* The recursion begins at the level that has only the lowest word. */
static bool wait(struct go *go)
{
	struct wf_record *record = go->record, *other = &go->desk->other;
	u64 oid = record->blocker.oid;

	if (wf_record_load(go->multi, wf_oid_owner(oid), oid, other, &go->other_link) &&
	    wf_record_is_at(other, &record->blocker)) {
		*go->blocker = record->blocker;
		return false;
	}
	record->blocker.oid = 0;
	record->now = (struct wf_blocker){ record->now.oid, record->k - 1, WF_PHASE_MARK };
	return true;
}

/* Returns whether the phase is over, and the copy of the record is as it should then be. */
static bool do_phase(struct go *go)
{
	switch (go->record->now.phase) {
	case WF_PHASE_WAIT:
		return wait(go);
	case WF_PHASE_MARK:
		return mark_parent(go);
	case WF_PHASE_RETREAT:
		return retreat(go);
	case WF_PHASE_DECIDE:
		return decide(go);
	case WF_PHASE_LOCK:
		return lock(go);
	default:
		return release(go);
	}
}

/* Try to end the phase of the record on the desk of @me, or else set @blocker, or lose a race. */
void wf_record_step(struct wf_multi *multi, unsigned int me, struct wf_blocker *blocker)
{
	struct wf_multi_desk *desk = wf_multi_desk_of(multi, me);
	struct wf_record *record = &desk->record;
	unsigned int level = record->now.level, owner = wf_oid_owner(record->now.oid);
	struct go go = {
		multi, me, desk, record, blocker, owner + 1, level, record->k - 1 - level,
		&desk->marks
	};

	if (do_phase(&go))
		wf_wide_store(&multi->records, owner * WF_SPACING, desk->link, me, (u64 *)record,
			      WF_WORDS_OF(*record));
}
