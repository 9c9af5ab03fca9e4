// SPDX-License-Identifier: GPL-2.0
/*
 * Gather: a read in O(k) steps and a put in O(k^3), among k ids that have values or call.
 *
 * After Stupp, "Long Lived and Adaptive Shared Memory Implementations",
 * algorithm 8, on the frame of ladder.c.  An id keeps its slot for as long as it has
 * a value, so for a put or a clear k counts from when it got one.  The thesis's A[t] is
 * a pair.  Here it is the id alone, and each id has a word for its value, which can
 * only be as new or newer.
 */
#include <linux/export.h>
#include <linux/slab.h>
#include <waitfree/gather.h>

#include "ladder.h"
#include "layers.h"

struct wf_gather {
	struct wf_ladder ladder;
	atomic64_t *value;	/* NULL in an active set */
	unsigned int *slot;	/* of each id, plus 1, or 0; private */
};

/* Line 19. */
static void add_slot(struct wf_ladder *ladder, unsigned int me, unsigned int slot,
		     struct wf_view *view)
{
	struct wf_gather *gather = container_of(ladder, struct wf_gather, ladder);
	unsigned int id = wf_load32(&ladder->occupant[slot]);
	struct wf_item item = { id - 1 };

	if (!id || wf_view_find(view, item.who))
		return;
	if (gather->value)
		item.value = wf_load(&gather->value[item.who]);
	wf_view_put(view, item);
}

struct wf_gather *wf_gather_layout(struct wf_block *block, unsigned int ids, bool values)
{
	struct wf_gather plan = { .ladder.add_slot = add_slot };
	struct wf_gather *self = wf_carve(block, 1, sizeof(plan));

	wf_ladder_layout(&plan.ladder, block, ids, 1, values);
	if (values)
		plan.value = wf_carve(block, ids, sizeof(*plan.value));
	plan.slot = wf_carve(block, ids, sizeof(*plan.slot));
	return wf_place(self, &plan, sizeof(plan));
}

void wf_gather_write(struct wf_gather *gather, unsigned int me, const u64 *value)
{
	struct wf_ladder *ladder = &gather->ladder;
	unsigned int slot = gather->slot[me];

	/* Nothing to clear, or a member of a set that joins again. */
	if (value ? slot && !gather->value : !slot)
		return;
	slot = slot ? slot - 1 : wf_ladder_take_slot(ladder, me);
	gather->slot[me] = value ? slot + 1 : 0;
	if (value && gather->value)
		wf_store(&gather->value[me], *value);
	wf_store32(&ladder->occupant[slot], value ? me + 1 : 0);
	wf_ladder_bubble_up(ladder, me, slot);
	if (!value)
		wf_ladder_give_slot(ladder, me);
}

const struct wf_view *wf_gather_view(struct wf_gather *gather, unsigned int me)
{
	return wf_ladder_gather(&gather->ladder, me, 0);
}

static void *layout(struct wf_block *block, unsigned int ids)
{
	return wf_gather_layout(block, ids, true);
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
	return wf_ids_footprint(layout, ids, WF_SET_IDS_MAX);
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
