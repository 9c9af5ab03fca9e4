/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_PQ_PAIR_H
#define _WF_PQ_PAIR_H

#include "pq_tree.h"

/* A node's value is a key, and the low bits of its tag the id.  The highest of those is NO_ID's. */
#define ID_BITS		(ilog2(WF_PQ_MAX) + 1)
#define ID_MASK		(BIT(ID_BITS) - 1)

static __always_inline u32 id_in(u64 tag)
{
	return (s32)((u32)tag << (32 - ID_BITS)) >> (32 - ID_BITS);
}

static __always_inline struct entry read_pair(struct wf_pair *node)
{
	u64 tag, key = wf_pair_read(node, &tag);

	return (struct entry){ key, id_in(tag) };
}

void wf_pq_pairs_layout(struct wf_pq *pq, struct wf_arena *arena);
void wf_pq_pairs_init(struct wf_pq *pq);
void wf_pq_pairs_climb_named(struct wf_pq *pq, unsigned int id, const struct leaf *leaf);
void wf_pq_pairs_climb(struct wf_pq *pq, unsigned int id);

#endif /* _WF_PQ_PAIR_H */
