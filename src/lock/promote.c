// SPDX-License-Identifier: GPL-2.0
/*
 * Tree locks that make O(log N / log(log N)) remote references.
 *
 * In a tree of locks, a node of m children must choose among m waiters, which
 * is dear with a weak primitive.  Here a node only tells its first arrival from
 * the rest.  A CPU climbs until it wins the root, or loses at a node and stops
 * there, and it never waits for a node.  The choosing is left to exit sections.
 * They run one at a time, so they can keep a plain queue of the losers that they
 * find, and promote its head straight to the critical section:
 *
 *	winner of the root --> side 0 \
 *	                               critical section --> gate --> exit section
 *	promoted loser ------> side 1 /                                    |
 *	      ^                                                            |
 *	      +----------------------- waiting queue <---------------------+
 *
 * The sides are those of a two-sided lock from local.c.  The gate admits one exit
 * section at a time, and a CPU gives up its side only once it is through.  The two
 * algorithms, T0 and T, differ only in their nodes: see promote_t0.c and promote_t.c.
 *
 * An exit section reopens the nodes that its CPU won, at most one on each level.  A
 * loser's also looks at every child of the node where it stopped.  With a degree of
 * sqrt(log N), that costs no more than the levels do.
 *
 * A CPU is in one of these states:
 *
 *	climbing	it holds its leaf, and each node that it has won
 *	stopped		it lost, keeps what it holds, and spins on its own @promoted
 *	entering	it has won the root or been promoted, and waits at its side
 *	holding		it is in its critical section, or waits at the gate
 *	exiting		it is through the gate, and has given up its side
 *
 * An exit section may find and queue a CPU in any of them, and may take from it a node
 * that it holds.  So a CPU can be promoted and yet win the root.  It then enters by side
 * 0, and side 1 goes unused until its exit section promotes another.
 *
 * Exclusion: the root has one winner, and tree->promoted names one CPU.  Each stays so
 * until it has given up its side.  So a side has one user, and the two-sided lock does
 * the rest.
 *
 * Progress: for each CPU that has stopped and is not queued, there is another
 * whose exit section will find it.  A node's first loser, its waiter, leaves its
 * name there for the winner.  Later losers leave nothing, but each holds a child
 * of the node, and the waiter looks at all of those once the node has been
 * reopened.  So a loser depends on a waiter, and a waiter on a winner that has
 * gone higher.  That chain ends at the root's winner, which needs nobody.
 *
 * With CPUs 0 and 1 below node A, 2 and 3 below B, and both below the root R:
 *
 *	                                                 queue     promoted
 *	0 wins A and R, and enters by side 0
 *	1 stops at A, as its waiter
 *	2 wins B, and stops at R as its waiter
 *	0 exits: it reopens R and A, finding 2 and 1     2 1
 *	         it promotes the head                    1         2
 *	2 enters by side 1
 *	3 stops at B, which 2 still holds
 *	0 wins A and R again, and waits at side 0
 *	2 exits: it gives up side 1, so 0 enters
 *	         R's children are held by 0 and itself   1 0 2     2
 *	         it reopens B, finding 3                 1 0 2 3   2
 *	         it takes itself out, and promotes       0 3       1
 *	0 exits: it takes itself out of the queue        3         1
 *
 * Every wait for another CPU but that for a promotion goes through local.c, so
 * the bound holds with or without coherent caches.  The exception is a user's
 * primitive that needs a cmpxchg loop: exit sections spin on a shared word until
 * no such loop is failing, or else it could fail for ever.
 *
 * After Anderson and Kim, "Local-spin Mutual Exclusion Using Fetch-and-phi
 * Primitives", algorithms T0 and T in figures 6 and 10.  Line numbers are
 * those of figure 6, and the gate is its barrier.
 *
 * As printed, both algorithms can reopen the root while its winner is on the way
 * in, and T lets two CPUs win it, so that two use side 0 at once.  Here the root
 * is always a node of T0, and only its winner reopens it.
 *
 * A CPU can be found twice, and the queue ignores one that is already in it.
 *
 * A CPU clears its @promoted (line 1) at the end of its exit section, where no
 * promotion can race with that.
 *
 * An exit section may wait for another, or for a CPU that is climbing, so both
 * run with interrupts off.
 */
