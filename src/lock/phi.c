// SPDX-License-Identifier: GPL-2.0
/* The built-in fetch-and-phi primitives, and what a user's must pass. */
#include <linux/cpumask.h>
#include <linux/errno.h>
#include <linux/export.h>
#include <linux/processor.h>

#include "phi.h"

#define DECREMENT	1

#define TRIAL_TURNS	64
#define TRIAL_LOSERS	3

static u32 increment(const struct wf_phi *phi, u32 old, u32 input)
{
	return old + 1;
}

const struct wf_phi wf_phi_increment = { .apply = increment, .rank = WF_PHI_INFINITE };
EXPORT_SYMBOL_GPL(wf_phi_increment);

static u32 store(const struct wf_phi *phi, u32 old, u32 input)
{
	return input;
}

static u32 store_input(const struct wf_phi *phi, unsigned int process, unsigned int turn)
{
	return wf_phi_stored(process, turn);
}

static u32 store_reset(const struct wf_phi *phi, unsigned int process, unsigned int turn)
{
	return phi->bottom;
}

const struct wf_phi wf_phi_store = {
	.apply = store,
	.input = store_input,
	.reset = store_reset,
	.period = 2,
	.rank = WF_PHI_INFINITE,
};
EXPORT_SYMBOL_GPL(wf_phi_store);

static u32 bounded(const struct wf_phi *phi, u32 old, u32 input)
{
	return input == DECREMENT ? old - !!old : min(old + 1, phi->rank - 1);
}

static u32 bounded_reset(const struct wf_phi *phi, unsigned int process, unsigned int turn)
{
	return DECREMENT;
}

#define BOUNDED(limit)	{ .apply = bounded, .reset = bounded_reset, .rank = (limit) }

const struct wf_phi wf_phi_rank_16 = BOUNDED(16), wf_phi_rank_3 = BOUNDED(3);

/**
 * wf_phi_bounded() - describe a bounded, self-resettable increment
 * @rank: it counts from 0 and stops at @rank - 1; its reset input counts down
 *
 * Context: Any.
 * Return: The descriptor of a built-in primitive.
 */
struct wf_phi wf_phi_bounded(u32 rank)
{
	return (struct wf_phi)BOUNDED(rank);
}
EXPORT_SYMBOL_GPL(wf_phi_bounded);

static bool same_but_for_rank(const struct wf_phi *a, const struct wf_phi *b)
{
	return a->apply == b->apply && a->fetch == b->fetch && a->input == b->input &&
	       a->reset == b->reset && a->period == b->period && a->bottom == b->bottom &&
	       a->range == b->range;
}

enum wf_phi_type wf_phi_type_of(const struct wf_phi *phi)
{
	if (same_but_for_rank(phi, &wf_phi_increment))
		return WF_PHI_INCREMENT;
	if (same_but_for_rank(phi, &wf_phi_store))
		return WF_PHI_STORE;
	return same_but_for_rank(phi, &wf_phi_rank_3) ? WF_PHI_BOUNDED : WF_PHI_USERS;
}

static u32 input_at(const struct wf_phi *phi, unsigned int process, unsigned int turn)
{
	return phi->input ? phi->input(phi, process, turn % (phi->period ?: 1)) : 0;
}

static bool try_apply(const struct wf_phi *phi, atomic_t *var, int *old, u32 input)
{
	/* Pairs as the other forms in wf_phi_update() do. */
	return atomic_try_cmpxchg(var, old, phi->apply(phi, *old, input));
}

/*
 * A try fails only when the variable has changed, and that happens O(N) times.
 * A queue's tail takes 2N invocations, and is not reset while we are on our way
 * to it.  Algorithm T lets nobody leave while anyone is retrying.
 */
static u32 emulate(const struct wf_primitive *with, atomic_t *var, u32 input)
{
	int old = atomic_read(var);

	if (try_apply(with->phi, var, &old, input))
		return old;
	if (with->retrying)
		atomic_inc(with->retrying);
	while (!try_apply(with->phi, var, &old, input))
		cpu_relax();
	if (with->retrying)
		atomic_dec(with->retrying);
	return old;
}

static struct wf_fetched invoke_users(const struct wf_primitive *with, atomic_t *var, u32 input)
{
	const struct wf_phi *phi = with->phi;
	u32 old = phi->fetch ? phi->fetch(phi, var, input) : emulate(with, var, input);

	return (struct wf_fetched){ old, phi->apply(phi, old, input) };
}

struct wf_fetched wf_phi_update_users(const struct wf_primitive *with, atomic_t *var,
				      unsigned int process, unsigned int *turn)
{
	*turn = (*turn + 1) % (with->phi->period ?: 1);
	return invoke_users(with, var, input_at(with->phi, process, *turn));
}

/* Only increments compete with this, so it takes at most @top + 1 tries. */
static struct wf_fetched decrement(atomic_t *var, u32 top)
{
	int old = 1;

