// SPDX-License-Identifier: GPL-2.0
/*
 * The immediate snapshot, in O(k^4) steps among k callers.
 *
 * After Stupp, "Long Lived and Adaptive Shared Memory Implementations",
 * algorithms 16 and 17.  A caller enters at the floor that the sum of its proximate
 * snapshot names, and goes down.  On each floor it takes part in a one-shot immediate
 * snapshot, until a floor's view lacks its put.  It returns that view, and the puts of
 * those whom it met there.  Floor 0 starts with the empty view.
 *
 * One collect serves a floor for both algorithms, and the flag of line 21 is in the
 * same word as the level.
 *
 * Floors and suggestions are never reused.  A slow caller may yet write to any that
 * were made during its call, and finding it would take a scan of all ids.  So each id
 * has a number of calls, after which the object must be reset.
 *
 * Those who meet on a floor are the badges of door.h.  A badge comes to a floor only once: a
 * call stops no lower than where any that had ended came in, and goes only below where it did.
 */
#include <linux/export.h>
#include <linux/minmax.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <waitfree/immediate.h>

#include "gather.h"
#include "proximate.h"
#include "roster.h"

/* A badge's word on a floor: the number of its call, its flag and its level. */
#define LEVEL_MASK	0xffff
#define SAW_VIEW	BIT(16)
#define CALL_SHIFT	17

#define RESET_CHUNK	BIT(20)

struct wf_immediate {
	enum wf_immediate_kind kind;
	unsigned int capacity;
	struct wf_door door;
	struct wf_proximate *proximate;
	struct wf_gather *active;
	struct wf_rosters floors;
	atomic_t *entered;	/* for each floor: it has its view */
	atomic64_t *values;	/* of each call of each id */
	struct wf_views views;	/* private to each badge */
	unsigned int *calls;	/* private to each id */
};

static struct wf_immediate *layout(struct wf_arena *arena, enum wf_immediate_kind kind,
				   unsigned int ids, unsigned int capacity)
{
	struct wf_immediate plan = { kind, capacity };
	struct wf_immediate *self = wf_carve(arena, 1, sizeof(plan));
	unsigned int calls = ids * capacity;

	plan.door = wf_door_layout(arena, ids, wf_sizes.snapshot);
	plan.proximate = wf_proximate_layout(arena, &plan.door, capacity);
	plan.views = wf_views_layout(arena, plan.door.badges, ids);
	plan.calls = wf_carve(arena, ids, sizeof(*plan.calls));
	if (kind == WF_IMMEDIATE) {
		plan.active = wf_gather_layout(arena, plan.door.badges, false);
		plan.floors = wf_rosters_layout(arena, calls, plan.door.badges);
		plan.entered = wf_carve(arena, calls + 1, sizeof(*plan.entered));
		plan.values = wf_carve(arena, calls, sizeof(*plan.values));
	}
	return wf_layout_end(self, &plan, sizeof(plan));
}

/* Algorithm 16, from a @level above all who can come.  @flag is set if any of those met has one. */
static struct wf_set meet(struct wf_immediate *object, unsigned int me, unsigned int floor,
			  u64 word, unsigned int level, bool *flag)
{
	struct wf_set present, met;
	int id;

	do {
		wf_reg_store(wf_roster_word(&object->floors, floor, me), word | --level);
		present = wf_roster_list(&object->floors, floor);
		met = (struct wf_set){};
		*flag = false;
		while ((id = wf_set_take(&present)) >= 0) {
			u64 theirs = wf_reg_load(wf_roster_word(&object->floors, floor, id));

			if (theirs && (theirs & LEVEL_MASK) <= level) {
				wf_set_add(&met, id);
				*flag |= theirs & SAW_VIEW;
			}
		}
	} while (wf_set_size(&met) < level);
	return met;
}

/* Line 25.  A call that was met is no earlier than its id's in @view. */
static void join(struct wf_immediate *object, unsigned int floor, struct wf_set met,
		 struct wf_view *view)
{
	int badge;

	while ((badge = wf_set_take(&met)) >= 0) {
		unsigned int call = wf_reg_load(wf_roster_word(&object->floors, floor, badge)) >>
				    CALL_SHIFT;
		u64 value = wf_reg_load(&object->values[call]);

		wf_view_put(view, (struct wf_item){ call / object->capacity, value });
	}
}

/* The number, among those of all ids, of the call that @id is making. */
static unsigned int call_of(const struct wf_immediate *object, unsigned int id)
{
	return id * object->capacity + object->calls[id] - 1;
}

/* Go down from the @floor that @me has entered, to the one that gives it its view. */
static noinline_for_stack void descend(struct wf_immediate *object, struct wf_caller me,
				       unsigned int floor, struct wf_view *view)
{
	unsigned int active = wf_gather_view(object->active, me.badge)->count;
	struct wf_set met;
	bool flag;

	/* Floor 0 stops everyone. */
	do {
		u64 word = (u64)call_of(object, me.id) << CALL_SHIFT;

		wf_roster_join(&object->floors, --floor, me.badge);
		met = wf_roster_list(&object->floors, floor);
		if (wf_reg_load32(&object->entered[floor]) || !floor)
			word |= SAW_VIEW;
		met = meet(object, me.badge, floor, word, active + wf_set_size(&met), &flag);
		if (flag)
			wf_proximate_view(object->proximate, floor, view);
	} while (!flag || wf_item_puts(wf_view_find(view, me.id)) >= object->calls[me.id]);
	join(object, floor, met, view);
}

