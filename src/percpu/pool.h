/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_POOL_H
#define _WF_POOL_H

#include "slot.h"

/* Slots that are kept ready to be taken. */
#define WF_SPARES	16

/* A participant's sum, while it tries to close an epoch with it: see scan.c. */
struct wf_proposal {
	atomic64_t sum, key;
};

struct wf_proposals {
	struct wf_proposal at[WF_NESTING_MAX];
};

extern struct wf_proposals __percpu *wf_proposals;

int wf_pool_start(void);
void wf_pool_stop(void);
unsigned int wf_pool_slots(void);
unsigned int wf_pool_slots_max(void);
long wf_slot_footprint(void);
struct wf_counter_slot *wf_slot_take(void);
void wf_slot_drain(struct wf_counter_slot *slot);
void wf_slot_retire(struct wf_counter_slot *slot);

#endif /* _WF_POOL_H */
