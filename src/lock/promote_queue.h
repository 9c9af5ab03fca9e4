/* SPDX-License-Identifier: GPL-2.0 */
/* The waiting queue of algorithms T0 and T.  Only an exit section may use it. */
#ifndef _WF_PROMOTE_QUEUE_H
#define _WF_PROMOTE_QUEUE_H

#include "promote_tree.h"

void wf_promote_enqueue(const struct wf_lock *lock, unsigned int name);
void wf_promote_unqueue(struct wf_promote_link *ring, unsigned int name);
void wf_promote_evict(const struct wf_lock *lock, struct wf_node *node, unsigned int cpu);

#endif /* _WF_PROMOTE_QUEUE_H */
