// SPDX-License-Identifier: GPL-2.0
/*
 * The buffers that slim variables of one size share.
 *
 * A depot has two buffers for each participant and one for each variable, and they change
 * hands at every store.  It is made with enough for the participants, on its fixed shelves,
 * and grows by a batch when a new variable finds no unused buffer.  A batch is empty when all
 * of its buffers are unused, and otherwise busy.
 *
 * A reader may go on copying a buffer that its variable has given up, and that a second variable
 * has since had and been destroyed with.  So calls are sections of grace.h, and a worker frees a
 * batch only when that has been empty for a whole grace period.  A new variable can take an
 * unused buffer at any time, as readers validate what they load.  A depot that has no variables
 * has no readers, and needs no grace period.  Its last user may have interrupts off, and so frees
 * at most the fixed shelves.  The others, the surplus, are left to a second work item.
 *
 * Buffers never move, so a variable, or a participant that has stored, can keep a whole batch
 * busy.  That is why batches are small, and why a new variable takes the lowest unused place.
 *
 * The table limits a depot's variables, to some 200,000.  When all depots of a size are full
 * another is made.  The module keeps one of each small size, so that a small variable needs only
 * small allocations.
 *
 * tests/spin/depot.pml is a model of this.
 */
#include <linux/err.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>
#include <waitfree/private/grace.h>
#include <waitfree/private/tag.h>

#include "depot.h"
#include "memory.h"

#define LINE_WORDS	(64 / sizeof(u64))
#define DESKS_SIZE	(WF_NESTING_MAX * sizeof(struct wf_desk))
#define NO_PLACE	UINT_MAX

/* A dense batch is the least power of two that holds so many buffers.  It wastes under 1/8. */
#define DENSE_MIN	7

/*
 * The larger sizes fill a dense batch, from this one up, with 7 to 13 buffers of whole lines.
 * Each power of two thus has seven sizes.
 */
#define LARGE_BATCH_MIN	8192

static const unsigned int small_strides[] = { 16, 32, 136 };

#define SMALL_SIZES	ARRAY_SIZE(small_strides)

static_assert(sizeof(struct wf_depot) <= WF_PAGE_BYTES);
static_assert(sizeof(struct wf_shelf) <= WF_PAGE_BYTES);

static DEFINE_RAW_SPINLOCK(lock);

static struct {
	struct hlist_head depots[WF_DEPOT_SIZES];
	/* Shelves that have had an empty batch, before and after the worker has looked at them. */
	struct hlist_head waiting, ageing;
	struct hlist_head surplus;	/* shelves that belong to no depot any more */
} lists __cacheline_aligned;

struct wf_bundles __percpu *wf_bundles __cacheline_aligned;

/* Sizes */

static bool is_small(unsigned int size)
{
	return size < SMALL_SIZES;
}

static size_t dense_bytes(unsigned int stride)
{
	return max_t(size_t, roundup_pow_of_two(DENSE_MIN * stride * sizeof(u64)), WF_PAGE_BYTES);
}

/* The least size whose buffers have @words. */
unsigned int wf_depot_size(unsigned int words)
{
	unsigned int size, stride = ALIGN(words, LINE_WORDS);
	size_t bytes = dense_bytes(stride);

	for (size = 0; is_small(size); size++)
		if (words <= small_strides[size])
			return size;
	return size + ilog2(bytes / LARGE_BATCH_MIN) * DENSE_MIN +
	       bytes / (stride * sizeof(u64)) - DENSE_MIN;
}

/* Words in a buffer. */
static unsigned int stride_of(unsigned int size)
{
	unsigned int large = size - SMALL_SIZES;

	if (is_small(size))
		return small_strides[size];
	return round_down((LARGE_BATCH_MIN / sizeof(u64) << large / DENSE_MIN) /
			  (DENSE_MIN + large % DENSE_MIN), LINE_WORDS);
}

