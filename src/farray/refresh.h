/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Carrying a change one level up a tree.
 *
 * After Jayanti, "f-Arrays: Implementation and Applications", figures 1 and 4.
 * To refresh a node is to link to it, read its children and store their
 * aggregate conditionally.  If two refreshes in a row fail, the one that beat
 * the second linked after the first began.  It read the change and carried it,
 * so the loser may go on.
 *
 * That holds only if other CPUs can see the change before the first link, and
 * making sure costs as much as the refresh.  So one try comes before the
 * paper's two, with no barrier.  If it succeeds, its cmpxchg is the barrier.
 *
 *	for (try = 0; try < WF_REFRESHES; try++)
 *		if (refresh(node, wf_refresh_link(&node->tag, try)))
 *			break;
 */
#ifndef _WF_REFRESH_H
#define _WF_REFRESH_H

#include "../core/tag.h"

#define WF_REFRESHES	3

static __always_inline u64 wf_refresh_link(atomic64_t *tag, unsigned int try)
{
	return unlikely(try == 1) ? wf_tag_publish(tag) : wf_tag_link(tag);
}

#endif /* _WF_REFRESH_H */
