// SPDX-License-Identifier: GPL-2.0
/*
 * An arbitration tree: O(log N / log r) remote references with a primitive of rank r.
 *
 * After Anderson and Kim, "Local-spin Mutual Exclusion Using Fetch-and-phi
 * Primitives", theorem 1.  Each node is a G-DSM lock whose processes are its
 * children.  A CPU takes the nodes from its leaf up, and releases them from the
 * root down, so that it is done being a child before another CPU can be.
 *
 * The paper gives a node r / 2 children rounded up.  G-DSM needs a rank of twice
 * its processes, so here that is rounded down.  Below rank 4 the nodes are
 * two-sided locks, and as in the paper the primitive goes unused.
 */
#include "levels.h"
#include "queue.h"

struct pair_node {
	struct wf_local_pair pair;
} ____cacheline_aligned;

struct tree {
	struct wf_levels levels;
	/* One of these is NULL. */
	struct wf_queue *queues;
	struct pair_node *pairs;
};

/* 0 if the rank is too low for a queue of two. */
static unsigned int queue_degree(const struct wf_phi *phi)
{
	return phi->rank < 4 ? 0 : min(phi->rank / 2, nr_cpu_ids);
}

int wf_tree_check(const struct wf_phi *phi)
{
	if (queue_degree(phi))
		return wf_phi_check_for_queue(phi, queue_degree(phi));
	return phi->apply && phi->rank >= 2 ? 0 : -EINVAL;
}

void wf_tree_layout(struct wf_lock *lock, struct wf_arena *arena)
{
	unsigned int i, degree = queue_degree(lock->primitive.phi);
	struct tree tree = { .levels = wf_levels_of(degree ?: 2) };

	lock->state = wf_carve(arena, 1, sizeof(tree));
	if (degree) {
		tree.queues = wf_carve(arena, tree.levels.nodes, sizeof(*tree.queues));
		for (i = 0; i < tree.levels.nodes; i++)
			wf_queue_layout(lock, arena->base ? &tree.queues[i] : NULL, arena, degree);
	} else {
		tree.pairs = wf_carve(arena, tree.levels.nodes, sizeof(*tree.pairs));
	}
	if (arena->base)
		*(struct tree *)lock->state = tree;
}

void wf_tree_acquire(const struct wf_lock *lock, unsigned int cpu)
{
	const struct tree *tree = lock->state;
	unsigned int level;

	for (level = 0; level <= tree->levels.root; level++) {
		unsigned int node = wf_levels_node(&tree->levels, level, cpu);
		unsigned int child = wf_levels_child(&tree->levels, level, cpu);

		if (tree->queues)
			wf_queue_acquire(lock, &tree->queues[node], child, cpu);
		else
			wf_local_pair_acquire(lock, &tree->pairs[node].pair, child, cpu);
	}
}

void wf_tree_release(const struct wf_lock *lock, unsigned int cpu)
{
	const struct tree *tree = lock->state;
	unsigned int level = tree->levels.root + 1;

	while (level--) {
		unsigned int node = wf_levels_node(&tree->levels, level, cpu);
		unsigned int child = wf_levels_child(&tree->levels, level, cpu);

		if (tree->queues)
			wf_queue_release(lock, &tree->queues[node], child, cpu);
		else
			wf_local_pair_release(lock, &tree->pairs[node].pair, child);
	}
}