/* The batches of a @fixed shelf are never freed one by one, so nothing is won by small ones. */
static size_t batch_bytes(unsigned int size, bool fixed)
{
	return is_small(size) && !fixed ? WF_PAGE_BYTES : dense_bytes(stride_of(size));
}

static unsigned int buffers_in_batch(unsigned int size, bool fixed)
{
	return batch_bytes(size, fixed) / (stride_of(size) * sizeof(u64));
}

static unsigned int batches_on_shelf(unsigned int size, bool fixed)
{
	return WF_DEPOT_WIDTH / buffers_in_batch(size, fixed);
}

/* These have the participants' buffers, and one for the first variable. */
static unsigned int fixed_batches(unsigned int size)
{
	return 2 * wf_participants() / buffers_in_batch(size, true) + 1;
}

static unsigned int fixed_shelves(unsigned int size)
{
	return DIV_ROUND_UP(fixed_batches(size), batches_on_shelf(size, true));
}

static unsigned int buffers_on_later_shelf(unsigned int size)
{
	return batches_on_shelf(size, false) * buffers_in_batch(size, false);
}

/* What a new depot takes. */
static long fixed_bytes(unsigned int size)
{
	return (1 + fixed_shelves(size)) * WF_PAGE_BYTES + wf_percpu_footprint(DESKS_SIZE) +
	       fixed_batches(size) * batch_bytes(size, true);
}

/*
 * What the first variable of a @size takes beside its share: a depot, unless the module keeps
 * one.  That is not the variable's own, and WF_BYTES_MAX does not limit it.
 */
long wf_depot_base(unsigned int size)
{
	return is_small(size) ? 0 : fixed_bytes(size);
}

/* What each variable of a @size takes, as its part of a full shelf. */
long wf_depot_share(unsigned int size)
{
	size_t bytes = WF_PAGE_BYTES + batches_on_shelf(size, false) * batch_bytes(size, false);

	return DIV_ROUND_UP(bytes, buffers_on_later_shelf(size));
}

/* One of the allocations of a depot, which has @left bytes to go with this one. */
static void *alloc_part(unsigned int size, size_t bytes, u64 left, gfp_t gfp)
{
	if (bytes == WF_PAGE_BYTES)
		return wf_alloc_page(gfp);
	/* If any of its variables can be made in atomic context, a depot may be freed there. */
	if (wf_depot_base(size) <= WF_ATOMIC_BYTES_MAX)
		return wf_alloc_direct(bytes, gfp);
	return wf_alloc_part(bytes, left, gfp, NUMA_NO_NODE);
}

/* Shelves.  Unless nobody else can find the depot, the caller holds the lock. */

static bool is_fixed(const struct wf_shelf *shelf)
{
	return shelf->number < shelf->depot->fixed;
}

static void add_shelf(struct wf_depot *depot, unsigned int number, struct wf_shelf *shelf)
{
	shelf->depot = depot;
	shelf->number = number;
	shelf->batch = buffers_in_batch(depot->size, is_fixed(shelf));
	shelf->batch_bytes = batch_bytes(depot->size, is_fixed(shelf));
	depot->shelf[number] = shelf;
	depot->shelves += !is_fixed(shelf);
}

static void unlist(struct wf_shelf *shelf)
{
	if (shelf->listed)
		hlist_del(&shelf->link);
	shelf->listed = false;
}

static void list_on(struct wf_shelf *shelf, struct hlist_head *list)
{
	unlist(shelf);
	hlist_add_head(&shelf->link, list);
	shelf->listed = true;
}

static void remove_shelf(struct wf_shelf *shelf)
{
	struct wf_depot *depot = shelf->depot;

	unlist(shelf);
	__clear_bit(shelf->number, depot->stocked);
	__clear_bit(shelf->number, depot->full);
	depot->shelf[shelf->number] = NULL;
	depot->shelves -= !is_fixed(shelf);
}

