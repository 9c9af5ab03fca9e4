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
	u64 oid;
	unsigned int level;
	unsigned int high;		/* the level's last in the record's indices */
	struct wf_cell_level *here;		/* that level of the loaded cell */
	unsigned int index;		/* of that cell's word */
	struct wf_multi_view view;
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

/* Whether @blocker is still one.  If so, the desk's other record is its. */
static bool stands(struct go *go, struct wf_blocker blocker)
{
	struct wf_record *other = &go->desk->other;
	u64 link;

	return wf_record_load(go->multi, wf_oid_owner(blocker.oid), blocker.oid, other, &link) &&
	       wf_record_is_at(other, &blocker);
}

static bool blocked_by(struct go *go, u64 oid, unsigned int level, enum wf_phase phase)
{
	*go->blocker = (struct wf_blocker){ oid, level, phase };
	return false;
}

static bool word_is_unchanged(const struct go *go)
{
	return wf_tag_valid(&go->multi->word[go->index].tag, go->view.link);
}

/* Load-link word @index.  False if it, or the record, has changed meanwhile. */
static bool load(struct go *go, unsigned int index)
{
	struct wf_multi_desk *desk = go->desk;

	go->index = index;
	wf_word_view(go->multi, index, false, &go->view);
	memset(desk->levels, 0, sizeof(desk->levels));
	wf_words_get((u64 *)desk->levels, go->multi->cells[go->view.cell].levels,
		     go->view.depth * WF_LEVEL_WORDS);

	return word_is_unchanged(go) &&
	       wf_tag_link(&go->multi->records.tag[wf_oid_owner(go->oid) * WF_SPACING]) ==
	       desk->link;
}

static bool store(struct go *go)
{
	const struct wf_cell_level *levels = go->desk->levels;
	unsigned int *depth = &go->view.depth;

	for (*depth = WF_MULTI_MAX; *depth; --*depth)
		if (levels[*depth - 1].parent || levels[*depth - 1].child)
			break;
	return wf_word_to_cell(go->multi, go->desk, go->index, &go->view, levels);
}

static u64 lock_holder(const struct wf_cell_level *level)
{
	if (level->lock == WF_UNLOCKED)
		return 0;
	return level->lock == WF_LOCKED_BY_PARENT ? level->parent : level->child;
}

/* Make the parent marker a root, with ancestors made up so that each differs from the last. */
static void seal_as_root(struct wf_cell_level *level)
{
	unsigned int i;

	level->sealed = true;
	for (i = 0; i < WF_ANCESTORS; i++)
		level->ancestors[i] = wf_oid_owner(level->parent) ^ (~i & 1);
}

/* The filter's second half.  The level below has marked our lower words. */
static bool mark_parent(struct go *go)
{
	struct wf_cell_level *here = go->here;

	if (!load(go, go->record->index[go->high]))
		return false;
	if (!here->parent) {
		/* One that has locked the child field has perhaps found it vacant already. */
		if (!here->child && go->level + 1 < WF_MULTI_MAX && here[1].lock)
			return blocked_by(go, lock_holder(&here[1]), go->level + 1,
					  WF_PHASE_RELEASE);
		here->parent = go->oid;
		if (!here->child)
			seal_as_root(here);
		if (!store(go))
			return false;
	}
	if (here->parent == go->oid) {
		go->record->now.phase = go->high ? WF_PHASE_DECIDE : WF_PHASE_LOCK;
		return true;
	}

	/* Give way only to one that is through the filter, or two could do so for ever. */
	if (stands(go, (struct wf_blocker){ here->parent, go->level, WF_PHASE_RETREAT }))
		return blocked_by(go, here->parent, go->level, WF_PHASE_RETREAT);
	go->record->blocker = (struct wf_blocker){ here->parent, go->level, WF_PHASE_RELEASE };
	go->record->now.phase = WF_PHASE_RETREAT;
	return word_is_unchanged(go);
}

/* Read the ids on the way to the root.  Once they are through the filter, those never change. */
static bool decide(struct go *go)
{
	const struct wf_record *node = go->record;
	u16 *ancestors = go->record->ancestors;
	struct wf_cell_level *here = go->here;
	unsigned int found;

	for (found = 0; found < WF_ANCESTORS; found++) {
		if (!load(go, node->index[node->k - 1 - go->level]) ||
		    here->parent != node->now.oid)
			return false;
		if (here->sealed)
			break;
		if (!stands(go, (struct wf_blocker){ here->child, go->level, WF_PHASE_RELEASE }))
			return false;
		node = &go->desk->other;
		if (node->now.level > go->level || node->now.phase <= WF_PHASE_RETREAT)
			return blocked_by(go, here->child, go->level, WF_PHASE_RETREAT);
		ancestors[found] = wf_oid_owner(here->child);
	}
	memcpy(&ancestors[found], here->ancestors, (WF_ANCESTORS - found) * sizeof(*ancestors));
	go->record->now.phase = WF_PHASE_LOCK;
	return true;
}

