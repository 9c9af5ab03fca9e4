// SPDX-License-Identifier: GPL-2.0
/*
 * Who has joined, in O(k^2) steps if k ever do.
 *
 * Algorithms 15 and 17 of Stupp's thesis call for such collects, and leave them to
 * others.  Here a joiner takes a name in grid.h and signs it.  A reader goes through
 * the diagonals until one has not been touched.  Past the last it reads every id's name.
 */
#include "grid.h"
#include "roster.h"

#define TAG	1

/* Each is a grid, a signature for each name, and a word for each id. */
struct wf_rosters wf_rosters_layout(struct wf_arena *arena, u64 count, unsigned int ids)
{
	struct wf_rosters all = { .ids = ids, .diagonals = wf_grid_diagonals(ids) };

	all.stride = 3 * wf_grid_cells(all.diagonals) + 2 * ids;
	all.words = wf_carve(arena, count, all.stride * sizeof(atomic64_t));
	return all;
}

static struct wf_grid_cell *grid_of(const struct wf_rosters *all, unsigned int which)
{
	return (void *)(all->words + (size_t)which * all->stride);
}

static atomic64_t *signatures_of(const struct wf_rosters *all, unsigned int which)
{
	return (void *)(grid_of(all, which) + wf_grid_cells(all->diagonals));
}

atomic64_t *wf_roster_word(const struct wf_rosters *all, unsigned int which, unsigned int id)
{
	return signatures_of(all, which) + wf_grid_cells(all->diagonals) + all->ids + id;
}

void wf_roster_join(const struct wf_rosters *all, unsigned int which, unsigned int me)
{
	unsigned int name = wf_grid_name(grid_of(all, which), all->diagonals, TAG, me);

	wf_reg_store(&signatures_of(all, which)[name], me + 1);
}

static void add_signer(struct wf_set *set, const atomic64_t *signature)
{
	unsigned int id = wf_reg_load(signature);

	if (id)
		wf_set_add(set, id - 1);
}

struct wf_set wf_roster_list(const struct wf_rosters *all, unsigned int which)
{
	const struct wf_grid_cell *cells = grid_of(all, which);
	const atomic64_t *signatures = signatures_of(all, which);
	unsigned int diagonal, name = 0, i;
	struct wf_set set = {};

	for (diagonal = 0; diagonal < all->diagonals; diagonal++) {
		bool touched = false;

		for (i = 0; i <= diagonal; i++, name++) {
			touched |= wf_reg_load(&cells[name].x) != 0;
			add_signer(&set, &signatures[name]);
		}
		if (!touched)
			return set;
	}
	for (i = 0; i < all->ids; i++)
		add_signer(&set, &signatures[name + i]);
	return set;
}
