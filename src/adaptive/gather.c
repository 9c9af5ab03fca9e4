// SPDX-License-Identifier: GPL-2.0
/*
 * Gather: a read in O(k) steps for each group in use and a put in O(k^3), among k ids
 * that have values or call.
 *
 * After Stupp, "Long Lived and Adaptive Shared Memory Implementations",
 * algorithm 8, on the frame of ladder.c.  An id keeps its slot for as long as it has
 * a value, so for a put or a clear k counts from when it got one.
 *
 * The thesis bubbles up ids with their values, in N^2 registers of N pairs.  To save that
 * memory a set of ids here is a bit for each, and each id has a word for its value, which
 * can only be as new or newer.  So a put by an id that has a value need not bubble up.
 */
#include <linux/bitops.h>
#include <linux/export.h>
#include <linux/slab.h>
#include <waitfree/gather.h>

#include "gather.h"
#include "ladder.h"

struct wf_gather {
	struct wf_ladder ladder;
	atomic64_t *value;	/* NULL in an active set */
	/* Private to each id. */
	unsigned int *slot;	/* plus 1, or 0 */
	struct wf_views views;
};

struct wf_gather *wf_gather_layout(struct wf_arena *arena, unsigned int ids, bool values)
{
	struct wf_gather plan = {}, *self = wf_carve(arena, 1, sizeof(plan));

	plan.ladder = wf_ladder_layout(arena, ids, WF_UNION);
	if (values)
		plan.value = wf_carve(arena, ids, sizeof(*plan.value));
	plan.slot = wf_carve(arena, ids, sizeof(*plan.slot));
	plan.views = wf_views_layout(arena, ids, ids);
	return wf_layout_end(self, &plan, sizeof(plan));
}

void wf_gather_write(struct wf_gather *gather, unsigned int me, const u64 *value)
{
	const struct wf_ladder *ladder = &gather->ladder;
	unsigned int slot = gather->slot[me];

	if (value && gather->value)
		wf_reg_store(&gather->value[me], *value);
	if (!value == !slot)
		return;
	slot = value ? wf_ladder_take_slot(ladder, me) : slot - 1;
	gather->slot[me] = value ? slot + 1 : 0;
	wf_reg_store(wf_ladder_word(ladder, me, slot), value ? BIT_ULL(me % ladder->width) : 0);
	wf_ladder_bubble_up(ladder, me, slot);
	if (!value)
		wf_ladder_give_slot(ladder, me);
}

const struct wf_view *wf_gather_view(struct wf_gather *gather, unsigned int me)
{
	const struct wf_ladder *ladder = &gather->ladder;
	u64 members, groups = ladder->groups > 1 ? wf_ladder_gather_top(ladder, me) : 1;
	struct wf_view *view = wf_view_at(&gather->views, me);

	for (view->count = 0; groups; groups &= groups - 1) {
		unsigned int group = __ffs64(groups);

		for (members = wf_ladder_gather(ladder, me, group); members;
		     members &= members - 1) {
			unsigned int id = group * ladder->width + __ffs64(members);
			u64 value = gather->value ? wf_reg_load(&gather->value[id]) : 0;

			view->item[view->count++] = (struct wf_item){ id, value };
		}
	}
	return view;
}

static void *layout(struct wf_arena *arena, unsigned int ids)
{
	return wf_gather_layout(arena, ids, true);
}

/**
 * wf_gather_footprint() - the memory that wf_gather_create() takes
 * @ids: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_gather_footprint(unsigned int ids)
{
	return wf_ids_footprint(layout, ids, WF_LADDER_IDS_MAX);
}
EXPORT_SYMBOL_GPL(wf_gather_footprint);

/**
 * wf_gather_create() - create a gather in which no id has a value
 * @ids: how many may use it
 * @gfp: allocation flags, which must allow blocking
 *
 * Context: May sleep.
 * Return: The object, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_gather *wf_gather_create(unsigned int ids, gfp_t gfp)
{
	return wf_ids_create(layout, ids, wf_gather_footprint(ids), gfp);
}
EXPORT_SYMBOL_GPL(wf_gather_create);

/**
 * wf_gather_destroy() - free an object that nobody is using
 * @object: the object, or NULL or an ERR_PTR()
 *
 * Context: May sleep.
 */
void wf_gather_destroy(struct wf_gather *object)
{
	if (!IS_ERR(object))
		kvfree(object);
}
EXPORT_SYMBOL_GPL(wf_gather_destroy);

/**
 * wf_gather_put() - set the caller's value
 * @object: the object
 * @id: the caller
 * @value: any value
 *
 * Context: Any.
 * Return: 0, or -EINVAL if @id is out of range.
 */
int wf_gather_put(struct wf_gather *object, unsigned int id, u64 value)
{
	if (!wf_call_begins(id, object->ladder.ids))
		return -EINVAL;
	wf_gather_write(object, id, &value);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_gather_put);

/**
 * wf_gather_clear() - take away the caller's value, if it has one
 * @object: the object
 * @id: the caller
 *
 * Context: Any.
 * Return: 0, or -EINVAL if @id is out of range.
 */
int wf_gather_clear(struct wf_gather *object, unsigned int id)
{
	if (!wf_call_begins(id, object->ladder.ids))
		return -EINVAL;
	wf_gather_write(object, id, NULL);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_gather_clear);

/**
 * wf_gather_read() - get every value
 * @object: the object
 * @id: the caller
 * @items: set to the view; it needs room for every id
 *
 * Context: Any.
 * Return: How many items there are, or -EINVAL if @id is out of range.
 */
int wf_gather_read(struct wf_gather *object, unsigned int id, struct wf_view_item *items)
{
	if (!wf_call_begins(id, object->ladder.ids))
		return -EINVAL;
	return wf_view_export(wf_gather_view(object, id), items);
}
EXPORT_SYMBOL_GPL(wf_gather_read);
