/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Badges, for an object that cannot afford to have all of its ids active at once.
 *
 * The thesis's sieves and snapshots take memory for every process that could be active,
 * and it grows as the cube of their number.  Behind a door the processes are a few badges,
 * and an id takes one for as long as it is active.  That is the one cmpxchg in this
 * directory.  An object that has a badge for each id has no need of it.
 */
#ifndef _WF_DOOR_H
#define _WF_DOOR_H

#include "../core/names.h"
#include "register.h"
#include "sizes.h"

struct wf_door {
	unsigned int ids, badges;
	atomic_t *taken;	/* for each badge, its id plus 1, or 0; NULL if badges are ids */
};

/* Values belong to the id, and all that lasts only for a call to the badge. */
struct wf_caller {
	unsigned int id, badge;
};

/* Up to @open ids have a badge each. */
static inline struct wf_door wf_door_layout(struct wf_arena *arena, unsigned int ids,
					    unsigned int open)
{
	struct wf_door door = { ids, wf_badges(ids, open) };

	if (door.badges < ids)
		door.taken = wf_carve(arena, door.badges, sizeof(*door.taken));
	return door;
}

/* Returns a badge, or -EBUSY if at some moment as many other ids as badges were active. */
static inline int wf_door_enter(const struct wf_door *door, unsigned int id)
{
	int badge = door->taken ? wf_name_acquire_as(door->taken, door->badges, id + 1) : id;

	return badge < 0 ? -EBUSY : badge;
}

/* Begin a public call.  Returns as wf_door_enter(), or -EINVAL if @id is out of range. */
static inline int wf_door_call_begins(const struct wf_door *door, unsigned int id)
{
	return wf_call_begins(id, door->ids) ? wf_door_enter(door, id) : -EINVAL;
}

static inline void wf_door_leave(const struct wf_door *door, unsigned int badge)
{
	if (!door->taken)
		return;
	/* The badge's private memory comes first. */
	wf_after_load();
	wf_reg_store32(&door->taken[badge], 0);
}

/* The id that has @badge.  If there is none, it may return a number that is no id. */
static inline unsigned int wf_door_id(const struct wf_door *door, unsigned int badge)
{
	return door->taken ? wf_reg_load32(&door->taken[badge]) - 1 : badge;
}

#endif /* _WF_DOOR_H */
