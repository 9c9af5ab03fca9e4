/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_DELIVER_H
#define _WF_DELIVER_H

#include "seat.h"

void wf_response_fill(const struct wf_universal *object, struct wf_response *response, u32 head,
		      const void *result);
bool wf_deliver_all(struct wf_universal *object, u64 link, unsigned int responses);
void wf_deliver_own(struct wf_universal *object, u64 link, unsigned int responses, unsigned int me);
void wf_result_fetch(const struct wf_universal *object, struct wf_caller_seat *seat, void *result);

#endif /* _WF_DELIVER_H */
