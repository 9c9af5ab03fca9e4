/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_ANNOUNCE_H
#define _WF_ANNOUNCE_H

#include "small_object.h"

void wf_announce_layout(struct wf_universal *object, struct wf_arena *arena);
int wf_announce_and_apply(struct wf_universal *object, unsigned int me, const void *arg,
			  void *result);

#endif /* _WF_ANNOUNCE_H */
