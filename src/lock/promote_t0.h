/* SPDX-License-Identifier: GPL-2.0 */
/* A node of algorithm T0.  promote_tree.h says what each call is for. */
#ifndef _WF_PROMOTE_T0_H
#define _WF_PROMOTE_T0_H

#include "promote_tree.h"

bool wf_t0_acquire(const struct wf_lock *lock, struct wf_node *node, unsigned int cpu);
void wf_t0_leave(const struct wf_lock *lock, struct wf_node *node, unsigned int cpu);
void wf_t0_leave_root(struct wf_node *node, unsigned int cpu);
void wf_t0_release(const struct wf_lock *lock, struct wf_node *node, unsigned int cpu);

#endif /* _WF_PROMOTE_T0_H */
