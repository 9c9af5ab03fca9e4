// SPDX-License-Identifier: GPL-2.0
/*
 * A snapshot in O(k^4) steps among k callers, however many ids have values.
 *
 * After Stupp, "Long Lived and Adaptive Shared Memory Implementations",
 * algorithm 13.  A value is in a content-adaptive snapshot only during its put.  By
 * the end of that it is in a snapshot on the pile, and so in every later one.
 *
 * A large object has the badges of door.h, and those are the pile's throwers.
 */
#include <linux/export.h>
#include <linux/slab.h>
#include <waitfree/adaptive_snapshot.h>

#include "adaptive_snapshot.h"
#include "content_snapshot.h"
#include "pile.h"

struct wf_adaptive_snapshot {
	struct wf_door door;
	struct wf_content_snapshot *recent;
	struct wf_pile *pile;
	struct wf_views views;	/* private to each badge */
};

void *wf_full_layout(struct wf_arena *arena, unsigned int ids)
{
	struct wf_adaptive_snapshot plan, *self = wf_carve(arena, 1, sizeof(plan));

	plan.door = wf_door_layout(arena, ids, wf_sizes.snapshot);
	plan.recent = wf_content_layout(arena, ids);
	plan.pile = wf_pile_layout(arena, ids, plan.door.badges);
	plan.views = wf_views_layout(arena, plan.door.badges, ids);
	return wf_layout_end(self, &plan, sizeof(plan));
}

const struct wf_view *wf_full_view(struct wf_adaptive_snapshot *snap, struct wf_caller me)
{
	const struct wf_view *recent = wf_content_view(snap->recent, me);
	const struct wf_view *piled = wf_pile_pick(snap->pile, me.badge);
	struct wf_view *view = wf_view_at(&snap->views, me.badge);
	const struct wf_item *item;

	view->count = 0;
	wf_view_append(view, piled->item, piled->count);
	for (item = recent->item; item < recent->item + recent->count; item++)
		if (wf_item_puts(item) > wf_item_puts(wf_view_find(view, wf_id_in(item->who))))
			wf_view_put(view, *item);
	return view;
}

void wf_full_write(struct wf_adaptive_snapshot *snap, struct wf_caller me, u64 value)
{
	wf_content_write(snap->recent, me, &value);
	wf_pile_throw_in(snap->pile, me.badge, wf_full_view(snap, me));
	wf_content_write(snap->recent, me, NULL);
}

/**
 * wf_adaptive_snapshot_footprint() - the memory that wf_adaptive_snapshot_create() takes
 * @ids: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_adaptive_snapshot_footprint(unsigned int ids)
{
	return wf_ids_footprint(wf_full_layout, ids, WF_LADDER_IDS_MAX);
}
EXPORT_SYMBOL_GPL(wf_adaptive_snapshot_footprint);

/**
 * wf_adaptive_snapshot_create() - create a snapshot in which no id has a value
 * @ids: how many may use it
 * @gfp: allocation flags, which must allow blocking
 *
 * Context: May sleep.
 * Return: The object, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_adaptive_snapshot *wf_adaptive_snapshot_create(unsigned int ids, gfp_t gfp)
{
	return wf_ids_create(wf_full_layout, ids, wf_adaptive_snapshot_footprint(ids), gfp);
}
EXPORT_SYMBOL_GPL(wf_adaptive_snapshot_create);

/**
 * wf_adaptive_snapshot_destroy() - free an object that nobody is using
 * @object: the object, or NULL or an ERR_PTR()
 *
 * Context: May sleep.
 */
void wf_adaptive_snapshot_destroy(struct wf_adaptive_snapshot *object)
{
	if (!IS_ERR(object))
		kvfree(object);
}
EXPORT_SYMBOL_GPL(wf_adaptive_snapshot_destroy);

/**
 * wf_adaptive_snapshot_put() - set the caller's value
 * @object: the object
 * @id: the caller
 * @value: any value
 *
 * Context: Any.
 * Return: 0, -EBUSY if as many calls as it has room for are in progress, or -EINVAL if
 * @id is out of range.
 */
int wf_adaptive_snapshot_put(struct wf_adaptive_snapshot *object, unsigned int id, u64 value)
{
	int badge = wf_door_call_begins(&object->door, id);

	if (badge < 0)
		return badge;
	wf_full_write(object, (struct wf_caller){ id, badge }, value);
	wf_door_leave(&object->door, badge);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_adaptive_snapshot_put);

/**
 * wf_adaptive_snapshot_scan() - get every value as of one moment
 * @object: the object
 * @id: the caller
 * @items: set to the view; it needs room for every id
 *
 * Context: Any.
 * Return: How many items there are, -EBUSY if as many calls as it has room for are in
 * progress, or -EINVAL if @id is out of range.
 */
int wf_adaptive_snapshot_scan(struct wf_adaptive_snapshot *object, unsigned int id,
			      struct wf_view_item *items)
{
	int count, badge = wf_door_call_begins(&object->door, id);

	if (badge < 0)
		return badge;
	count = wf_view_export(wf_full_view(object, (struct wf_caller){ id, badge }), items);
	wf_door_leave(&object->door, badge);
	return count;
}
EXPORT_SYMBOL_GPL(wf_adaptive_snapshot_scan);