#include <linux/irqflags.h>
#include <linux/log2.h>

#include "promote_queue.h"
#include "promote_t.h"
#include "promote_t0.h"

enum { WINNERS_SIDE, PROMOTED_SIDE };

static unsigned int degree(void)
{
	unsigned int m = 2;

	while (m * m < order_base_2(nr_cpu_ids))
		m++;
	return m;
}

void wf_promote_layout(struct wf_lock *lock, struct wf_arena *arena)
{
	struct wf_promote tree = { .levels = wf_levels_of(degree()), .gate.value = true };
	unsigned int i, memories = tree.levels.root * sizeof(struct wf_node_memory);

	tree.climber_size = ALIGN(sizeof(struct wf_climber) + memories, SMP_CACHE_BYTES);
	lock->state = wf_carve(arena, 1, sizeof(tree));
	tree.nodes = wf_carve(arena, tree.levels.nodes, sizeof(*tree.nodes));
	tree.climbers = wf_carve(arena, nr_cpu_ids, tree.climber_size);
	tree.ring = wf_carve(arena, nr_cpu_ids + 1, sizeof(*tree.ring));
	if (!arena->base)
		return;

	*(struct wf_promote *)lock->state = tree;
	if (lock->primitive.type == WF_PHI_USERS)
		lock->primitive.retrying = &((struct wf_promote *)lock->state)->retrying;
	/* The root is the last node. */
	for (i = 0; lock->kind == WF_SPINLOCK_T && i + 1 < tree.levels.nodes; i++) {
		atomic_t bottom = ATOMIC_INIT(lock->primitive.phi->bottom);

		tree.nodes[i].lock = bottom;
		tree.nodes[i].waiter_lock = bottom;
		tree.nodes[i].second_lock = bottom;
	}
}

static struct wf_node *node_of(const struct wf_promote *tree, unsigned int level, unsigned int cpu)
{
	return &tree->nodes[wf_levels_node(&tree->levels, level, cpu)];
}

static bool has_nodes_of_t(const struct wf_lock *lock, unsigned int level)
{
	const struct wf_promote *tree = lock->state;

	return lock->kind == WF_SPINLOCK_T && level < tree->levels.root;
}

static unsigned int side_of(const struct wf_promote *tree, const struct wf_climber *climber)
{
	return climber->stopped > tree->levels.root ? WINNERS_SIDE : PROMOTED_SIDE;
}

/* Lines 2 to 13. */
void wf_promote_acquire(const struct wf_lock *lock, unsigned int cpu)
{
	struct wf_promote *tree = lock->state;
	struct wf_climber *mine = wf_climber_of(tree, cpu);
	unsigned long flags;
	unsigned int level;

	local_irq_save(flags);
	wf_watched_clear(&mine->outside);
	WRITE_ONCE(mine->present, true);
	for (level = 0; level <= tree->levels.root; level++) {
		struct wf_node *node = node_of(tree, level, cpu);
		bool won = has_nodes_of_t(lock, level) ?
			   wf_t_acquire(lock, node, &mine->memory[level], cpu) :
			   wf_t0_acquire(lock, node, cpu);

		if (!won)
			break;
	}
	mine->stopped = level;
	wf_watched_set(lock, &mine->outside, true, cpu);
	local_irq_restore(flags);

	if (side_of(tree, mine) == PROMOTED_SIDE) {
		/*
		 * Pairs with the promoter's release of its side: our own side is free.
		 *
		 * Unchecked: without it only the end of the loop would hold our entry to
		 * side 1 behind its last user's exit.  That exit could erase the entry,
		 * and let the root's winner into the critical section beside us.  No
		 * checker here lets a store overtake a load.
		 */
		smp_cond_load_acquire(&wf_lock_cpu(lock, cpu)->promoted, VAL);
	}
	wf_local_pair_acquire(lock, &tree->sides, side_of(tree, mine), cpu);
}