static bool locks_high_first(const struct go *go)
{
	unsigned int parents;

	return go->high &&
	       wf_forest_colours(wf_oid_owner(go->oid), go->record->ancestors, &parents) < parents;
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
static void look_above(struct go *go)
{
	const struct wf_cell_level *above = go->here - 1;

	if (above->child || above->sealed)
		go->record->blocker = (struct wf_blocker){
			above->child ?: above->parent, go->level - 1, WF_PHASE_RELEASE
		};
}

/* Lock the words, and work out what becomes of them. */
static bool lock(struct go *go)
{
	unsigned int count = go->high + 1, first = locks_high_first(go) ? go->high : 0, n;
	struct wf_record *record = go->record;
	u64 *old = go->desk->seen;

	for (n = 0; n < count; n++) {
		unsigned int i = (first + n) % count;

		if (!load(go, record->index[i]))
			return false;
		if (go->here->lock == WF_UNLOCKED) {
			go->here->lock = i == go->high ? WF_LOCKED_BY_PARENT : WF_LOCKED_BY_CHILD;
			if (!store(go))
				return false;
		}
		if (lock_holder(go->here) != go->oid)
			return blocked_by(go, lock_holder(go->here), go->level, WF_PHASE_RELEASE);
		old[record->position[i]] = go->view.value;
		if (go->level)
			look_above(go);
	}
	if (!go->level)
		execute(go, old);
	record->now.phase = WF_PHASE_RELEASE;
	return true;
}

/* Take our mark off the loaded cell.  Descendants that we had go on seeing the same ancestors. */
static void unmark(struct go *go)
{
	struct wf_cell_level *here = go->here;

	if (here->parent == go->oid) {
		here->parent = 0;
		here->sealed = false;
	} else if (here->child == go->oid) {
		here->child = 0;
		if (!here->parent)
			return;
		if (go->record->now.phase == WF_PHASE_RETREAT) {
			seal_as_root(here);
			return;
		}
		here->sealed = true;
		here->ancestors[0] = wf_oid_owner(go->oid);
		memcpy(&here->ancestors[1], go->record->ancestors,
		       (WF_ANCESTORS - 1) * sizeof(*here->ancestors));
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
		if (i < go->high && go->here->child != go->oid)
			continue;
		unmark(go);
		if (!store(go))
			return false;
	}
	give_up(go->record);
	return true;
}

/* The highest word comes last, so a descendant finds either our mark there or our string. */
static bool release(struct go *go)
{
	struct wf_record *record = go->record;
	unsigned int i;

	for (i = 0; i <= go->high; i++) {
		if (!load(go, record->index[i]))
			return false;
		if (lock_holder(go->here) != go->oid)
			continue;
		if (!go->level)
			go->view.value = record->new[record->position[i]];
		else if (!record->blocker.oid && !WARN_ON_ONCE(go->here[-1].sealed))
			go->here[-1].child = go->oid;
		go->here->lock = WF_UNLOCKED;
		unmark(go);
		if (!store(go))
			return false;
	}
	if (record->blocker.oid)
		give_up(record);
	else if (go->level)
		record->now = (struct wf_blocker){ go->oid, go->level - 1, WF_PHASE_MARK };
	else
		record->now.phase = WF_PHASE_DONE;
	return true;
}

/* The recursion begins at the level that has only the lowest word. */
static bool wait(struct go *go)
{
	struct wf_record *record = go->record;

	if (stands(go, record->blocker)) {
		*go->blocker = record->blocker;
		return false;
	}
	record->blocker.oid = 0;
	record->now = (struct wf_blocker){ go->oid, record->k - 1, WF_PHASE_MARK };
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
	unsigned int level = record->now.level;
	struct go go = {
		multi, me, desk, record, blocker, record->now.oid, level, record->k - 1 - level,
		&desk->levels[level]
	};

	if (do_phase(&go))
		wf_wide_store(&multi->records, wf_oid_owner(go.oid) * WF_SPACING, desk->link, me,
			      (u64 *)record, WF_WORDS_OF(*record));
}
