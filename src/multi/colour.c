// SPDX-License-Identifier: GPL-2.0
/*
 * Three colours for a forest, each node's from the ids of its nearest ancestors.
 *
 * After Goldberg, Plotkin and Shannon, "Parallel Symmetry-Breaking in Sparse Graphs".
 * A node needs only to differ from its parent, so its id is its participant.  Each
 * round gives a node a new colour from those above it, and so uses up the end of
 * the string.
 */
#include <linux/bitops.h>

#include "colour.h"

/* From 65,536 colours to 32, 10, 8 and 6. */
#define TOSSES	4

static_assert(1 + WF_ANCESTORS == TOSSES + 2 * (6 - 3) + 2);

/* Returns the colour of @id, and sets @parents to that of the first of its @ancestors. */
unsigned int wf_forest_colours(unsigned int id, const u16 *ancestors, unsigned int *parents)
{
	unsigned int length = 1 + WF_ANCESTORS, i, round, dropped;
	u16 colour[1 + WF_ANCESTORS] = { id };

	memcpy(&colour[1], ancestors, WF_ANCESTORS * sizeof(*ancestors));

	/* Name a bit in which we differ from our parent, and what we have there. */
	for (round = 0; round < TOSSES; round++) {
		for (i = 0, length--; i < length; i++) {
			unsigned int bit = __ffs64(colour[i] ^ colour[i + 1]);

			colour[i] = 2 * bit + (colour[i] >> bit & 1);
		}
	}

	/* Take our parent's colour.  Then our children all have one, and a third is free. */
	for (dropped = 5; dropped >= 3; dropped--) {
		for (i = 0, length -= 2; i < length; i++) {
			u64 taken = BIT(colour[i]) | BIT(colour[i + 2]);

			colour[i] = colour[i + 1] == dropped ? __ffs64(~taken) : colour[i + 1];
		}
	}
	*parents = colour[1];
	return colour[0];
}
