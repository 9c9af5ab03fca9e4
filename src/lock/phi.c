// SPDX-License-Identifier: GPL-2.0
/* The built-in fetch-and-phi primitives, and what a user's must pass. */
#include <linux/errno.h>
#include <linux/export.h>
#include <linux/log2.h>
#include <linux/math.h>
#include <linux/processor.h>

#include "phi.h"

#define DECREMENT	1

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

	while (old < top)
		if (atomic_try_cmpxchg(var, &old, old - 1))
			return (struct wf_fetched){ old, old - 1 };
	atomic_xchg(var, top - 1);
	return (struct wf_fetched){ top, top - 1 };
}

/* The paper's fetch-and-reset, by the process whose update at @turn found bottom. */
struct wf_fetched wf_phi_reset(const struct wf_primitive *with, atomic_t *var,
			       unsigned int process, unsigned int turn)
{
	const struct wf_phi *phi = with->phi;

	switch (with->type) {
	case WF_PHI_STORE:
		return (struct wf_fetched){ atomic_xchg(var, phi->bottom), phi->bottom };
	case WF_PHI_BOUNDED:
		return decrement(var, phi->rank - 1);
	default:
		return invoke_users(with, var, phi->reset(phi, process, turn));
	}
}

/*
 * Let the first @processes take turns for @count invocations, of which the
 * first @rank must be ordered.  A value is compared with the one before it, and
 * with the one at the last power of two, which finds any cycle.
 */
static bool passes_trial(const struct wf_phi *phi, unsigned int processes, unsigned int rank,
			 unsigned int count, u32 range)
{
	u32 value = phi->bottom, marked = value;
	unsigned int i, marked_by = 0;

	for (i = 0; i < count; i++) {
		unsigned int process = i % processes;
		u32 input = input_at(phi, process, i / processes), old = value;
		atomic_t var = { old };

		value = phi->apply(phi, old, input);
		if ((i && old == phi->bottom) || value >= range)
			return false;
		if (phi->fetch &&
		    (phi->fetch(phi, &var, input) != old || atomic_read(&var) != value))
			return false;
		if (i + 1 < rank && (value == old || (value == marked && process != marked_by)))
			return false;
		if (is_power_of_2(i + 1)) {
			marked = value;
			marked_by = process;
		}
	}
	return true;
}

/*
 * Whether @phi can order @rank invocations by @processes processes.  No test
 * can prove a descriptor true, but two interleavings show up most false ones.
 */
int wf_phi_check(const struct wf_phi *phi, unsigned int processes, unsigned int rank)
{
	u32 range = wf_phi_range(phi, max(processes, DIV_ROUND_UP(rank, 2)));

	if (phi->range > WF_PHI_RANGE_MAX)
		return -E2BIG;
	if (!phi->apply || phi->rank < rank || phi->bottom >= range)
		return -EINVAL;
	if (!passes_trial(phi, processes, rank, rank, range) ||
	    !passes_trial(phi, 1, rank, rank, range))
		return -EINVAL;
	return 0;
}

/* Likewise, whether it is self-resettable and has rank 3. */
int wf_phi_check_resettable(const struct wf_phi *phi, unsigned int processes)
{
	int err = wf_phi_check(phi, processes, 3);
	unsigned int i;

	if (err)
		return err;
	if (!phi->reset || !passes_trial(phi, processes, 3, 2 * processes + 8, U32_MAX))
		return -EINVAL;
	for (i = 0; i < 2 * processes; i++) {
		unsigned int process = i % processes, turn = i / processes % (phi->period ?: 1);
		u32 value = phi->apply(phi, phi->bottom, input_at(phi, process, turn));

		if (phi->apply(phi, value, phi->reset(phi, process, turn)) != phi->bottom)
			return -EINVAL;
	}
	return 0;
}
