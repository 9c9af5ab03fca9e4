/* SPDX-License-Identifier: GPL-2.0 */
/* How a call finds its buffers in a depot.  src/core/depot.c explains. */
#ifndef _WAITFREE_PRIVATE_DEPOT_H
#define _WAITFREE_PRIVATE_DEPOT_H

#include <linux/bitmap.h>
#include <linux/list.h>
#include <waitfree/private/participant.h>

/*
 * A tag that names one of a depot's buffers:
 *
 *	 63                20 19     11 10     2  1    0
 *	+--------------------+---------+--------+------+
 *	|      sequence      |  shelf  |  slot  | kind |
 *	+--------------------+---------+--------+------+
 *
 * The depot's table of buffers has two levels.  The shelf and the slot index them, and together
 * are the buffer's place.  The sequence is the buffer's own, and counts its uses, so no two uses
 * by any of the depot's variables have the same tag.  slim.h lists the kinds.
 */
#define WF_DEPOT_KINDS	4
#define WF_DEPOT_FAN	512
#define WF_DEPOT_PLACES	(WF_DEPOT_FAN * WF_DEPOT_FAN)

/* Each level uses only so many indices, which leaves room in 4 KiB for the rest of its struct. */
#define WF_DEPOT_WIDTH	480

/* What one participant needs during a call, on any variable of the depot. */
struct wf_desk {
	atomic64_t request;	/* the tag of its note, the buffer that goes with a request */
	atomic64_t wanted;	/* the variable that the request is for */
	u64 note;		/* the participant's own copy of @request */
	u64 spare;		/* the next tag of the buffer that it fills to make a store */
};

/* The buffers of one allocation are a batch, and have consecutive slots of one shelf. */
struct wf_shelf {
	atomic64_t *buffer[WF_DEPOT_WIDTH];

	/* These are under the lock, or never change. */
	struct wf_depot *depot;
	struct hlist_node link;
	bool listed;		/* for the worker, through @link */
	unsigned int number;	/* its index in the depot */
	unsigned int batch;	/* buffers in each batch */
	unsigned int batch_bytes;
	unsigned int batches;
	unsigned int busy;	/* batches that are not empty, unless the shelf is a fixed one */
	DECLARE_BITMAP(unused, WF_DEPOT_WIDTH);	/* slots whose buffers nobody owns */
	DECLARE_BITMAP(aged, WF_DEPOT_WIDTH);	/* batches that are empty since the worker looked */
};

struct wf_depot {
	struct wf_desk __percpu *desks;
	u64 step;		/* of the sequence in a tag */
	struct wf_shelf *shelf[WF_DEPOT_WIDTH];

	/* These are under the lock, or never change.  Only the last shelves share their line. */
	struct hlist_node link;
	bool kept;		/* even with no users */
	unsigned int size;
	unsigned int users;
	unsigned int fixed;	/* the first shelves, which last as long as the depot */
	unsigned int shelves;	/* all the others */
	long busy_bytes;	/* in busy batches, and in the shelves that have them */
	DECLARE_BITMAP(stocked, WF_DEPOT_WIDTH);	/* shelves that have an unused buffer */
	DECLARE_BITMAP(full, WF_DEPOT_WIDTH);		/* shelves with no room for a batch */
};

/*
 * The buffer that @tag names.  Unless the caller owns that, it must have loaded the tag in the
 * section (see grace.h) that it is still in.
 */
static __always_inline atomic64_t *wf_depot_buffer(const struct wf_depot *depot, u64 tag)
{
	/* The tag has the slot times WF_DEPOT_KINDS, which is scaled to an offset with no shift. */
	size_t slot = tag & ((WF_DEPOT_FAN - 1) * WF_DEPOT_KINDS);
	void *shelf = depot->shelf[(u32)tag / (WF_DEPOT_FAN * WF_DEPOT_KINDS) % WF_DEPOT_FAN];

	static_assert(sizeof(atomic64_t *) % WF_DEPOT_KINDS == 0);
	static_assert(!offsetof(struct wf_shelf, buffer));
	return *(atomic64_t **)(shelf + slot * (sizeof(atomic64_t *) / WF_DEPOT_KINDS));
}

/* The tag for the next use of the buffer that @tag names, with a kind of 0. */
static __always_inline u64 wf_depot_next_use(const struct wf_depot *depot, u64 tag)
{
	return round_down(tag, WF_DEPOT_KINDS) + depot->step;
}

static __always_inline struct wf_desk *wf_desk_of(const struct wf_depot *depot,
						  unsigned int participant)
{
	return per_cpu_ptr(depot->desks, wf_cpu_of(participant)) + wf_depth_of(participant);
}

/* The caller's, which is @me. */
static __always_inline struct wf_desk *wf_own_desk(const struct wf_depot *depot, unsigned int me)
{
	return raw_cpu_ptr(depot->desks) + wf_depth_of(me);
}

#endif /* _WAITFREE_PRIVATE_DEPOT_H */
