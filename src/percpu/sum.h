/* SPDX-License-Identifier: GPL-2.0 */
/* One pass over the rows of a per-CPU snapshot. */
#ifndef _WF_SUM_H
#define _WF_SUM_H

#include "rows.h"

bool wf_sum_shared(const struct wf_percpu_snapshot *snap, u64 epoch, atomic64_t *totals,
		   atomic64_t *copy);
bool wf_sum_private(const struct wf_percpu_snapshot *snap, u64 epoch, u64 *totals, bool may_sleep);

#endif /* _WF_SUM_H */