/* Say whether @count slots from @slot on have buffers that a new variable may take. */
static void set_unused(struct wf_shelf *shelf, unsigned int slot, unsigned int count, bool unused)
{
	if (unused)
		bitmap_set(shelf->unused, slot, count);
	else
		bitmap_clear(shelf->unused, slot, count);
	__assign_bit(shelf->number, shelf->depot->stocked,
		     !bitmap_empty(shelf->unused, WF_DEPOT_WIDTH));
}

/* @shelf must have room. */
static void add_batch(struct wf_shelf *shelf, atomic64_t *batch)
{
	unsigned int i, first = 0, stride = stride_of(shelf->depot->size);

	while (shelf->buffer[first])
		first += shelf->batch;
	for (i = 0; i < shelf->batch; i++)
		shelf->buffer[first + i] = batch + i * stride;
	set_unused(shelf, first, shelf->batch, true);
	if (++shelf->batches == WF_DEPOT_WIDTH / shelf->batch)
		__set_bit(shelf->number, shelf->depot->full);
}

/* Returns the memory of the batch with that @number on @shelf. */
static void *remove_batch(struct wf_shelf *shelf, unsigned int number)
{
	unsigned int first = number * shelf->batch;
	void *batch = shelf->buffer[first];

	memset(&shelf->buffer[first], 0, shelf->batch * sizeof(*shelf->buffer));
	set_unused(shelf, first, shelf->batch, false);
	__clear_bit(number, shelf->aged);
	__clear_bit(shelf->number, shelf->depot->full);
	shelf->batches--;
	return batch;
}

/* Whether @shelf has a batch with that @number, and it is empty. */
static bool is_empty(const struct wf_shelf *shelf, unsigned int number)
{
	unsigned int end = (number + 1) * shelf->batch;

	return find_next_zero_bit(shelf->unused, end, end - shelf->batch) == end;
}

/* The memory that one busy batch keeps, while @shelf has shelf->busy others. */
static long kept_busy(const struct wf_shelf *shelf)
{
	return shelf->batch_bytes + (shelf->busy ? 0 : WF_PAGE_BYTES);
}

/* Find the lowest place whose buffer is unused.  Returns its shelf, or NULL. */
static struct wf_shelf *find_unused(const struct wf_depot *depot, unsigned int *slot)
{
	unsigned int number = find_first_bit(depot->stocked, WF_DEPOT_WIDTH);

	if (number == WF_DEPOT_WIDTH)
		return NULL;
	*slot = find_first_bit(depot->shelf[number]->unused, WF_DEPOT_WIDTH);
	return depot->shelf[number];
}

/* Whether @slot is in a batch that does not count as busy, and would if it had a user. */
static bool is_idle(const struct wf_shelf *shelf, unsigned int slot)
{
	return !is_fixed(shelf) && is_empty(shelf, slot / shelf->batch);
}

/* Returns the place that find_unused() finds, or NO_PLACE. */
static unsigned int take_unused(struct wf_depot *depot)
{
	unsigned int slot;
	struct wf_shelf *shelf = find_unused(depot, &slot);

	if (!shelf)
		return NO_PLACE;
	if (is_idle(shelf, slot)) {
		__clear_bit(slot / shelf->batch, shelf->aged);
		depot->busy_bytes += kept_busy(shelf);
		shelf->busy++;
	}
	set_unused(shelf, slot, 1, false);
	return shelf->number * WF_DEPOT_FAN + slot;
}

/* Returns whether that leaves a batch for the worker to free. */
static bool put_unused(struct wf_depot *depot, unsigned int place)
{
	struct wf_shelf *shelf = depot->shelf[place / WF_DEPOT_FAN];
	unsigned int slot = place % WF_DEPOT_FAN;

	set_unused(shelf, slot, 1, true);
	if (!is_idle(shelf, slot))
		return false;
	shelf->busy--;
	depot->busy_bytes -= kept_busy(shelf);
	if (!shelf->listed)
		list_on(shelf, &lists.waiting);
	return true;
}

