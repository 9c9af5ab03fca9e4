/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_MULTI_SHORT_H
#define _WF_MULTI_SHORT_H

#include "state.h"

int wf_multi_swap(u64 *values, unsigned int k, const void *arg);
bool wf_multi_try_short(struct wf_multi *multi, unsigned int me, struct wf_request *request);
void wf_multi_settle(struct wf_multi *multi, struct wf_head *head);

#endif /* _WF_MULTI_SHORT_H */
