// SPDX-License-Identifier: GPL-2.0
/*
 * Compare, and the limited add.  Both use a slot's bounds where those give the answer.
 *
 * A limited add first sees that it fits alone.  It then reserves its amount in the
 * counter, adds if the count fits with all that is reserved, and gives the reservation
 * back.  Of any two that overlap, the later to reserve counts the other.
 *
 * Far from the limit it announces its amount in its cell instead, and adds if it stays
 * in its window and the bound fits with all that is reserved.  Whoever reserves counts
 * it in the bound, or else adds the announcements to an exact sum.
 *
 * tests/spin/percpu_limit.pml is a model of this.
 */
#include <linux/export.h>

#include "../core/grace.h"
#include "cell.h"
#include "form.h"

/* A cell's announcements have a field for each sign, which takes 64 nested adds. */
#define ANNOUNCED_BITS	16
#define ANNOUNCED_MAX	(BIT(ANNOUNCED_BITS) / 64 - 1)

/* Which way an add goes. */
enum side { UP, DOWN };

/* Each is the most, or the least, that the count was at some moment in this call. */
struct bounds {
	s64 high, low;
};

/* False if they are not known. */
static __always_inline bool load_bounds(const struct wf_percpu_counter *c, s64 form,
					struct bounds *bounds)
{
	const struct wf_counter_slot *slot = wf_slot_of(form);
	u64 word;

	/*
	 * A scan can order a late add to the word before one that is already in the
	 * bounds, so there must be none.  Pairs with the grace period before settle().
	 * Unchecked: else the word could lack an add that came before one in the bounds.  That
	 * takes a whole attach and grace period inside one add, which no search has drawn.
	 */
	if (!wf_has_slot(form) || !atomic_read_acquire(&slot->settled))
		return false;
	word = atomic64_read(&c->word);
	bounds->high = word + atomic64_read(&slot->high);
	bounds->low = word + atomic64_read(&slot->low);
	/*
	 * Pairs with wf_add_ordered(): if the word has changed, see the slot drain.  And with
	 * the barrier before narrow(): see the adds that the bounds have, and their epochs.
	 */
	smp_rmb();
	/* Near the ends of an s64, the count may have wrapped and a bound not. */
	return !(atomic64_read(&slot->gate) & WF_STATE) &&
	       (u64)bounds->low + BIT_ULL(62) < BIT_ULL(63);
}

/* The exact count.  The next slot will have windows that leave it clear of @mark. */
static __always_inline s64 sum_near(struct wf_percpu_counter *c, s64 form, s64 mark)
{
	s64 sum = wf_sum(c, form);
	u8 narrowing;

	narrowing = 64 - fls64(sum < mark ? (u64)mark - sum : (u64)sum - mark);
	if (unlikely(narrowing > READ_ONCE(c->narrowing)))
		WRITE_ONCE(c->narrowing, narrowing);
	return sum;
}

/* This ends the call.  It is apart so that the usual path saves no registers. */
static noinline int compare_sum(struct wf_percpu_counter *c, s64 form, s64 rhs, bool pinned)
{
	s64 sum = sum_near(c, form, rhs);

	wf_section_end(pinned);
	return (sum > rhs) - (sum < rhs);
}

/**
 * wf_percpu_counter_compare() - compare a counter with a number, exactly
 * @c: the counter
 * @rhs: the number
 *
 * It sums the counter only if that is near @rhs, and then as wf_percpu_counter_sum() does.
 *
 * Context: Any.
 * Return: -1, 0 or 1, if at some moment during the call the count was below @rhs, equal to
 * it or above it.
 */
int wf_percpu_counter_compare(struct wf_percpu_counter *c, s64 rhs)
{
	bool pinned = wf_section_begin();
	s64 form = wf_form(c);
	struct bounds bounds;

	if (!load_bounds(c, form, &bounds) || (bounds.low <= rhs && rhs <= bounds.high))
		return compare_sum(c, form, rhs, pinned);
	wf_section_end(pinned);
	return bounds.low > rhs ? 1 : -1;
}
EXPORT_SYMBOL_GPL(wf_percpu_counter_compare);

struct request {
	s64 limit, amount;
	u64 size;	/* of the amount */
	enum side side;
	s32 batch;
};

/* Whether @count keeps to the limit if it moves by @size. */
static __always_inline bool fits(const struct request *r, s64 count, u64 size)
{
	if (r->side == UP)
		return count <= r->limit && size <= (u64)r->limit - count;
	return count >= r->limit && size <= (u64)count - r->limit;
}