/* Give each participant two buffers of a depot that has only its fixed shelves, and no users. */
static void deal(struct wf_depot *depot)
{
	struct wf_shelf *shelf;
	unsigned int i;

	for (i = 0; i < depot->fixed; i++) {
		shelf = depot->shelf[i];
		set_unused(shelf, 0, shelf->batches * shelf->batch, true);
	}
	for (i = 0; i < wf_participants(); i++) {
		if (cpu_possible(wf_cpu_of(i))) {
			wf_desk_of(depot, i)->spare = take_unused(depot) * WF_DEPOT_KINDS;
			wf_desk_of(depot, i)->note = take_unused(depot) * WF_DEPOT_KINDS;
		}
	}
	depot->busy_bytes = 0;
}

/* Move the shelves of a depot that has no users, @from one on, to @list. */
static void remove_shelves(struct wf_depot *depot, unsigned int from, struct hlist_head *list)
{
	struct wf_shelf *shelf;

	for (; from < depot->fixed || depot->shelves; from++) {
		shelf = depot->shelf[from];
		if (shelf) {
			remove_shelf(shelf);
			hlist_add_head(&shelf->link, list);
		}
	}
}

/* Free one of those, with its batches.  This needs neither the lock nor the depot. */
static void free_shelf(struct wf_shelf *shelf)
{
	unsigned int slot;

	for (slot = 0; slot < WF_DEPOT_WIDTH; slot += shelf->batch)
		wf_free_part(shelf->buffer[slot], shelf->batch_bytes);
	wf_free_part(shelf, WF_PAGE_BYTES);
}

/* Charges */

/* The oldest depot that has a place for one more user, or NULL.  The caller holds the lock. */
static struct wf_depot *find_room(unsigned int size)
{
	unsigned int per_shelf = buffers_on_later_shelf(size);
	struct wf_depot *depot, *chosen = NULL;

	hlist_for_each_entry(depot, &lists.depots[size], link)
		if (depot->users < (WF_DEPOT_WIDTH - depot->fixed) * per_shelf)
			chosen = depot;
	return chosen;
}

/* Whether the next variable of @depot makes one more batch busy.  The caller holds the lock. */
static bool needs_batch(const struct wf_depot *depot)
{
	unsigned int slot;
	struct wf_shelf *shelf = find_unused(depot, &slot);

	return !shelf || is_idle(shelf, slot);
}

/*
 * What to charge an owner of @users variables of a @size, beside their shares.  If one of those
 * is @coming it has yet to be made, and the charge has the depot or the batch that it will need.
 *
 * The owner pays once for the depots that the module does not keep.  It also pays for the unused
 * part of busy batches, but for no more than could be kept busy by its own variables and by the
 * participants, whose two buffers each may have come from variables that are gone.  The one batch
 * and shelf that a kept depot is filling count as the module's.
 */
long wf_depot_overhead(unsigned int size, unsigned int users, bool coming)
{
	long share = wf_depot_share(size), pinned = batch_bytes(size, false) + WF_PAGE_BYTES;
	long fixed = 0, slack = 0;
	s64 holders = users;
	struct wf_depot *depot;
	unsigned long flags;

	raw_spin_lock_irqsave(&lock, flags);
	hlist_for_each_entry(depot, &lists.depots[size], link) {
		if (depot->kept)
			slack -= pinned;
		else
			fixed += fixed_bytes(size);
		slack += depot->busy_bytes - depot->users * share;
		holders += 2 * wf_participants();
	}
	if (coming) {
		depot = find_room(size);
		slack -= share;
		if (!depot)
			fixed += fixed_bytes(size);
		else if (needs_batch(depot))
			slack += pinned;
	}
	raw_spin_unlock_irqrestore(&lock, flags);
	return max(fixed, wf_depot_base(size)) + min_t(s64, max(slack, 0L), holders * pinned);
}

