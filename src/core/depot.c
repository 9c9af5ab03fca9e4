// SPDX-License-Identifier: GPL-2.0
/*
 * The buffers that slim variables of one size share.
 *
 * A depot has two buffers for each participant and one for each variable, and they change
 * hands at every store.  A reader may go on copying a buffer that its variable has given up,
 * so none is freed until the depot has no variables.  That needs no grace period, and leaves
 * readers free to run where RCU is not watching.
 *
 * A tag names a buffer by its place in the depot's table, which is what limits a depot's
 * variables.  When all depots of a size are full another is made.  The module keeps one of
 * each small size, so that a small variable needs only a small allocation.
 */
#include <linux/err.h>
#include <linux/slab.h>
#include <linux/spinlock.h>

#include "depot.h"
#include "memory.h"
#include "tag.h"

#define LINE_WORDS	(64 / sizeof(u64))
/* Buffers are allocated at least so many at a time, which wastes an eighth at most. */
#define BATCH_MIN	7
#define BATCH_BYTES_MIN	4096
#define NO_PLACE	UINT_MAX

/* A larger buffer is a whole number of lines. */
static const unsigned int small_strides[] = { 16, 32, 136 };

#define SMALL_SIZES	ARRAY_SIZE(small_strides)

static DEFINE_RAW_SPINLOCK(lock);

/* The depots that have room, by small size, and then all others. */
static struct hlist_head with_room[SMALL_SIZES + 1] __cacheline_aligned;

struct wf_bundles __percpu *wf_bundles __cacheline_aligned;

static unsigned int size_of(unsigned int words)
{
	unsigned int size = 0;

	while (size < SMALL_SIZES && small_strides[size] < words)
		size++;
	return size;
}

static bool is_small(unsigned int words)
{
	return size_of(words) < SMALL_SIZES;
}

static unsigned int stride_for(unsigned int words)
{
	return is_small(words) ? small_strides[size_of(words)] : ALIGN(words, LINE_WORDS);
}

static size_t batch_bytes(unsigned int stride)
{
	return max_t(size_t, roundup_pow_of_two(BATCH_MIN * stride * sizeof(u64)), BATCH_BYTES_MIN);
}

static unsigned int batch_of(unsigned int stride)
{
	return batch_bytes(stride) / (stride * sizeof(u64));
}

static unsigned int participants_places(void)
{
	return 2 * wf_participants();
}

/* With so many variables, each costs less than two buffers. */
static unsigned int capacity(void)
{
	return max(3 * wf_participants(), 512U);
}

static unsigned int places(void)
{
	return participants_places() + capacity();
}

/* The batches of a depot that is new or empty.  It has a buffer for its first variable. */
static unsigned int first_batches(unsigned int stride)
{
	return participants_places() / batch_of(stride) + 1;
}

static long block_footprint(void)
{
	struct wf_depot *depot;

	return wf_footprint(struct_size(depot, buffer, places()));
}

#define DESKS_SIZE	(WF_NESTING_MAX * sizeof(struct wf_desk))

/*
 * What a variable whose buffers have @words takes.  A small one is charged with its share of a
 * full depot, and a large one with the depot that may have to be made for it.  That is not the
 * variable's own, and WF_BYTES_MAX does not limit it.
 */
long wf_depot_footprint(unsigned int words)
{
	unsigned int stride = stride_for(words);
	unsigned int batches = is_small(words) ? DIV_ROUND_UP(places(), batch_of(stride)) :
						 first_batches(stride);
	long bytes = block_footprint() + wf_percpu_footprint(DESKS_SIZE) +
		     batches * batch_bytes(stride);

	return is_small(words) ? DIV_ROUND_UP(bytes, capacity()) : bytes;
}

/* If any of its variables can be made in atomic context, a depot may be freed there. */
static void *alloc_part(unsigned int stride, size_t size, u64 left, gfp_t gfp)
{
	if (wf_depot_footprint(stride) <= WF_ATOMIC_BYTES_MAX)
		return wf_alloc_direct(size, gfp);
	return wf_alloc_part(size, left, gfp, NUMA_NO_NODE);
}

/* An unused buffer names the next in its last word, which is neither its stamp nor in a value. */
static atomic64_t *next_unused(const struct wf_depot *depot, unsigned int place)
{
	return &depot->buffer[place][depot->stride - 1];
}

static void add_unused(struct wf_depot *depot, unsigned int place)
{
	atomic64_set(next_unused(depot, place), depot->unused);
	depot->unused = place;
}

static void add_batch(struct wf_depot *depot, atomic64_t *batch)
{
	unsigned int end = min(depot->filled + batch_of(depot->stride), places());

	for (; depot->filled < end; batch += depot->stride)
		depot->buffer[depot->filled++] = batch;
}

static void add_unused_from(struct wf_depot *depot, unsigned int place)
{
	for (; place < depot->filled; place++)
		add_unused(depot, place);
}

/* Take away the batches of an empty depot, @from one on, as a list through their first words. */
static void **take_batches(struct wf_depot *depot, unsigned int from)
{
	unsigned int place, size = batch_of(depot->stride);
	void **list = NULL, **batch;

	for (place = from * size; place < depot->filled; place += size) {
		batch = (void **)depot->buffer[place];
		*batch = list;
		list = batch;
	}
	depot->filled = min(depot->filled, from * size);
	return list;
}

static void free_batches(void **list)
{
	void **next;

	for (; list; list = next) {
		next = *list;
		kvfree(list);
	}
}

