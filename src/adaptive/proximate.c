// SPDX-License-Identifier: GPL-2.0
/*
 * A put, and a snapshot that has at most one later put by each other id.
 *
 * After Stupp, "Long Lived and Adaptive Shared Memory Implementations",
 * algorithm 15.  A caller suggests its scan to every call in progress that the scan
 * has seen, unless that call has had a suggestion, and takes the earliest made to it.
 *
 * Lines 7 and 8 are swapped.  As printed, a caller can find its flag set before any
 * suggestion is there.
 *
 * Two snapshots with one sum are equal.  So each is kept once, under its sum, and
 * all who write it there write the same words.  A suggestion is then just a sum.
 *
 * Suggesters are the badges of door.h.  A badge sets a call's flag before it is given up, so
 * it suggests to that call only once.
 */
#include <linux/minmax.h>

#include "adaptive_snapshot.h"
#include "gather.h"
#include "proximate.h"
#include "roster.h"

struct wf_proximate {
	struct wf_door door;		/* a copy of the owner's */
	unsigned int capacity;
	struct wf_gather *active;	/* of badges */
	struct wf_adaptive_snapshot *snapshot;
	struct wf_rosters suggestions;	/* these two for each call of each id */
	atomic_t *suggested;
	atomic64_t *archive;		/* for each sum, a count and the items */
};

struct wf_proximate *wf_proximate_layout(struct wf_arena *arena, const struct wf_door *door,
					 unsigned int capacity)
{
	struct wf_proximate plan = { *door, capacity }, *self = wf_carve(arena, 1, sizeof(plan));
	unsigned int ids = door->ids, calls = ids * capacity;

	plan.active = wf_gather_layout(arena, door->badges, false);
	plan.snapshot = wf_full_layout(arena, ids);
	plan.suggestions = wf_rosters_layout(arena, calls, door->badges);
	plan.suggested = wf_carve(arena, calls, sizeof(*plan.suggested));
	plan.archive = wf_carve(arena, calls + 1, (1 + 2 * ids) * sizeof(*plan.archive));
	return wf_layout_end(self, &plan, sizeof(plan));
}

static atomic64_t *archived(const struct wf_proximate *snap, unsigned int sum)
{
	return snap->archive + (size_t)sum * (1 + 2 * snap->door.ids);
}

static unsigned int archive(struct wf_proximate *snap, const struct wf_view *view)
{
	unsigned int sum = wf_view_sum(view);
	atomic64_t *words = archived(snap, sum);

	wf_items_store(&words[1], view);
	wf_reg_store(&words[0], view->count);
	return sum;
}

void wf_proximate_view(const struct wf_proximate *snap, unsigned int sum, struct wf_view *view)
{
	const atomic64_t *words = archived(snap, sum);

	wf_items_load(view, &words[1], wf_reg_load(&words[0]));
}

/* The number of the call that put @item. */
static unsigned int call_of(const struct wf_proximate *snap, const struct wf_item *item)
{
	return wf_id_in(item->who) * snap->capacity + wf_item_puts(item) - 1;
}

/* Lines 6 to 8. */
static void suggest(struct wf_proximate *snap, unsigned int me, unsigned int call, unsigned int sum)
{
	if (wf_reg_load32(&snap->suggested[call]))
		return;
	wf_reg_store(wf_roster_word(&snap->suggestions, call, me), sum);
	wf_roster_join(&snap->suggestions, call, me);
	wf_reg_store32(&snap->suggested[call], true);
}

static noinline_for_stack unsigned int earliest_suggestion(const struct wf_proximate *snap,
							   unsigned int call)
{
	struct wf_set suggesters = wf_roster_list(&snap->suggestions, call);
	unsigned int sum = UINT_MAX;
	int id;

	while ((id = wf_set_take(&suggesters)) >= 0) {
		unsigned int theirs = wf_reg_load(wf_roster_word(&snap->suggestions, call, id));

		sum = min(sum, theirs);
	}
	return sum;
}

unsigned int wf_proximate_upscan(struct wf_proximate *snap, struct wf_caller me, u64 value)
{
	const struct wf_view *view, *active;
	unsigned int i, sum;

	wf_gather_join(snap->active, me.badge);
	wf_full_write(snap->snapshot, me, value);
	view = wf_full_view(snap->snapshot, me);
	sum = archive(snap, view);

	active = wf_gather_view(snap->active, me.badge);
	for (i = 0; i < active->count; i++) {
		unsigned int id = wf_door_id(&snap->door, active->item[i].who);
		const struct wf_item *item = wf_view_find(view, id);

		if (item)
			suggest(snap, me.badge, call_of(snap, item), sum);
	}

	sum = earliest_suggestion(snap, call_of(snap, wf_view_find(view, me.id)));
	wf_gather_leave(snap->active, me.badge);
	return sum;
}
