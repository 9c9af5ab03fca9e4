/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_MULTI_STEP_H
#define _WF_MULTI_STEP_H

#include "state.h"

bool wf_record_load(struct wf_multi *multi, unsigned int owner, u64 until, struct wf_record *record,
		    u64 *link);
bool wf_record_is_at(const struct wf_record *record, const struct wf_blocker *blocker);
void wf_record_step(struct wf_multi *multi, unsigned int me, struct wf_blocker *blocker);

#endif /* _WF_MULTI_STEP_H */
