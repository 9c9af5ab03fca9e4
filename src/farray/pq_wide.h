/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_PQ_WIDE_H
#define _WF_PQ_WIDE_H

#include "pq_tree.h"

/* The words of a node's value. */
enum { KEY, ID, WORDS };

void wf_pq_wide_layout(struct wf_pq *pq, struct wf_arena *arena);
int wf_pq_wide_init(struct wf_pq *pq, long footprint, gfp_t gfp);
bool wf_pq_wide_refresh_root(struct wf_pq *pq, unsigned int me, unsigned int id);
void wf_pq_wide_climb(struct wf_pq *pq, unsigned int me, unsigned int id);

#endif /* _WF_PQ_WIDE_H */
