/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The counter and the queue, for an owner who says which participant it is, and
 * sees to it that each makes one call at a time.  Nothing is checked or can fail.
 */
#ifndef _WF_EXPLICIT_H
#define _WF_EXPLICIT_H

#include <waitfree/counter.h>
#include <waitfree/pq.h>

void wf_counter_add_as(struct wf_counter *counter, unsigned int me, s64 delta);

/* For a new queue whose callers have their own pauses, or change it while they hold a lock. */
void wf_pq_forbid_pauses(struct wf_pq *pq);
void wf_pq_insert_as(struct wf_pq *pq, unsigned int me, unsigned int id, u64 key);
void wf_pq_delete_as(struct wf_pq *pq, unsigned int me, unsigned int id);
int wf_pq_findmin_as(struct wf_pq *pq, unsigned int me);

#endif /* _WF_EXPLICIT_H */
