/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_MULTI_SHORT_H
#define _WF_MULTI_SHORT_H

#include "state.h"

int wf_swap_words(u64 *values, unsigned int k, const void *arg);
bool wf_short_try(struct wf_multi *multi, unsigned int me, struct wf_multi_request *request);
void wf_short_settle(struct wf_multi *multi, struct wf_cell_head *head);

#endif /* _WF_MULTI_SHORT_H */
