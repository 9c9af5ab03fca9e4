// SPDX-License-Identifier: GPL-2.0
/*
 * The memory of an f-array, whatever its tree.  Anyone may read any node, so each
 * that is a wide variable has buffers for all CPUs: m components on N CPUs take O(mN) space.
 */
#include <linux/slab.h>

#include "nodes.h"

int wf_nodes_check_size(size_t size)
{
	if (!size)
		return -EINVAL;
	return size > WF_FARRAY_RESULT_MAX ? -E2BIG : 0;
}

static size_t scratch_size(const struct wf_farray *array)
{
	return (size_t)array->scratch_words * sizeof(u64) * WF_NESTING_MAX;
}

static u64 apart(const struct wf_farray *array)
{
	u64 areas = array->scratch_words ? wf_areas_footprint(scratch_size(array)) : 0;

	return wf_wide_apart() + areas;
}

/*
 * @array has its count of components and its root.  Of the numbers up to the
 * root, @nodes are used.  Returns the footprint.
 */
long wf_nodes_layout(struct wf_farray *array, struct wf_arena *arena, unsigned int words,
		     unsigned int nodes, u64 scratch_words)
{
	unsigned int seats = wf_participants();

	if (scratch_words * sizeof(u64) * seats > WF_BYTES_MAX)
		return -E2BIG;
	array->scratch_words = scratch_words;
	array->scratch = wf_carve(arena, scratch_words ? nr_cpu_ids : 0, sizeof(void *));
	array->components.pair = wf_carve(arena, array->components.count, sizeof(struct wf_pair));
	wf_wide_layout(&array->nodes, arena, words, array->root + 1, seats,
		       nodes * wf_wide_buffers(seats));
	return wf_footprint_plus(wf_footprint(arena->size), apart(array));
}

/* The block for a @plan that has been laid out, or an ERR_PTR().  @footprint may be an errno. */
void *wf_nodes_alloc(const struct wf_farray *plan, long footprint, gfp_t gfp)
{
	return wf_alloc_less(footprint, footprint < 0 ? 0 : apart(plan), gfp);
}

/* Set the components and allocate the rest.  On failure @array is destroyed. */
int wf_nodes_fill(struct wf_farray *array, long footprint, s64 initial, gfp_t gfp)
{
	unsigned int i;

	array->bytes = footprint;
	array->fetch_tries = WF_FETCH_TRIES;
	if ((!array->pairs && wf_wide_alloc_seats(&array->nodes, gfp)) ||
	    (array->scratch_words && wf_areas_alloc(array->scratch, scratch_size(array), gfp))) {
		wf_nodes_free(array);
		return -ENOMEM;
	}
	for (i = 0; i < array->components.count; i++)
		atomic64_set(&array->components.pair[i].value, initial);
	return 0;
}

/* On failure @array is destroyed. */
int wf_nodes_init_one(struct wf_farray *array, unsigned int node, const u64 *value,
		      unsigned int words, long footprint)
{
	if (wf_abandoned(footprint)) {
		wf_nodes_free(array);
		return -ENOMEM;
	}
	if (array->pairs)
		atomic64_set(&array->pairs[node].value, *value);
	else
		wf_words_put(wf_wide_init(&array->nodes, node, 0, wf_participants()), value, words);
	return 0;
}

void wf_nodes_free(struct wf_farray *array)
{
	if (array->scratch_words)
		wf_areas_free(array->scratch);
	wf_wide_free_seats(&array->nodes);
	kvfree(array);
}
