/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_SCAN_H
#define _WF_SCAN_H

#include "slot.h"

struct wf_scan {
	s64 sum;
	bool done;
};

struct wf_scan wf_slot_sum_alone(struct wf_percpu_counter *c, struct wf_counter_slot *slot);
bool wf_slot_sum(struct wf_percpu_counter *c, struct wf_counter_slot *slot, unsigned int state,
		 s64 *sum);
bool wf_slot_end_scan(struct wf_percpu_counter *c, struct wf_counter_slot *slot);

#endif /* _WF_SCAN_H */