/* Algorithm 17.  The calls of @me count this one. */
static void upscan(struct wf_immediate *object, struct wf_caller me, u64 value,
		   struct wf_view *view)
{
	unsigned int floor;

	wf_reg_store(&object->values[call_of(object, me.id)], value);
	wf_gather_join(object->active, me.badge);
	floor = wf_proximate_upscan(object->proximate, me, value);
	wf_reg_store32(&object->entered[floor], true);
	descend(object, me, floor, view);
	wf_gather_leave(object->active, me.badge);
}

/**
 * wf_immediate_footprint() - the memory that wf_immediate_create() takes
 * @kind: as for that call
 * @ids: likewise
 * @capacity: likewise
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_immediate_footprint(enum wf_immediate_kind kind, unsigned int ids, unsigned int capacity)
{
	int err = wf_ids_check(ids, WF_LADDER_IDS_MAX) ?:
		  wf_ids_check(capacity, WF_IMMEDIATE_MAX);
	struct wf_arena arena = {};

	if ((unsigned int)kind > WF_PROXIMATE)
		return -EINVAL;
	if (err)
		return err;
	layout(&arena, kind, ids, capacity);
	return wf_footprint(arena.size);
}
EXPORT_SYMBOL_GPL(wf_immediate_footprint);

/**
 * wf_immediate_create() - create a snapshot in which no id has a value
 * @kind: immediate or proximate
 * @ids: how many may use it
 * @capacity: how many calls each may make between resets, from 1 to %WF_IMMEDIATE_MAX
 * @gfp: allocation flags, which must allow blocking
 *
 * Context: May sleep.
 * Return: The object, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_immediate *wf_immediate_create(enum wf_immediate_kind kind, unsigned int ids,
					 unsigned int capacity, gfp_t gfp)
{
	struct wf_arena arena = { wf_alloc(wf_immediate_footprint(kind, ids, capacity), gfp) };

	return IS_ERR(arena.base) ? arena.base : layout(&arena, kind, ids, capacity);
}
EXPORT_SYMBOL_GPL(wf_immediate_create);

/**
 * wf_immediate_destroy() - free an object that nobody is using
 * @object: the object, or NULL or an ERR_PTR()
 *
 * Context: May sleep.
 */
void wf_immediate_destroy(struct wf_immediate *object)
{
	if (!IS_ERR(object))
		kvfree(object);
}
EXPORT_SYMBOL_GPL(wf_immediate_destroy);

/**
 * wf_immediate_upscan() - set the caller's value, and get a snapshot that has it
 * @object: the object
 * @id: the caller
 * @value: any value
 * @items: set to the view; it needs room for every id
 *
 * Context: Any.
 * Return: How many items there are, -ENOSPC if @id has made all of its calls, -EBUSY if as
 * many calls as it has room for are in progress, or -EINVAL if @id is out of range.
 */
int wf_immediate_upscan(struct wf_immediate *object, unsigned int id, u64 value,
			struct wf_view_item *items)
{
	struct wf_caller me;
	struct wf_view *view;
	int count, badge;

	if (!wf_call_begins(id, object->door.ids))
		return -EINVAL;
	if (object->calls[id] == object->capacity)
		return -ENOSPC;
	badge = wf_door_enter(&object->door, id);
	if (badge < 0)
		return badge;
	object->calls[id]++;
	me = (struct wf_caller){ id, badge };
	view = wf_view_at(&object->views, badge);
	if (object->kind == WF_IMMEDIATE)
		upscan(object, me, value, view);
	else
		wf_proximate_view(object->proximate,
				  wf_proximate_upscan(object->proximate, me, value), view);
	count = wf_view_export(view, items);
	wf_door_leave(&object->door, badge);
	return count;
}
EXPORT_SYMBOL_GPL(wf_immediate_upscan);

/**
 * wf_immediate_reset() - forget all values, and give each id its calls again
 * @object: an object that nobody is using
 *
 * Context: May sleep.  It takes time in proportion to the object's memory.
 */
void wf_immediate_reset(struct wf_immediate *object)
{
	struct wf_immediate old = *object;
	size_t done, size = wf_immediate_footprint(old.kind, old.door.ids, old.capacity);

	for (done = 0; done < size; done += RESET_CHUNK) {
		memset((void *)object + done, 0, min_t(size_t, size - done, RESET_CHUNK));
		cond_resched();
	}
	layout(&(struct wf_arena){ object }, old.kind, old.door.ids, old.capacity);
}
EXPORT_SYMBOL_GPL(wf_immediate_reset);