	/* Pairs with the update that finds bottom. */
	while (old < top)
		if (atomic_try_cmpxchg_release(var, &old, old - 1))
			return (struct wf_fetched){ old, old - 1 };
	atomic_xchg_relaxed(var, top - 1);
	return (struct wf_fetched){ top, top - 1 };
}

/* The paper's fetch-and-reset, by the process whose update at @turn found bottom. */
struct wf_fetched wf_phi_reset(const struct wf_primitive *with, atomic_t *var,
			       unsigned int process, unsigned int turn)
{
	const struct wf_phi *phi = with->phi;

	switch (with->type) {
	case WF_PHI_STORE:
		/* Pairs with the update that finds bottom. */
		return (struct wf_fetched){ atomic_xchg_release(var, phi->bottom), phi->bottom };
	case WF_PHI_BOUNDED:
		return decrement(var, phi->rank - 1);
	default:
		return invoke_users(with, var, phi->reset(phi, process, turn));
	}
}

/* Let the first @processes take turns for @count invocations, the first @rank of them ordered. */
static bool passes_trial(const struct wf_phi *phi, unsigned int processes, unsigned int rank,
			 unsigned int count, u64 range)
{
	u32 value = phi->bottom;
	unsigned int i;

	for (i = 0; i < count; i++) {
		u32 input = input_at(phi, i % processes, i / processes), old = value;
		atomic_t var = { old };

		value = phi->apply(phi, old, input);
		if ((i && old == phi->bottom) || value >= range || (i + 1 < rank && value == old))
			return false;
		if (phi->fetch &&
		    (phi->fetch(phi, &var, input) != old || atomic_read(&var) != value))
			return false;
	}
	return true;
}

/* What @count invocations by @process make of @value. */
static u32 after(const struct wf_phi *phi, u32 value, unsigned int process, unsigned int count)
{
	unsigned int turn;

	for (turn = 0; turn < count; turn++)
		value = phi->apply(phi, value, input_at(phi, process, turn));
	return value;
}

/*
 * Whether process 1 writes a new value after process 0 has made @count
 * invocations.  If phi ignores its input, that rules out any cycle so far.
 */
static bool comes_to_new_value(const struct wf_phi *phi, unsigned int count)
{
	u32 value = phi->bottom, last = after(phi, after(phi, value, 0, count), 1, 1);
	unsigned int turn;

	for (turn = 0; turn < count; turn++) {
		value = phi->apply(phi, value, input_at(phi, 0, turn));
		if (value == last)
			return false;
	}
	return true;
}

/* No test can prove a descriptor true, but a few interleavings show up most false ones. */
static bool has_rank(const struct wf_phi *phi, unsigned int processes, unsigned int rank, u64 range)
{
	return phi->apply && phi->rank >= rank && phi->bottom < range &&
	       passes_trial(phi, processes, rank, rank, range) &&
	       passes_trial(phi, 1, rank, rank, range) &&
	       (processes == 1 || comes_to_new_value(phi, rank - 2));
}

/* Whether @phi suits a queue of @processes processes.  Returns 0 or an errno. */
int wf_phi_check_for_queue(const struct wf_phi *phi, unsigned int processes)
{
	if (phi->range > WF_PHI_RANGE_MAX)
		return -E2BIG;
	return has_rank(phi, processes, 2 * processes, wf_phi_range(phi, processes)) ? 0 : -EINVAL;
}

static bool resets(const struct wf_phi *phi, unsigned int process, unsigned int turn)
{
	u32 won = phi->apply(phi, phi->bottom, input_at(phi, process, turn));
	u32 reset = phi->reset(phi, process, turn);
	unsigned int losers, more, other = (process + 1) % nr_cpu_ids;

	/* A reset that comes after others' updates may fail, but later updates must not mend it. */
	for (losers = 1; losers <= TRIAL_LOSERS; losers++) {
		u32 value = phi->apply(phi, after(phi, won, other, losers), reset);

		for (more = 1; more <= TRIAL_LOSERS; more++)
			if (after(phi, value, 0, more) == phi->bottom)
				return false;
	}
	return phi->apply(phi, won, reset) == phi->bottom;
}

/* Whether @phi is self-resettable with rank 3, among all CPUs.  Its range does not matter. */
int wf_phi_check_resettable(const struct wf_phi *phi)
{
	unsigned int i, period = phi->period ?: 1;

	if (!phi->reset || !has_rank(phi, nr_cpu_ids, 3, U64_MAX) ||
	    !passes_trial(phi, nr_cpu_ids, 3, 2 * nr_cpu_ids + TRIAL_TURNS, U64_MAX))
		return -EINVAL;
	for (i = 0; i < nr_cpu_ids + TRIAL_TURNS; i++)
		if (!resets(phi, i % nr_cpu_ids, i % period))
			return -EINVAL;
	return 0;
}
