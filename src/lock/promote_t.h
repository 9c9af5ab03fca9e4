/* SPDX-License-Identifier: GPL-2.0 */
/* A node of algorithm T.  promote_tree.h says what each call is for. */
#ifndef _WF_PROMOTE_T_H
#define _WF_PROMOTE_T_H

#include "promote_tree.h"

bool wf_t_acquire(const struct wf_lock *lock, struct wf_node *node, struct wf_node_memory *memory,
		  unsigned int cpu);
void wf_t_leave(const struct wf_lock *lock, struct wf_node *node, unsigned int cpu);
void wf_t_release(const struct wf_lock *lock, struct wf_node *node,
		  const struct wf_node_memory *memory, unsigned int cpu);

#endif /* _WF_PROMOTE_T_H */
