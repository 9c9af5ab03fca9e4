// SPDX-License-Identifier: GPL-2.0
/* Which primitives each kind of lock takes. */
#include <linux/cpumask.h>
#include <waitfree/spinlock.h>

#include "suite.h"

#define RESET	100

/* It adds 1 or 2, by turns, and wraps at its range without ever giving its bottom, 0. */
static u32 hop(const struct wf_phi *phi, u32 old, u32 input)
{
	return input == RESET ? 0 : (old + input) % (phi->range - 1) + 1;
}

static u32 hop_input(const struct wf_phi *phi, unsigned int process, unsigned int turn)
{
	return turn;
}

static u32 hop_reset(const struct wf_phi *phi, unsigned int process, unsigned int turn)
{
	return RESET;
}

struct wf_phi wf_test_phi(u32 rank)
{
	return (struct wf_phi){
		.apply = hop, .input = hop_input, .reset = hop_reset,
		.period = 2, .range = 2 * rank, .rank = rank,
	};
}

/* Returns 0 if such a lock could be made, and went through enough passages to reuse its queues. */
static long try_lock(struct kunit *test, enum wf_spinlock_kind kind, struct wf_phi phi)
{
	long footprint = wf_spinlock_footprint_phi(kind, &phi);
	struct wf_spinlock *lock;
	unsigned int i;

	lock = wf_spinlock_create_phi(kind | WF_SPINLOCK_BARE, &phi, GFP_KERNEL);
	KUNIT_EXPECT_EQ(test, min(footprint, 0L), PTR_ERR_OR_ZERO(lock));
	if (IS_ERR(lock))
		return PTR_ERR(lock);
	/* The lock has a copy. */
	memzero_explicit(&phi, sizeof(phi));
	for (i = 0; i < 8 * (nr_cpu_ids + 1); i++) {
		wf_spin_lock(lock);
		wf_spin_unlock(lock);
	}
	wf_spinlock_destroy(lock);
	return 0;
}

#define TAKES(kind, phi)	KUNIT_EXPECT_EQ(test, try_lock(test, kind, phi), 0)
#define REFUSES(kind, phi)	KUNIT_EXPECT_EQ(test, try_lock(test, kind, phi), -EINVAL)

static void queues_need_rank_2n(struct kunit *test)
{
	enum wf_spinlock_kind kind;

	for (kind = WF_SPINLOCK_DEFAULT; kind <= WF_SPINLOCK_QUEUE_DSM; kind++) {
		TAKES(kind, wf_phi_increment);
		TAKES(kind, wf_phi_store);
		TAKES(kind, wf_phi_bounded(2 * nr_cpu_ids));
		TAKES(kind, wf_phi_bounded(WF_PHI_INFINITE));
		TAKES(kind, wf_test_phi(2 * nr_cpu_ids));
		REFUSES(kind, wf_phi_bounded(2 * nr_cpu_ids - 1));
		REFUSES(kind, wf_test_phi(2 * nr_cpu_ids - 1));
	}
}

static void tree_needs_rank_2(struct kunit *test)
{
	u32 rank;

	for (rank = 2; rank < 10; rank++) {
		TAKES(WF_SPINLOCK_TREE, wf_phi_bounded(rank));
		TAKES(WF_SPINLOCK_TREE, wf_test_phi(rank));
	}
	TAKES(WF_SPINLOCK_TREE, wf_phi_increment);
	TAKES(WF_SPINLOCK_TREE, wf_phi_store);
	REFUSES(WF_SPINLOCK_TREE, wf_phi_bounded(1));
	REFUSES(WF_SPINLOCK_TREE, wf_phi_bounded(0));
}

static u32 reset_but_at_turn_2(const struct wf_phi *phi, unsigned int process, unsigned int turn)
{
	return turn == 2 ? 0 : RESET;
}

/* A reset that comes too late leaves 3, from which an update gives bottom. */
static u32 mends_itself(const struct wf_phi *phi, u32 old, u32 input)
{
	if (input == RESET)
		return old == 1 ? 0 : 3;
	return old == 3 ? 0 : min(old + 1, 2U);
}

