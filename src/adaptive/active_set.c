// SPDX-License-Identifier: GPL-2.0
/*
 * The active set: a gather that has no values.
 *
 * After Stupp, "Long Lived and Adaptive Shared Memory Implementations",
 * algorithm 9.
 */
#include <linux/export.h>
#include <linux/slab.h>
#include <waitfree/active_set.h>

#include "gather.h"
#include "sizes.h"

struct wf_active_set {
	unsigned int ids;
	struct wf_gather *gather;
};

static void *layout(struct wf_arena *arena, unsigned int ids)
{
	struct wf_active_set plan = { ids }, *self = wf_carve(arena, 1, sizeof(plan));

	plan.gather = wf_gather_layout(arena, ids, false);
	return wf_layout_end(self, &plan, sizeof(plan));
}

/**
 * wf_active_set_footprint() - the memory that wf_active_set_create() takes
 * @ids: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_active_set_footprint(unsigned int ids)
{
	return wf_ids_footprint(layout, ids, WF_LADDER_IDS_MAX);
}
EXPORT_SYMBOL_GPL(wf_active_set_footprint);

/**
 * wf_active_set_create() - create an empty active set
 * @ids: how many may use it
 * @gfp: allocation flags, which must allow blocking
 *
 * Context: May sleep.
 * Return: The object, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_active_set *wf_active_set_create(unsigned int ids, gfp_t gfp)
{
	return wf_ids_create(layout, ids, wf_active_set_footprint(ids), gfp);
}
EXPORT_SYMBOL_GPL(wf_active_set_create);

/**
 * wf_active_set_destroy() - free an object that nobody is using
 * @object: the object, or NULL or an ERR_PTR()
 *
 * Context: May sleep.
 */
void wf_active_set_destroy(struct wf_active_set *object)
{
	if (!IS_ERR(object))
		kvfree(object);
}
EXPORT_SYMBOL_GPL(wf_active_set_destroy);

/**
 * wf_active_set_join() - be in the set, whether or not the caller was
 * @object: the object
 * @id: the caller
 *
 * Context: Any.
 * Return: 0, or -EINVAL if @id is out of range.
 */
int wf_active_set_join(struct wf_active_set *object, unsigned int id)
{
	if (!wf_call_begins(id, object->ids))
		return -EINVAL;
	wf_gather_join(object->gather, id);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_active_set_join);

/**
 * wf_active_set_leave() - be out of the set, whether or not the caller was
 * @object: the object
 * @id: the caller
 *
 * Context: Any.
 * Return: 0, or -EINVAL if @id is out of range.
 */
int wf_active_set_leave(struct wf_active_set *object, unsigned int id)
{
	if (!wf_call_begins(id, object->ids))
		return -EINVAL;
	wf_gather_leave(object->gather, id);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_active_set_leave);

/**
 * wf_active_set_get() - list the members
 * @object: the object
 * @id: the caller
 * @members: set to their ids, in order; it needs room for every id
 *
 * Context: Any.
 * Return: How many there are, or -EINVAL if @id is out of range.
 */
int wf_active_set_get(struct wf_active_set *object, unsigned int id, unsigned int *members)
{
	const struct wf_view *view;
	unsigned int i;

	if (!wf_call_begins(id, object->ids))
		return -EINVAL;
	view = wf_gather_view(object->gather, id);
	for (i = 0; i < view->count; i++)
		members[i] = view->item[i].who;
	return view->count;
}
EXPORT_SYMBOL_GPL(wf_active_set_get);
