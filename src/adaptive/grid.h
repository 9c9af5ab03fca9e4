/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One-shot names: among k callers, each gets one below k(k + 1), in O(k) steps.
 *
 * After Moir and Anderson, "Wait-free Algorithms for Fast, Long-lived Renaming": a
 * triangle of one-shot splitters, numbered along its diagonals.  It is cut off
 * below N splitters.  One who walks off it has met sqrt(N) others, and can afford
 * to go by its id.
 *
 * Values carry a tag, and any other tag reads as never written.
 */
#ifndef _WF_GRID_H
#define _WF_GRID_H

#include "register.h"

struct wf_grid_cell {
	atomic64_t x;
	atomic64_t y;
};

static inline unsigned int wf_grid_cells(unsigned int diagonals)
{
	return diagonals * (diagonals + 1) / 2;
}

static inline unsigned int wf_grid_diagonals(unsigned int ids)
{
	unsigned int diagonals = 0;

	while (wf_grid_cells(diagonals + 1) < ids)
		diagonals++;
	return diagonals;
}

/* Returns the number of a cell, or that of all the cells plus @me. */
static inline unsigned int wf_grid_name(struct wf_grid_cell *cells, unsigned int diagonals, u64 tag,
					unsigned int me)
{
	unsigned int diagonal, row = 0;
	u64 mine = tag << WF_ID_BITS | me;

	for (diagonal = 0; diagonal < diagonals; diagonal++) {
		struct wf_grid_cell *cell = &cells[wf_grid_cells(diagonal) + row];

		wf_reg_store(&cell->x, mine);
		if (wf_reg_load(&cell->y) == tag)
			continue;
		wf_reg_store(&cell->y, tag);
		if (wf_reg_load(&cell->x) == mine)
			return cell - cells;
		row++;
	}
	return wf_grid_cells(diagonals) + me;
}

#endif /* _WF_GRID_H */
