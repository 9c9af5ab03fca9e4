// SPDX-License-Identifier: GPL-2.0
/*
 * Renaming, of each kind.
 *
 * After Stupp, "Long Lived and Adaptive Shared Memory Implementations".
 * Algorithm 3 is a row of splitters, where a caller that is sent down starts again.
 * Algorithm 4 is a square of them.  The sieves are in sieve.c.  Names count from 0.
 *
 * The square and the sieves take memory that grows as N^3, so large ones are for fewer
 * callers than ids.  The square is cut short, and refuses whoever walks off it.  A single
 * sieve is too large for that, so the sieves are for the badges of door.h.
 */
#include <linux/bug.h>
#include <linux/export.h>
#include <linux/minmax.h>
#include <linux/slab.h>
#include <waitfree/rename.h>

#include "door.h"
#include "sieve.h"
#include "split_ring.h"

struct wf_rename {
	enum wf_rename_kind kind;
	unsigned int ids;
	unsigned int side;		/* splitters in the row, or along the square */
	struct wf_split_rings splitters;	/* numbered as their names */
	struct wf_door door;
	struct wf_sieves *sieves;
	unsigned int *held;		/* each id's splitter or badge plus 1, or 0; private */
};

/* Among so many callers, nobody gets past this many splitters. */
static unsigned int side_for(unsigned int callers)
{
	return 2 * callers - 1;
}

static int walk_row(struct wf_rename *object, unsigned int me)
{
	unsigned int i = 0;

	while (!WARN_ON_ONCE(i == object->side)) {
		enum wf_split split = wf_split_rings_acquire(&object->splitters, i, me);

		if (split == WF_SPLIT_STOP)
			return i;
		i = split == WF_SPLIT_DOWN ? 0 : i + 1;
	}
	return -ENOSPC;
}

static int walk_square(struct wf_rename *object, unsigned int me)
{
	unsigned int row = 0, column = 0, shell = 0;

	for (; shell < object->side; shell = max(row, column)) {
		unsigned int name = shell * shell + shell + row - column;
		enum wf_split split = wf_split_rings_acquire(&object->splitters, name, me);

		if (split == WF_SPLIT_STOP)
			return name;
		row += split == WF_SPLIT_DOWN;
		column += split == WF_SPLIT_RIGHT;
	}
	WARN_ON_ONCE(object->side == side_for(object->ids));
	return -EBUSY;
}

static int sift(struct wf_rename *object, unsigned int me)
{
	int badge = wf_door_enter(&object->door, me);

	if (badge < 0)
		return badge;
	object->held[me] = badge + 1;
	return wf_sieves_acquire(object->sieves, badge);
}

static struct wf_rename *layout(struct wf_arena *arena, enum wf_rename_kind kind, unsigned int ids)
{
	struct wf_rename plan = { kind, ids }, *self = wf_carve(arena, 1, sizeof(plan));

	plan.held = wf_carve(arena, ids, sizeof(*plan.held));
	if (kind == WF_RENAME_SIEVE) {
		plan.door = wf_door_layout(arena, ids, wf_sizes.sieve);
		plan.sieves = wf_sieves_layout(arena, plan.door.badges, plan.door.badges);
	} else if (kind == WF_RENAME_GRID) {
		plan.side = side_for(wf_badges(ids, wf_sizes.grid));
		plan.splitters = wf_split_rings_layout(arena, plan.side * plan.side, ids);
	} else {
		plan.side = side_for(ids);
		plan.splitters = wf_split_rings_layout(arena, plan.side, ids);
	}
	return wf_layout_end(self, &plan, sizeof(plan));
}

/**
 * wf_rename_footprint() - the memory that wf_rename_create() takes
 * @kind: as for that call
 * @ids: likewise
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_rename_footprint(enum wf_rename_kind kind, unsigned int ids)
{
	struct wf_arena arena = {};
	int err = wf_ids_check(ids, WF_IDS_MAX);

	if ((unsigned int)kind > WF_RENAME_SIEVE)
		return -EINVAL;
	if (err)
		return err;
	layout(&arena, kind, ids);
	return wf_footprint(arena.size);
}
EXPORT_SYMBOL_GPL(wf_rename_footprint);

/**
 * wf_rename_create() - create a set of names, none of them held
 * @kind: how they are found
 * @ids: how many may use it
 * @gfp: allocation flags, which must allow blocking
 *
 * Context: May sleep.
 * Return: The object, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_rename *wf_rename_create(enum wf_rename_kind kind, unsigned int ids, gfp_t gfp)
{
	struct wf_arena arena = { wf_alloc(wf_rename_footprint(kind, ids), gfp) };

	return IS_ERR(arena.base) ? arena.base : layout(&arena, kind, ids);
}
EXPORT_SYMBOL_GPL(wf_rename_create);

/**
 * wf_rename_destroy() - free an object that nobody is using
 * @object: the object, or NULL or an ERR_PTR()
 *
 * Context: May sleep.
 */
void wf_rename_destroy(struct wf_rename *object)
{
	if (!IS_ERR(object))
		kvfree(object);
}
EXPORT_SYMBOL_GPL(wf_rename_destroy);

/**
 * wf_rename_acquire() - get a name that no other id has
 * @object: the object
 * @id: the caller
 *
 * Context: Any.
 * Return: The name, -EEXIST if @id has one, -EBUSY if more ids were active than it has
 * room for, or -EINVAL if @id is out of range.
 */
int wf_rename_acquire(struct wf_rename *object, unsigned int id)
{
	int name;

	if (!wf_call_begins(id, object->ids))
		return -EINVAL;
	if (object->held[id])
		return -EEXIST;
	if (object->kind == WF_RENAME_SIEVE)
		return sift(object, id);
	name = object->kind == WF_RENAME_GRID ? walk_square(object, id) : walk_row(object, id);
	object->held[id] = max(name + 1, 0);
	return name;
}
EXPORT_SYMBOL_GPL(wf_rename_acquire);

/**
 * wf_rename_release() - give a name back
 * @object: the object
 * @id: the caller
 *
 * Context: Any.
 * Return: 0, -ENOENT if @id has none, or -EINVAL if @id is out of range.
 */
int wf_rename_release(struct wf_rename *object, unsigned int id)
{
	if (!wf_call_begins(id, object->ids))
		return -EINVAL;
	if (!object->held[id])
		return -ENOENT;
	if (object->kind == WF_RENAME_SIEVE) {
		wf_sieves_release(object->sieves, object->held[id] - 1);
		wf_door_leave(&object->door, object->held[id] - 1);
	} else {
		wf_split_rings_release(&object->splitters, object->held[id] - 1, id);
	}
	object->held[id] = 0;
	return 0;
}
EXPORT_SYMBOL_GPL(wf_rename_release);
