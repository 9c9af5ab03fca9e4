// SPDX-License-Identifier: GPL-2.0
/* The maximum of an array, beside a tournament tree under a spin lock. */
#include <waitfree/farray.h>

#include "bench.h"

#define LEAVES	64

WF_OBJECT(maximum, farray, &wf_aggregate_max, LEAVES, 0, GFP_KERNEL)

WF_OPERATION(maximum_write)
{
	u64 random = wf_next_random(worker);

	wf_farray_write(object, (random >> 32) % LEAVES, random);
}

WF_OPERATION(maximum_read)
{
	s64 greatest;

	wf_keep(wf_farray_read(object, &greatest, sizeof(greatest)));
}

/* Node 1 is the root, and node i has children 2i and 2i + 1. */
struct tournament {
	raw_spinlock_t lock;
	s64 node[2 * LEAVES];
};

static void *tournament_create(void)
{
	return wf_peer_alloc(sizeof(struct tournament));
}

/* It goes to the root with no branch, which random values would mispredict. */
static OUT_OF_LINE void tournament_set(struct tournament *tree, unsigned int leaf, s64 value)
{
	unsigned int level, i = LEAVES + leaf;

	raw_spin_lock(&tree->lock);
#pragma GCC unroll 8
	for (level = 0; level < ilog2(LEAVES); level++, i /= 2) {
		tree->node[i] = value;
		value = max(value, tree->node[i ^ 1]);
	}
	WRITE_ONCE(tree->node[1], value);
	raw_spin_unlock(&tree->lock);
}

static OUT_OF_LINE s64 tournament_get(struct tournament *tree)
{
	return READ_ONCE(tree->node[1]);
}

WF_OPERATION(tournament_write)
{
	u64 random = wf_next_random(worker);

	tournament_set(object, (random >> 32) % LEAVES, random);
}

WF_OPERATION(tournament_read)
{
	wf_keep(tournament_get(object));
}

#define BESIDE(name, goal, loop) \
	{ name, 1, goal, "tournament", SIDE(maximum, maximum_##loop), \
	  LOOP(tournament_create, wf_peer_destroy, tournament_##loop) }

const struct bench_case farray_cases[] = {
	BESIDE("farray_max", 1.5, write),
	BESIDE("farray_max_read", 0, read),
	{}
};