static void t_needs_a_reset_and_rank_3(struct kunit *test)
{
	struct wf_phi no_reset = wf_test_phi(3), bad_reset = no_reset, high = wf_phi_store;
	const struct wf_phi mending = { .apply = mends_itself, .reset = hop_reset, .rank = 3 };

	no_reset.reset = NULL;
	bad_reset.reset = reset_but_at_turn_2;
	bad_reset.period = 4;
	high.bottom = U32_MAX;
	TAKES(WF_SPINLOCK_T, high);
	TAKES(WF_SPINLOCK_T, wf_phi_bounded(3));
	TAKES(WF_SPINLOCK_T, wf_phi_bounded(WF_PHI_INFINITE));
	TAKES(WF_SPINLOCK_T, wf_phi_store);
	TAKES(WF_SPINLOCK_T, wf_test_phi(3));
	REFUSES(WF_SPINLOCK_T, wf_phi_bounded(2));
	REFUSES(WF_SPINLOCK_T, wf_phi_increment);
	REFUSES(WF_SPINLOCK_T, no_reset);
	REFUSES(WF_SPINLOCK_T, bad_reset);
	REFUSES(WF_SPINLOCK_T, mending);
}

static void the_rest_take_only_their_own(struct kunit *test)
{
	TAKES(WF_SPINLOCK_ANDERSON, wf_phi_increment);
	TAKES(WF_SPINLOCK_GRAUNKE_THAKKAR, wf_phi_store);
	REFUSES(WF_SPINLOCK_ANDERSON, wf_phi_store);
	REFUSES(WF_SPINLOCK_ANDERSON, wf_phi_bounded(WF_PHI_INFINITE));
	REFUSES(WF_SPINLOCK_GRAUNKE_THAKKAR, wf_phi_increment);
	REFUSES(WF_SPINLOCK_T0, wf_phi_store);
	REFUSES(WF_SPINLOCK_FCFS, wf_phi_increment);
	REFUSES(WF_SPINLOCK_PRIORITY, wf_phi_increment);
}

static u32 test_and_set(const struct wf_phi *phi, u32 old, u32 input)
{
	return 1;
}

static u32 toggle(const struct wf_phi *phi, u32 old, u32 input)
{
	return !old;
}

static u32 count(const struct wf_phi *phi, u32 old, u32 input)
{
	return old + 1;
}

/* It comes back to 1 one invocation too soon for a queue. */
static u32 short_cycle(const struct wf_phi *phi, u32 old, u32 input)
{
	return old % (2 * nr_cpu_ids - 2) + 1;
}

static u32 fetch_count(const struct wf_phi *phi, atomic_t *var, u32 input)
{
	return atomic_fetch_inc(var);
}

static u32 fetch_new(const struct wf_phi *phi, atomic_t *var, u32 input)
{
	return atomic_inc_return(var);
}

static void false_descriptors_are_refused(struct kunit *test)
{
	const u32 rank = WF_PHI_INFINITE;
	const struct wf_phi with_fetch = { .apply = count, .fetch = fetch_count, .rank = rank };
	const struct wf_phi too_wide = {
		.apply = count, .range = WF_PHI_RANGE_MAX + 1, .rank = rank
	};
	const struct wf_phi false_ones[] = {
		{ .rank = rank },
		{ .apply = test_and_set, .rank = rank },
		{ .apply = toggle, .rank = rank },
		{ .apply = short_cycle, .rank = rank },
		{ .apply = count, .range = 2, .rank = rank },
		{ .apply = count, .bottom = 1000, .range = 1000, .rank = rank },
		{ .apply = count, .fetch = fetch_new, .rank = rank },
	};
	unsigned int i;

	TAKES(WF_SPINLOCK_QUEUE_CC, with_fetch);
	for (i = 0; i < ARRAY_SIZE(false_ones); i++)
		KUNIT_EXPECT_EQ_MSG(test, try_lock(test, WF_SPINLOCK_QUEUE_CC, false_ones[i]),
				    -EINVAL, "descriptor %u", i);
	KUNIT_EXPECT_EQ(test, try_lock(test, WF_SPINLOCK_QUEUE_CC, too_wide), -E2BIG);
}

static void bounded_increment_stops_and_counts_down(struct kunit *test)
{
	struct wf_phi phi = wf_phi_bounded(3);
	u32 down = phi.reset(&phi, 0, 0);

	KUNIT_EXPECT_EQ(test, phi.apply(&phi, 1, 0), 2);
	KUNIT_EXPECT_EQ(test, phi.apply(&phi, 2, 0), 2);
	KUNIT_EXPECT_EQ(test, phi.apply(&phi, 2, down), 1);
	KUNIT_EXPECT_EQ(test, phi.apply(&phi, 0, down), 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(queues_need_rank_2n),
	KUNIT_CASE(tree_needs_rank_2),
	KUNIT_CASE(t_needs_a_reset_and_rank_3),
	KUNIT_CASE(the_rest_take_only_their_own),
	KUNIT_CASE(false_descriptors_are_refused),
	KUNIT_CASE(bounded_increment_stops_and_counts_down),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_phi",
	.test_cases = cases,
};

kunit_test_suite(suite);