/* The worker */

/* Mark the empty batches of one waiting shelf.  Returns false if there is no such shelf. */
static bool age_shelf(void)
{
	struct wf_shelf *shelf;
	unsigned long flags;
	unsigned int i;

	raw_spin_lock_irqsave(&lock, flags);
	shelf = hlist_entry_safe(lists.waiting.first, struct wf_shelf, link);
	if (shelf) {
		for (i = 0; i < WF_DEPOT_WIDTH / shelf->batch; i++)
			__assign_bit(i, shelf->aged, is_empty(shelf, i));
		list_on(shelf, &lists.ageing);
	}
	raw_spin_unlock_irqrestore(&lock, flags);
	return shelf;
}

/* The first half of a pass.  Returns whether a grace period and the second half must follow. */
bool wf_depots_age(void)
{
	bool any = false;

	while (age_shelf()) {
		any = true;
		cond_resched();
	}
	return any;
}

/* Take the next step with an ageing @shelf.  Returns any memory to free, of so many @bytes. */
static void *shrink(struct wf_shelf *shelf, size_t *bytes)
{
	unsigned int number = find_first_bit(shelf->aged, WF_DEPOT_WIDTH);

	if (number < WF_DEPOT_WIDTH) {
		*bytes = shelf->batch_bytes;
		return remove_batch(shelf, number);
	}
	if (!shelf->batches) {
		*bytes = WF_PAGE_BYTES;
		remove_shelf(shelf);
		return shelf;
	}
	unlist(shelf);
	/* Whoever emptied a batch during the grace period has asked for another pass. */
	if (shelf->busy < shelf->batches)
		list_on(shelf, &lists.waiting);
	return NULL;
}

/* The second half: free the batches that have stayed empty, and the shelves that had only those. */
void wf_depots_free_aged(void)
{
	struct wf_shelf *shelf;
	unsigned long flags;
	size_t bytes = 0;
	void *memory;

	do {
		raw_spin_lock_irqsave(&lock, flags);
		shelf = hlist_entry_safe(lists.ageing.first, struct wf_shelf, link);
		memory = shelf ? shrink(shelf, &bytes) : NULL;
		raw_spin_unlock_irqrestore(&lock, flags);
		wf_free_part(memory, bytes);
		cond_resched();
	} while (shelf);
}

static void pass(struct work_struct *unused)
{
	if (!wf_depots_age())
		return;
	wf_grace_wait();
	wf_depots_free_aged();
}

static DECLARE_WORK(work, pass);

/* Free the shelves that depots had when their last users left.  This may sleep. */
void wf_depots_free_surplus(void)
{
	struct wf_shelf *shelf;
	unsigned long flags;

	for (;;) {
		raw_spin_lock_irqsave(&lock, flags);
		shelf = hlist_entry_safe(lists.surplus.first, struct wf_shelf, link);
		if (shelf)
			hlist_del(&shelf->link);
		raw_spin_unlock_irqrestore(&lock, flags);
		if (!shelf)
			return;
		free_shelf(shelf);
		cond_resched();
	}
}

static void sweep(struct work_struct *unused)
{
	wf_depots_free_surplus();
}

/* It is not part of a pass, which can spend seconds in its grace period. */
static DECLARE_WORK(surplus_work, sweep);

/* Depots */

/* No other caller, and not the worker, may be able to find @depot or a shelf of it. */
static void free_depot(struct wf_depot *depot)
{
	struct hlist_head shelves = {};
	struct hlist_node *next;
	struct wf_shelf *shelf;

	remove_shelves(depot, 0, &shelves);
	hlist_for_each_entry_safe(shelf, next, &shelves, link)
		free_shelf(shelf);
	free_percpu(depot->desks);
	wf_free_part(depot, WF_PAGE_BYTES);
}

