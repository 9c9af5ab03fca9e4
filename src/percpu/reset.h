/* SPDX-License-Identifier: GPL-2.0 */
/* The reset of a per-CPU snapshot.  reset.c explains. */
#ifndef _WF_RESET_H
#define _WF_RESET_H

#include "rows.h"

void wf_row_renew(struct wf_percpu_snapshot *snap, atomic64_t *row, unsigned int depth, u64 head);
void wf_reset(struct wf_percpu_snapshot *snap, u64 *values);

#endif /* _WF_RESET_H */
