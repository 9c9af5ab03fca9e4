/* SPDX-License-Identifier: GPL-2.0 */
/* The buffers that slim variables of one size share.  depot.c explains. */
#ifndef _WF_DEPOT_H
#define _WF_DEPOT_H

#include <linux/gfp.h>
#include <waitfree/private/depot.h>

/* Buffers come in so many sizes, which are numbered from 0. */
#define WF_DEPOT_SIZES	45

/* The most orders that one store-conditional carries out. */
#define WF_BUNDLE_MAX	16

/* The longest result of an order.  The length of one that is the variable's new value. */
#define WF_RESULT_WORDS		4
#define WF_RESULT_IS_VALUE	(WF_RESULT_WORDS + 1)

/* The orders that a participant is carrying out, on any variable. */
struct wf_bundle {
	atomic64_t serial;	/* changes when all the results have been delivered */
	atomic_t orders;
	atomic_t participant[WF_BUNDLE_MAX];
	atomic64_t request[WF_BUNDLE_MAX];
	atomic_t length[WF_BUNDLE_MAX];
	atomic64_t result[WF_BUNDLE_MAX][WF_RESULT_WORDS];
};

struct wf_bundles {
	struct wf_bundle at[WF_NESTING_MAX];
};

/*
 * All depots share these, and the first makes them.  Modules have little static per-CPU room.
 * Without CONFIG_WAITFREE_FARRAY there are no orders, and this stays NULL.
 */
extern struct wf_bundles __percpu *wf_bundles;

unsigned int wf_depot_size(unsigned int words);
long wf_depot_base(unsigned int size);
long wf_depot_share(unsigned int size);
long wf_depot_overhead(unsigned int size, unsigned int users, bool coming);
struct wf_depot *wf_depot_take(unsigned int size, gfp_t gfp, unsigned int *place);
void wf_depot_give(struct wf_depot *depot, unsigned int place);
bool wf_depots_age(void);
void wf_depots_free_aged(void);
void wf_depots_free_surplus(void);
int wf_depots_start(void);
void wf_depots_stop(void);

#endif /* _WF_DEPOT_H */