static void destroy(struct wf_depot *depot)
{
	wf_event(WF_EVENT_DEPOT_FREED, depot);
	free_depot(depot);
}

static bool make_bundles(gfp_t gfp)
{
	struct wf_bundles __percpu *made = NULL;
	unsigned long flags;

	/* A bundle is used only for orders, which no per-CPU object posts. */
	if (!IS_ENABLED(CONFIG_WAITFREE_FARRAY))
		return true;
	/* The lock below orders any that we find before our use of them. */
	if (!data_race(wf_bundles)) {
		made = wf_percpu_alloc(sizeof(*made), gfp);
		if (!made)
			return false;
	}
	raw_spin_lock_irqsave(&lock, flags);
	if (!wf_bundles) {
		wf_bundles = made;
		made = NULL;
	}
	raw_spin_unlock_irqrestore(&lock, flags);
	free_percpu(made);
	return true;
}

static bool make_fixed_shelves(struct wf_depot *depot, gfp_t gfp)
{
	unsigned int i, size = depot->size, count = fixed_batches(size);
	size_t bytes = batch_bytes(size, true);
	void *part;

	for (i = 0; i < depot->fixed; i++) {
		part = wf_alloc_page(gfp);
		if (!part)
			return false;
		add_shelf(depot, i, part);
	}
	for (i = 0; i < count; i++) {
		part = alloc_part(size, bytes, (u64)(count - i) * bytes, gfp);
		if (!part)
			return false;
		add_batch(depot->shelf[i / batches_on_shelf(size, true)], part);
	}
	return true;
}

/* A depot that has no users, and that nobody else can find yet. */
static struct wf_depot *create(unsigned int size, gfp_t gfp)
{
	struct wf_depot *depot = make_bundles(gfp) ? wf_alloc_page(gfp) : NULL;

	if (!depot)
		return NULL;
	depot->size = size;
	depot->fixed = fixed_shelves(size);
	depot->step = wf_tag_step(WF_DEPOT_PLACES * WF_DEPOT_KINDS);
	depot->desks = wf_percpu_alloc(DESKS_SIZE, gfp);
	if (!depot->desks || !make_fixed_shelves(depot, gfp)) {
		free_depot(depot);
		return NULL;
	}
	deal(depot);
	return depot;
}

/* Become a user of a depot that has room.  If there is none, list @made, which may be NULL. */
static struct wf_depot *try_join(unsigned int size, struct wf_depot *made)
{
	struct wf_depot *depot;
	unsigned long flags;

	raw_spin_lock_irqsave(&lock, flags);
	depot = find_room(size) ?: made;
	if (depot) {
		depot->users++;
		if (depot == made)
			hlist_add_head(&depot->link, &lists.depots[size]);
	}
	raw_spin_unlock_irqrestore(&lock, flags);
	return depot;
}

/*
 * Callers that race may each make a depot, but only the first is listed.  They do not wait for
 * one another, as the one that is allocating may have laxer flags than the rest.
 */
static struct wf_depot *join(unsigned int size, gfp_t gfp)
{
	struct wf_depot *made, *depot = try_join(size, NULL);

	if (depot)
		return depot;
	made = create(size, gfp);
	depot = try_join(size, made);
	if (made && made == depot)
		wf_event(WF_EVENT_DEPOT_MADE, depot);
	else if (made)
		free_depot(made);
	return depot;
}

/* What a user has allocated so that its depot can grow.  A part that is used becomes NULL. */
struct parts {
	void *batch, *shelf;
};

/* Add the batch of @parts, unless that needs a shelf which @parts lacks. */
static void grow(struct wf_depot *depot, struct parts *parts)
{
	unsigned int number = find_next_zero_bit(depot->full, WF_DEPOT_WIDTH, depot->fixed);

	if (!depot->shelf[number]) {
		if (!parts->shelf)
			return;
		add_shelf(depot, number, parts->shelf);
		parts->shelf = NULL;
	}
	add_batch(depot->shelf[number], parts->batch);
	parts->batch = NULL;
}