/* Give each participant the first buffers, and leave the rest unused. */
static void deal(struct wf_depot *depot)
{
	unsigned int i;

	for (i = 0; i < wf_participants(); i++) {
		if (cpu_possible(wf_cpu_of(i))) {
			wf_desk_of(depot, i)->spare = 2 * i * WF_DEPOT_KINDS;
			wf_desk_of(depot, i)->note = (2 * i + 1) * WF_DEPOT_KINDS;
		}
	}
	depot->unused = NO_PLACE;
	add_unused_from(depot, participants_places());
}

static void free_depot(struct wf_depot *depot)
{
	free_batches(take_batches(depot, 0));
	free_percpu(depot->desks);
	kvfree(depot);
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

static struct wf_depot *create(unsigned int stride, bool kept, gfp_t gfp)
{
	unsigned int left = first_batches(stride);
	size_t bytes = batch_bytes(stride);
	struct wf_depot *depot;
	void *batch;

	if (!make_bundles(gfp))
		return NULL;
	depot = kept ? wf_alloc_part(block_footprint(), 0, gfp, NUMA_NO_NODE) :
		       alloc_part(stride, block_footprint(), (u64)left * bytes, gfp);
	if (!depot)
		return NULL;
	depot->stride = stride;
	depot->kept = kept;
	depot->step = wf_tag_step(places() * WF_DEPOT_KINDS);
	depot->desks = wf_percpu_alloc(DESKS_SIZE, gfp);
	for (; left && depot->desks; left--) {
		batch = alloc_part(stride, bytes, (u64)left * bytes, gfp);
		if (!batch)
			break;
		add_batch(depot, batch);
	}
	if (left) {
		free_depot(depot);
		return NULL;
	}
	deal(depot);
	wf_event(WF_EVENT_DEPOT_MADE, depot);
	return depot;
}

static void enlist(struct wf_depot *depot)
{
	hlist_add_head(&depot->link, &with_room[size_of(depot->stride)]);
}

static void enlist_unlocked(struct wf_depot *depot)
{
	unsigned long flags;

	raw_spin_lock_irqsave(&lock, flags);
	enlist(depot);
	raw_spin_unlock_irqrestore(&lock, flags);
}

/* Become a user of some depot, which then has a place for us but perhaps no buffer. */
static struct wf_depot *join(unsigned int stride, gfp_t gfp)
{
	struct wf_depot *depot;
	unsigned long flags;

	raw_spin_lock_irqsave(&lock, flags);
	hlist_for_each_entry(depot, &with_room[size_of(stride)], link)
		if (depot->stride == stride)
			break;
	if (depot && ++depot->users == capacity())
		hlist_del(&depot->link);
	raw_spin_unlock_irqrestore(&lock, flags);
	if (depot)
		return depot;

	depot = create(stride, false, gfp);
	if (depot) {
		depot->users = 1;
		enlist_unlocked(depot);
	}
	return depot;
}

/* An unused place, or NO_PLACE.  If there is none, it makes use of any *@batch. */
static unsigned int take_unused(struct wf_depot *depot, void **batch)
{
	unsigned long flags;
	unsigned int place;

	raw_spin_lock_irqsave(&lock, flags);
	if (depot->unused == NO_PLACE && *batch) {
		place = depot->filled;
		add_batch(depot, *batch);
		add_unused_from(depot, place);
		*batch = NULL;
	}
	place = depot->unused;
	if (place != NO_PLACE)
		depot->unused = atomic64_read(next_unused(depot, place));
	raw_spin_unlock_irqrestore(&lock, flags);
	return place;
}

/* Leave @depot, and give back the buffer at @place unless that is NO_PLACE. */
void wf_depot_give(struct wf_depot *depot, unsigned int place)
{
	unsigned int first = first_batches(depot->stride);
	void **surplus = NULL;
	unsigned long flags;
	bool gone;

	raw_spin_lock_irqsave(&lock, flags);
	if (place != NO_PLACE)
		add_unused(depot, place);
	if (depot->users-- == capacity())
		enlist(depot);
	gone = !depot->users && !depot->kept;
	if (gone)
		hlist_del(&depot->link);
	else if (!depot->users)
		surplus = take_batches(depot, first);
	if (surplus)
		deal(depot);
	raw_spin_unlock_irqrestore(&lock, flags);

	free_batches(surplus);
	if (gone)
		destroy(depot);
}

/* A depot whose buffers have at least @words, with the @place of one for the caller.  Or NULL. */
struct wf_depot *wf_depot_take(unsigned int words, gfp_t gfp, unsigned int *place)
{
	unsigned int stride = stride_for(words);
	struct wf_depot *depot = join(stride, gfp);
	void *batch = NULL;

	if (!depot)
		return NULL;
	*place = take_unused(depot, &batch);
	if (*place == NO_PLACE) {
		batch = alloc_part(stride, batch_bytes(stride), batch_bytes(stride), gfp);
		*place = take_unused(depot, &batch);
		kvfree(batch);
	}
	if (*place != NO_PLACE)
		return depot;
	wf_depot_give(depot, NO_PLACE);
	return NULL;
}

/* Make the depots that are kept.  Until then, and after a failure, they come and go. */
int wf_depots_start(void)
{
	struct wf_depot *depot;
	unsigned int size;

	for (size = 0; size < SMALL_SIZES; size++) {
		depot = create(small_strides[size], true, GFP_KERNEL);
		if (!depot)
			return -ENOMEM;
		enlist_unlocked(depot);
	}
	return 0;
}

/* There must be no more variables. */
void wf_depots_stop(void)
{
	unsigned int size;

	for (size = 0; size < SMALL_SIZES; size++) {
		if (with_room[size].first)
			destroy(container_of(with_room[size].first, struct wf_depot, link));
		with_room[size].first = NULL;
	}
	free_percpu(wf_bundles);
	wf_bundles = NULL;
}
