/* SPDX-License-Identifier: GPL-2.0 */
/* The totals of a per-CPU snapshot.  @me is the caller, as a participant. */
#ifndef _WF_TOTALS_H
#define _WF_TOTALS_H

#include "rows.h"

bool wf_totals_are_open(struct wf_percpu_snapshot *snap, u64 epoch);
void wf_totals_close_after(struct wf_percpu_snapshot *snap, u64 first, unsigned int me);
void wf_totals_read(struct wf_percpu_snapshot *snap, u64 *values);
void wf_totals_read_too_deep(struct wf_percpu_snapshot *snap, u64 *values);
void wf_totals_read_sleepable(struct wf_percpu_snapshot *snap, u64 *values);

#endif /* _WF_TOTALS_H */