/* A place for a user, or NO_PLACE.  With both @parts it cannot fail. */
static unsigned int try_take(struct wf_depot *depot, struct parts *parts)
{
	unsigned long flags;
	unsigned int place;

	raw_spin_lock_irqsave(&lock, flags);
	if (parts->batch && bitmap_empty(depot->stocked, WF_DEPOT_WIDTH))
		grow(depot, parts);
	place = take_unused(depot);
	raw_spin_unlock_irqrestore(&lock, flags);
	return place;
}

/* A depot of that @size, with the @place of a buffer for the caller.  Or NULL. */
struct wf_depot *wf_depot_take(unsigned int size, gfp_t gfp, unsigned int *place)
{
	struct wf_depot *depot = join(size, gfp);
	size_t bytes = batch_bytes(size, false);
	struct parts parts = {};

	if (!depot)
		return NULL;
	*place = try_take(depot, &parts);
	if (*place == NO_PLACE) {
		/* Nobody is charged for the surplus, so creates must not outrun the worker. */
		if (gfpflags_allow_blocking(gfp))
			wf_depots_free_surplus();
		parts.batch = alloc_part(size, bytes, bytes, gfp);
		*place = try_take(depot, &parts);
	}
	if (*place == NO_PLACE && parts.batch) {
		parts.shelf = wf_alloc_page(gfp);
		*place = try_take(depot, &parts);
	}
	wf_free_part(parts.batch, bytes);
	wf_free_part(parts.shelf, WF_PAGE_BYTES);
	if (*place != NO_PLACE)
		return depot;
	wf_depot_give(depot, NO_PLACE);
	return NULL;
}

/* Leave @depot, and give back the buffer at @place unless that is NO_PLACE. */
void wf_depot_give(struct wf_depot *depot, unsigned int place)
{
	bool emptied, last, gone, surplus;
	unsigned long flags;

	raw_spin_lock_irqsave(&lock, flags);
	emptied = place != NO_PLACE && put_unused(depot, place);
	last = !--depot->users;
	gone = last && !depot->kept;
	surplus = last && depot->shelves;
	if (surplus) {
		remove_shelves(depot, depot->fixed, &lists.surplus);
		if (!gone)
			deal(depot);
	}
	if (gone)
		hlist_del(&depot->link);
	raw_spin_unlock_irqrestore(&lock, flags);

	if (gone)
		destroy(depot);
	if (surplus)
		queue_work(system_long_wq, &surplus_work);
	else if (emptied)
		queue_work(system_long_wq, &work);
}

/* Make the depots that are kept.  Until then, and after a failure, they come and go. */
int wf_depots_start(void)
{
	struct wf_depot *depot;
	unsigned long flags;
	unsigned int size;

	for (size = 0; is_small(size); size++) {
		depot = join(size, GFP_KERNEL);
		if (!depot)
			return -ENOMEM;
		raw_spin_lock_irqsave(&lock, flags);
		depot->kept = true;
		raw_spin_unlock_irqrestore(&lock, flags);
		wf_depot_give(depot, NO_PLACE);
	}
	return 0;
}

/* There must be no more variables. */
void wf_depots_stop(void)
{
	struct hlist_node *next;
	struct wf_depot *depot;
	unsigned int size;

	cancel_work_sync(&work);
	cancel_work_sync(&surplus_work);
	wf_depots_free_surplus();
	for (size = 0; size < WF_DEPOT_SIZES; size++) {
		hlist_for_each_entry_safe(depot, next, &lists.depots[size], link) {
			hlist_del(&depot->link);
			destroy(depot);
		}
	}
	free_percpu(wf_bundles);
	wf_bundles = NULL;
}
