// SPDX-License-Identifier: GPL-2.0
/* The public splitter.  The algorithm is in split_ring.c. */
#include <linux/export.h>
#include <linux/slab.h>

#include "split_ring.h"

struct wf_splitter {
	struct wf_split_rings one;
	bool *holds;	/* for each id; private */
};

static void *layout(struct wf_arena *arena, unsigned int ids)
{
	struct wf_splitter plan, *self = wf_carve(arena, 1, sizeof(plan));

	plan.one = wf_split_rings_layout(arena, 1, ids);
	plan.holds = wf_carve(arena, ids, sizeof(*plan.holds));
	return wf_layout_end(self, &plan, sizeof(plan));
}

/**
 * wf_splitter_footprint() - the memory that wf_splitter_create() takes
 * @ids: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_splitter_footprint(unsigned int ids)
{
	return wf_ids_footprint(layout, ids, WF_IDS_MAX);
}
EXPORT_SYMBOL_GPL(wf_splitter_footprint);

/**
 * wf_splitter_create() - create a splitter that nobody has
 * @ids: how many may use it
 * @gfp: allocation flags, which must allow blocking
 *
 * Context: May sleep.
 * Return: The object, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_splitter *wf_splitter_create(unsigned int ids, gfp_t gfp)
{
	return wf_ids_create(layout, ids, wf_splitter_footprint(ids), gfp);
}
EXPORT_SYMBOL_GPL(wf_splitter_create);

/**
 * wf_splitter_destroy() - free an object that nobody is using
 * @object: the object, or NULL or an ERR_PTR()
 *
 * Context: May sleep.
 */
void wf_splitter_destroy(struct wf_splitter *object)
{
	if (!IS_ERR(object))
		kvfree(object);
}
EXPORT_SYMBOL_GPL(wf_splitter_destroy);

/**
 * wf_splitter_acquire() - try for a splitter
 * @object: the object
 * @id: the caller
 *
 * Context: Any.
 * Return: An &enum wf_split, -EEXIST if @id has it, or -EINVAL if @id is out of range.
 */
int wf_splitter_acquire(struct wf_splitter *object, unsigned int id)
{
	enum wf_split split;

	if (!wf_call_begins(id, object->one.ids))
		return -EINVAL;
	if (object->holds[id])
		return -EEXIST;
	split = wf_split_rings_acquire(&object->one, 0, id);
	object->holds[id] = split == WF_SPLIT_STOP;
	return split;
}
EXPORT_SYMBOL_GPL(wf_splitter_acquire);

/**
 * wf_splitter_release() - give a splitter up
 * @object: the object
 * @id: the caller
 *
 * Context: Any.
 * Return: 0, -ENOENT if @id does not have it, or -EINVAL if @id is out of range.
 */
int wf_splitter_release(struct wf_splitter *object, unsigned int id)
{
	if (!wf_call_begins(id, object->one.ids))
		return -EINVAL;
	if (!object->holds[id])
		return -ENOENT;
	object->holds[id] = false;
	wf_split_rings_release(&object->one, 0, id);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_splitter_release);
