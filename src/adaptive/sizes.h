/* SPDX-License-Identifier: GPL-2.0 */
/* Where the objects change shape, so that their memory stays within bounds. */
#ifndef _WF_SIZES_H
#define _WF_SIZES_H

/* A ladder has at most 64 groups, as one word says which of them are in use. */
#define WF_LADDER_IDS_MAX	2048

struct wf_sizes {
	/* A ladder for more ids than the first has groups of the second. */
	unsigned int one_group, group;
	/* The most ids of each that may all be active at once. */
	unsigned int grid, sieve, snapshot;
	/* How many may be when there are more: up to @medium ids, and past that. */
	unsigned int medium, medium_badges, large_badges;
};

/* Only the checker changes them, to reach every shape with a few ids. */
extern struct wf_sizes wf_sizes;

/* How many of @ids may be active at once, where all may be if there are at most @open. */
static inline unsigned int wf_badges(unsigned int ids, unsigned int open)
{
	if (ids <= open)
		return ids;
	return ids <= wf_sizes.medium ? wf_sizes.medium_badges : wf_sizes.large_badges;
}

#endif /* _WF_SIZES_H */