/* Lines 24 to 27.  Whoever was turned away from our node at @level holds one of its children. */
static void enqueue_children(const struct wf_lock *lock, unsigned int level, unsigned int cpu)
{
	const struct wf_promote *tree = lock->state;
	unsigned int span = tree->levels.span[level], all = span * tree->levels.degree;
	unsigned int below = cpu - cpu % all, end = min(below + all, nr_cpu_ids);

	for (; below < end; below += span) {
		struct wf_node *child = level ? node_of(tree, level - 1, below) : NULL;

		if (child)
			wf_promote_enqueue(lock, wf_watched_read(&child->winner));
		else if (READ_ONCE(wf_climber_of(tree, below)->present))
			wf_promote_enqueue(lock, below + 1);
		if (child && has_nodes_of_t(lock, level - 1))
			wf_promote_enqueue(lock, READ_ONCE(child->second_winner));
	}
}

/* Lines 18 to 27. */
static void leave_node(const struct wf_lock *lock, unsigned int level, unsigned int cpu)
{
	const struct wf_promote *tree = lock->state;
	struct wf_node *node = node_of(tree, level, cpu);

	if (has_nodes_of_t(lock, level))
		wf_t_leave(lock, node, cpu);
	else if (level == tree->levels.root)
		wf_t0_leave_root(node, cpu);
	else
		wf_t0_leave(lock, node, cpu);
	enqueue_children(lock, level, cpu);
}

/* Lines 35 to 40, and line 1 for the next passage. */
static void promote_next(const struct wf_lock *lock, unsigned int cpu)
{
	struct wf_promote *tree = lock->state;
	unsigned int name = READ_ONCE(tree->promoted);

	wf_promote_unqueue(tree->ring, cpu + 1);
	WRITE_ONCE(wf_lock_cpu(lock, cpu)->promoted, false);
	if (name != WF_NO_CPU && name != cpu + 1)
		return;

	name = READ_ONCE(tree->ring[WF_NO_CPU].next);
	WRITE_ONCE(tree->promoted, name);
	if (name != WF_NO_CPU) {
		wf_promote_unqueue(tree->ring, name);
		WRITE_ONCE(wf_lock_cpu(lock, name - 1)->promoted, true);
	}
}

/* Lines 14 to 41. */
void wf_promote_release(const struct wf_lock *lock, unsigned int cpu)
{
	struct wf_promote *tree = lock->state;
	struct wf_climber *mine = wf_climber_of(tree, cpu);
	unsigned int level = mine->stopped;
	unsigned long flags;

	local_irq_save(flags);
	wf_watched_await(lock, &tree->gate, cpu);
	wf_watched_clear(&tree->gate);
	wf_local_pair_release(lock, &tree->sides, side_of(tree, mine));

	/* Our passages must not keep a climber's cmpxchg loop failing for ever. */
	if (lock->primitive.retrying)
		smp_cond_load_relaxed(&tree->retrying.counter, !VAL);
	if (side_of(tree, mine) == PROMOTED_SIDE)
		leave_node(lock, level, cpu);
	while (level--) {
		if (has_nodes_of_t(lock, level))
			wf_t_release(lock, node_of(tree, level, cpu), &mine->memory[level], cpu);
		else
			wf_t0_release(lock, node_of(tree, level, cpu), cpu);
	}
	WRITE_ONCE(mine->present, false);
	promote_next(lock, cpu);

	wf_watched_set(lock, &tree->gate, true, cpu);
	local_irq_restore(flags);
}
