/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_EXTREME_H
#define _WF_EXTREME_H

#include "balanced.h"

void wf_extreme_layout(struct wf_balanced *tree, struct wf_arena *arena);
void wf_extreme_init(struct wf_balanced *tree, s64 initial, s64 loser);
void wf_extreme_climb_min(struct wf_balanced *tree, unsigned int i);
void wf_extreme_climb_max(struct wf_balanced *tree, unsigned int i);

#endif /* _WF_EXTREME_H */
