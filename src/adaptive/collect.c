// SPDX-License-Identifier: GPL-2.0
/*
 * Collect: a register for each id, and an active set that says which are worth reading.
 *
 * After Stupp, "Long Lived and Adaptive Shared Memory Implementations",
 * algorithm 11.  A register must hold any value or none, so it is a view of up to one.
 */
#include <linux/export.h>
#include <linux/slab.h>
#include <waitfree/collect.h>

#include "bank.h"
#include "collect.h"
#include "gather.h"

struct wf_collect {
	unsigned int ids;
	struct wf_gather *set;
	struct wf_bank *registers;
	struct wf_views one;	/* private to each id */
	struct wf_views all;	/* private to each badge */
};

struct wf_collect *wf_collect_layout(struct wf_arena *arena, unsigned int ids, unsigned int badges)
{
	struct wf_collect plan = { ids }, *self = wf_carve(arena, 1, sizeof(plan));

	plan.set = wf_gather_layout(arena, ids, false);
	plan.registers = wf_bank_layout(arena, ids, badges, 1);
	plan.one = wf_views_layout(arena, ids, 1);
	plan.all = wf_views_layout(arena, badges, ids);
	return wf_layout_end(self, &plan, sizeof(plan));
}

void wf_collect_write(struct wf_collect *collect, unsigned int me, const u64 *value, u64 sequence)
{
	struct wf_view *one = wf_view_at(&collect->one, me);

	one->count = 0;
	if (value) {
		wf_view_put(one, (struct wf_item){ sequence << WF_ID_BITS | me, *value });
		wf_gather_join(collect->set, me);
	}
	wf_bank_write(collect->registers, me, one);
	if (!value)
		wf_gather_leave(collect->set, me);
}

void wf_collect_view(struct wf_collect *collect, struct wf_caller me, struct wf_view *view)
{
	const struct wf_view *members = wf_gather_view(collect->set, me.id);
	struct wf_view *one = wf_view_at(&collect->one, me.id);
	unsigned int i;

	view->count = 0;
	for (i = 0; i < members->count; i++) {
		wf_bank_read(collect->registers, me.badge, members->item[i].who, one);
		wf_view_append(view, one->item, one->count);
	}
}

static void *layout(struct wf_arena *arena, unsigned int ids)
{
	return wf_collect_layout(arena, ids, ids);
}

/**
 * wf_collect_footprint() - the memory that wf_collect_create() takes
 * @ids: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_collect_footprint(unsigned int ids)
{
	return wf_ids_footprint(layout, ids, WF_LADDER_IDS_MAX);
}
EXPORT_SYMBOL_GPL(wf_collect_footprint);

/**
 * wf_collect_create() - create a collect in which no id has a value
 * @ids: how many may use it
 * @gfp: allocation flags, which must allow blocking
 *
 * Context: May sleep.
 * Return: The object, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_collect *wf_collect_create(unsigned int ids, gfp_t gfp)
{
	return wf_ids_create(layout, ids, wf_collect_footprint(ids), gfp);
}
EXPORT_SYMBOL_GPL(wf_collect_create);

/**
 * wf_collect_destroy() - free an object that nobody is using
 * @object: the object, or NULL or an ERR_PTR()
 *
 * Context: May sleep.
 */
void wf_collect_destroy(struct wf_collect *object)
{
	if (!IS_ERR(object))
		kvfree(object);
}
EXPORT_SYMBOL_GPL(wf_collect_destroy);

/**
 * wf_collect_put() - set the caller's value
 * @object: the object
 * @id: the caller
 * @value: any value
 *
 * Context: Any.
 * Return: 0, or -EINVAL if @id is out of range.
 */
int wf_collect_put(struct wf_collect *object, unsigned int id, u64 value)
{
	if (!wf_call_begins(id, object->ids))
		return -EINVAL;
	wf_collect_write(object, id, &value, 0);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_collect_put);

/**
 * wf_collect_clear() - take away the caller's value, if it has one
 * @object: the object
 * @id: the caller
 *
 * Context: Any.
 * Return: 0, or -EINVAL if @id is out of range.
 */
int wf_collect_clear(struct wf_collect *object, unsigned int id)
{
	if (!wf_call_begins(id, object->ids))
		return -EINVAL;
	wf_collect_write(object, id, NULL, 0);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_collect_clear);

/**
 * wf_collect_read() - get every value
 * @object: the object
 * @id: the caller
 * @items: set to the view; it needs room for every id
 *
 * Context: Any.
 * Return: How many items there are, or -EINVAL if @id is out of range.
 */
int wf_collect_read(struct wf_collect *object, unsigned int id, struct wf_view_item *items)
{
	if (!wf_call_begins(id, object->ids))
		return -EINVAL;
	wf_collect_view(object, (struct wf_caller){ id, id }, wf_view_at(&object->all, id));
	return wf_view_export(wf_view_at(&object->all, id), items);
}
EXPORT_SYMBOL_GPL(wf_collect_read);