static __always_inline bool surely_fits(const struct wf_percpu_counter *c, s64 form,
					const struct request *r, u64 size)
{
	struct bounds bounds;

	return load_bounds(c, form, &bounds) &&
	       fits(r, r->side == UP ? bounds.high : bounds.low, size);
}

static __always_inline bool add_locally(struct wf_percpu_counter *c, s64 form,
					const struct request *r)
{
	struct wf_counter_slot *slot = wf_slot_of(form);
	struct wf_cell *cell = raw_cpu_ptr(slot->cells);
	u32 announced;
	bool added;

	if (r->size > ANNOUNCED_MAX ||
	    !(wf_cell_is_ready(slot, cell) || wf_cell_prepare(slot, cell)))
		return false;
	/* An interrupt leaves this as it found it. */
	announced = atomic_read(&cell->announced);
	atomic_set(&cell->announced, announced + (r->size << r->side * ANNOUNCED_BITS));
	/* Pairs with the barrier in add_reserved(): we see its reservation, or it sees this. */
	smp_mb();
	/*
	 * Pairs with the barrier of a reserved add: see it in the bound.  Our add looks
	 * at the gate after that, so no scan has it without the adds that made room for it.
	 */
	added = surely_fits(c, form, r, atomic64_read_acquire(&c->reserved[r->side])) &&
		wf_cell_is_ready(slot, cell) && wf_cell_try_add(slot, cell, r->amount, r->batch);
	/* The barrier that ends the add comes before this. */
	atomic_set(&cell->announced, announced);
	return added;
}

/* A sum has a barrier before it loads a cell, and so has the adds that are announced no more. */
static u64 all_announced(s64 form, enum side side)
{
	const struct wf_counter_slot *slot = wf_slot_of(form);
	unsigned int shift = side * ANNOUNCED_BITS;
	struct wf_walk walk;
	u64 total = 0;

	if (!wf_has_slot(form) || wf_slot_state(slot) & WF_QUIET)
		return 0;
	for (walk = wf_walk(&slot->members); wf_walk_next(&walk);)
		total += (u16)(atomic_read(&wf_cell_of(slot, walk.cpu)->announced) >> shift);
	return total;
}

static bool add_reserved(struct wf_percpu_counter *c, const struct request *r)
{
	u64 pending = atomic64_fetch_add_relaxed(r->size, &c->reserved[r->side]) + r->size;
	bool added;
	s64 form;

	/* Pairs with the barrier in add_locally(), and with that of a reserved add. */
	smp_mb__after_atomic();
	/* A slot that comes later cannot settle, and so take a local add, until we are done. */
	form = wf_form(c);
	added = surely_fits(c, form, r, pending);
	if (!added) {
		pending += all_announced(form, r->side);
		added = fits(r, sum_near(c, form, (u64)r->limit - r->amount), pending);
	}
	if (added)
		wf_form_add(c, r->amount, r->batch);
	/* The barrier that ends the add comes before this. */
	atomic64_add(-r->size, &c->reserved[r->side]);
	return added;
}

static __always_inline bool limited_add(struct wf_percpu_counter *c, const struct request *r)
{
	s64 form = wf_form(c);
	struct bounds bounds;

	if (surely_fits(c, form, r, r->size))
		return add_locally(c, form, r) || add_reserved(c, r);
	if (load_bounds(c, form, &bounds) &&
	    !fits(r, r->side == UP ? bounds.low : bounds.high, r->size))
		return false;
	return fits(r, sum_near(c, form, (u64)r->limit - r->amount), r->size) && add_reserved(c, r);
}

/**
 * __wf_percpu_counter_limited_add() - wf_percpu_counter_limited_add(), with a batch
 * @c: the counter
 * @limit: as for that
 * @amount: as for that
 * @batch: as for wf_percpu_counter_add_batch()
 *
 * Context: Any.
 * Return: Whether @amount was added.
 */
bool __wf_percpu_counter_limited_add(struct wf_percpu_counter *c, s64 limit, s64 amount, s32 batch)
{
	bool pinned = wf_section_begin();
	const struct request request = {
		limit, amount, amount < 0 ? -(u64)amount : amount, amount < 0 ? DOWN : UP,
		pinned ? WF_PINNED_BATCH : batch
	};
	bool added = !amount || limited_add(c, &request);

	wf_section_end(pinned);
	return added;
}
EXPORT_SYMBOL_GPL(__wf_percpu_counter_limited_add);
