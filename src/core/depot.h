/* SPDX-License-Identifier: GPL-2.0 */
/* The buffers that slim variables of one size share.  depot.c explains. */
#ifndef _WF_DEPOT_H
#define _WF_DEPOT_H

#include <linux/gfp.h>
#include <linux/list.h>

#include "participant.h"

/*
 * A tag that names one of a depot's buffers:
 *
 *	 63                               2  1    0
 *	+--------------------+--------------+------+
 *	|      sequence      |    place     | kind |
 *	+--------------------+--------------+------+
 *
 * The place is the buffer's index in the depot's table.  The sequence is the buffer's own, and
 * counts its uses, so no two uses by any of the depot's variables have the same tag.  slim.h
 * lists the kinds.
 */
#define WF_DEPOT_KINDS	4

/* What one participant needs during a call, on any variable of the depot. */
struct wf_desk {
	atomic64_t request;	/* the tag of its note, the buffer that goes with a request */
	atomic64_t wanted;	/* the variable that the request is for */
	u64 note;		/* the participant's own copy of @request */
	u64 spare;		/* the next tag of the buffer that it fills to make a store */
};

/* The most orders that one store-conditional carries out. */
#define WF_BUNDLE_MAX	16

/* The orders that a participant is carrying out, on any variable. */
struct wf_bundle {
	atomic64_t serial;	/* changes when all the results have been delivered */
	atomic_t orders;
	atomic_t participant[WF_BUNDLE_MAX];
	atomic64_t request[WF_BUNDLE_MAX];
	atomic64_t result[WF_BUNDLE_MAX];
};

struct wf_bundles {
	struct wf_bundle at[WF_NESTING_MAX];
};

/* All depots share these, and the first makes them.  Modules have little static per-CPU room. */
extern struct wf_bundles __percpu *wf_bundles;

struct wf_depot {
	struct wf_desk __percpu *desks;
	u64 step;		/* of the sequence in a tag */

	/* These are under the lock, or never change. */
	struct hlist_node link ____cacheline_aligned;
	unsigned int stride;	/* words in a buffer */
	unsigned int users;
	unsigned int filled;	/* places that have a buffer */
	unsigned int unused;	/* the first of a list of places */
	bool kept;		/* even with no users */

	atomic64_t *buffer[] ____cacheline_aligned;
};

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

long wf_depot_footprint(unsigned int words);
struct wf_depot *wf_depot_take(unsigned int words, gfp_t gfp, unsigned int *place);
void wf_depot_give(struct wf_depot *depot, unsigned int place);
int wf_depots_start(void);
void wf_depots_stop(void);

#endif /* _WF_DEPOT_H */
