/* SPDX-License-Identifier: GPL-2.0 */
/* The buffers that slim variables of one size share.  depot.c explains. */
#ifndef _WF_DEPOT_H
#define _WF_DEPOT_H

#include <linux/gfp.h>
#include <linux/list.h>

#include "participant.h"

/* Each word of a depot's @groups has a byte for each of so many words of its @callers. */
#define WF_GROUPS_IN_WORD	8

/* What one participant needs during a call, on any variable of the depot. */
struct wf_desk {
	atomic64_t request;	/* a tag for the note, with an odd sequence while it is posted */
	atomic64_t wanted;	/* the variable that the request is for, plus 1 for an order */
	u64 last;		/* the participant's own copy of @request */
	unsigned int spare;	/* the buffer that it fills to make a store */
};

struct wf_depot {
	struct wf_desk __percpu *desks;
	u64 step;		/* of the sequence in a tag that names one of its buffers */
	atomic64_t *callers;	/* a bit for each participant that has a request */
	atomic64_t *groups;	/* the bits that are set in each word of those */

	/* These are under the lock, or never change. */
	struct hlist_node link ____cacheline_aligned;
	unsigned int stride;	/* words in a buffer */
	unsigned int users;
	unsigned int filled;	/* places that have a buffer */
	unsigned int unused;	/* the first of a list of places */
	bool kept;		/* even with no users */

	atomic64_t *buffer[] ____cacheline_aligned;
};

static inline unsigned int wf_depot_group_words(void)
{
	return DIV_ROUND_UP(wf_participants(), 64 * WF_GROUPS_IN_WORD);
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
