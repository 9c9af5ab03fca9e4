/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Seats, for an object that cannot afford to have all of its ids active at once.
 *
 * The thesis's sieves and snapshots take memory for every process that could be active,
 * and it grows as the cube of their number.  Behind a door the processes are a few seats,
 * and an id takes one for as long as it is active.  That is the one cmpxchg in this
 * directory.  An object that has a seat for each id has no need of it.
 */
#ifndef _WF_DOOR_H
#define _WF_DOOR_H

#include "../core/names.h"
#include "register.h"
#include "sizes.h"

struct wf_door {
	unsigned int ids, seats;
	atomic_t *taken;	/* for each seat, its id plus 1, or 0; NULL if seats are ids */
};

/* Values belong to the id, and all that lasts only for a call to the seat. */
struct wf_caller {
	unsigned int id, seat;
};

/* Up to @open ids have a seat each. */
static inline struct wf_door wf_door_layout(struct wf_arena *arena, unsigned int ids,
					    unsigned int open)
{
	struct wf_door door = { ids, wf_seats(ids, open) };

	if (door.seats < ids)
		door.taken = wf_carve(arena, door.seats, sizeof(*door.taken));
	return door;
}

/* Returns a seat, or -EBUSY if at some moment as many other ids as seats were active. */
static inline int wf_door_enter(const struct wf_door *door, unsigned int id)
{
	int seat = door->taken ? wf_name_acquire_as(door->taken, door->seats, id + 1) : id;

	return seat < 0 ? -EBUSY : seat;
}

/* Begin a public call.  Returns as wf_door_enter(), or -EINVAL if @id is out of range. */
static inline int wf_door_call_begins(const struct wf_door *door, unsigned int id)
{
	return wf_call_begins(id, door->ids) ? wf_door_enter(door, id) : -EINVAL;
}

static inline void wf_door_leave(const struct wf_door *door, unsigned int seat)
{
	if (!door->taken)
		return;
	/* The seat's private memory comes first. */
	wf_after_load();
	wf_store32(&door->taken[seat], 0);
}

/* The id in @seat.  If there is none, it may return a number that is no id. */
static inline unsigned int wf_door_id(const struct wf_door *door, unsigned int seat)
{
	return door->taken ? wf_load32(&door->taken[seat]) - 1 : seat;
}

#endif /* _WF_DOOR_H */
