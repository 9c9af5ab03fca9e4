/* SPDX-License-Identifier: GPL-2.0 */
/* The totals of a per-CPU snapshot.  @me is the caller, as a participant. */
#ifndef _WF_TOTALS_H
#define _WF_TOTALS_H

#include "rows.h"

void wf_take_back(const struct wf_undo *undo, atomic64_t *counts, unsigned int words);
bool wf_totals_are_open(struct wf_percpu_snapshot *snap, u64 epoch, u64 *link);
void wf_totals_close(struct wf_percpu_snapshot *snap, u64 epoch, u64 link, unsigned int me);
void wf_totals_read(struct wf_percpu_snapshot *snap, unsigned int me, u64 *values);

#endif /* _WF_TOTALS_H */
