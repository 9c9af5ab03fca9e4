// SPDX-License-Identifier: GPL-2.0
/*
 * The slots that all counters share, and the worker's part in their lives.
 *
 * Callers take a slot from a few spares and retire it to a list, with one xchg each.
 * The worker makes the spares, and takes each step that must wait for a grace period.
 * It never touches a counter, whose memory may be gone as soon as it is destroyed.
 *
 * A pinned caller cannot wake the worker.  It may drain a slot, which the worker finds at its
 * next review, as there is one each second while any counter has cells.  It may retire a slot
 * that has none, whose few bytes then wait for the next pass.
 *
 * A slot is never used twice.  Its cells are freed a grace period after it is quiet, and
 * the rest when it is retired.  tests/spin/percpu_pool.pml is a model of this.
 */
#include <linux/idr.h>
#include <linux/jiffies.h>
#include <linux/moduleparam.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "../core/memory.h"
#include "../core/worker.h"
#include "pool.h"

#define REVIEW_JIFFIES		HZ
/* With fewer adds between two reviews, a counter is idle. */
#define IDLE_ADDS		1024
/* After so many, a narrow allowance is chosen again: there may be more room, or a wider batch. */
#define CRAMPED_REVIEWS		4

/* What happens to a slot after the grace period of this pass. */
enum due { NOTHING, SETTLE, QUIETEN, STRIP };

static unsigned int percpu_slots_max = 1024;

static int set_slots_max(const char *text, const struct kernel_param *param)
{
	unsigned int slots;

	if (kstrtouint(text, 0, &slots) || slots > WF_SLOTS_MAX)
		return -EINVAL;
	percpu_slots_max = slots;
	return 0;
}

module_param_call(percpu_slots_max, set_slots_max, param_get_uint, &percpu_slots_max, 0644);
MODULE_PARM_DESC(percpu_slots_max, "The most counters that are per-CPU at once, up to 65536");

static unsigned int percpu_slots;
module_param(percpu_slots, uint, 0444);
MODULE_PARM_DESC(percpu_slots, "Slots that have per-CPU memory, with the spares (output)");

static unsigned long percpu_attached;
module_param(percpu_attached, ulong, 0444);
MODULE_PARM_DESC(percpu_attached, "Times that a counter has become per-CPU (output)");

/* These are not __ro_after_init, as kmemleak does not look for pointers there in a module. */
struct wf_proposals __percpu *wf_proposals __read_mostly;
static struct wf_counter_cell __percpu *never_ready __read_mostly;
static DEFINE_IDA(ids);

/* Slots are held as forms, so that 0 is none. */
static struct {
	atomic64_t spare[WF_SPARES];
	atomic64_t retired;

	/* The worker's.  Every slot is on one of the first two lists until it is freed. */
	struct hlist_head with_cells, stripped;
	struct wf_counter_slot *doomed;
} pool __cacheline_aligned;

static struct wf_counter_slot *slot_or_null(s64 form)
{
	return form ? wf_slot_of(form) : NULL;
}

/* A fresh slot, or NULL.  It must be attached or retired, and the worker then woken. */
struct wf_counter_slot *wf_slot_take(void)
{
	s64 form = 0;
	unsigned int i;

	for (i = 0; !form && i < WF_SPARES; i++)
		if (atomic64_read(&pool.spare[i]))
			/* Pairs with the store in replace_spares(). */
			form = atomic64_xchg_acquire(&pool.spare[i], 0);
	return slot_or_null(form);
}

void wf_slot_drain(struct wf_counter_slot *slot)
{
	wf_slot_shut(slot);
	wf_worker_wake();
}

/*
 * No form names @slot any more.  The caller is in a section, so the link is
 * there by the end of the grace period that the worker lets pass before it looks.
 */
void wf_slot_retire(struct wf_counter_slot *slot)
{
	/* Pairs with the worker's grace period: calls that begin after its start miss the slot. */
	slot->next_retired = slot_or_null(atomic64_xchg_release(&pool.retired, wf_form_with(slot)));
	wf_worker_wake();
}

unsigned int wf_pool_slots(void)
{
	return data_race(percpu_slots); /* Any recent count will do. */
}

unsigned int wf_pool_slots_max(void)
{
	return data_race(percpu_slots_max); /* Likewise. */
}

static size_t slot_size(void)
{
	return ALIGN(offsetof(struct wf_counter_slot, members.cpus) + wf_members_size(),
		     SMP_CACHE_BYTES);
}

long wf_slot_footprint(void)
{
	return wf_footprint(slot_size()) + (long)nr_cpu_ids * sizeof(struct wf_counter_cell);
}

static struct wf_counter_slot *create_slot(void)
{
	const gfp_t gfp = GFP_KERNEL | __GFP_NORETRY | __GFP_NOWARN;
	struct wf_counter_slot *slot;
	int id = ida_alloc_max(&ids, WF_SLOTS_MAX - 1, gfp);
	unsigned int cpu;

	if (id < 0)
		return NULL;
	slot = kzalloc(slot_size(), gfp);
	if (slot)
		slot->cells = __alloc_percpu_gfp(sizeof(*slot->cells), sizeof(u64), gfp);
	if (!slot || !slot->cells) {
		kfree(slot);
		ida_free(&ids, id);
		return NULL;
	}
	for_each_possible_cpu(cpu)
		per_cpu_ptr(slot->cells, cpu)->count = (atomic64_t)ATOMIC64_INIT(WF_UNJOINED);
	slot->head.entry = slot->cells;
	slot->id = id;
	atomic64_set(&slot->head.gate, WF_EPOCH);
	atomic64_set(&slot->closed, 1 << WF_CLOSED_SHIFT);
	hlist_add_head(&slot->node, &pool.with_cells);
	percpu_slots++;
	return slot;
}

/* Free the cells.  The counter may go on naming the slot, and reading its total. */
static void strip(struct wf_counter_slot *slot)
{
	percpu_attached += atomic_read(&slot->attached) && !atomic_read(&slot->settled);
	hlist_del(&slot->node);
	hlist_add_head(&slot->node, &pool.stripped);
	free_percpu(slot->cells);
	ida_free(&ids, slot->id);
	percpu_slots--;
}

static void free_slot(struct wf_counter_slot *slot)
{
	hlist_del(&slot->node);
	kfree(slot);
}

/* Returns how many there are. */
static unsigned int replace_spares(void)
{
	unsigned int i, spares = 0;

	for (i = 0; i < WF_SPARES; i++) {
		struct wf_counter_slot *slot;

		if (!atomic64_read(&pool.spare[i])) {
			slot = percpu_slots < wf_pool_slots_max() ? create_slot() : NULL;
			if (!slot)
				continue;
			/* Pairs with the xchg in wf_slot_take(). */
			atomic64_set_release(&pool.spare[i], wf_form_with(slot));
		}
		spares++;
	}
	return spares;
}

static bool should_drain(struct wf_counter_slot *slot)
{
	bool cramped = atomic_read(&slot->cramped);
	u32 before = slot->adds_reviewed;

	if (jiffies - slot->reviewed_at < REVIEW_JIFFIES)
		return false;
	slot->reviewed_at = jiffies;
	slot->adds_reviewed = wf_slot_use(slot).adds;
	return wf_adds_between(before, slot->adds_reviewed) < IDLE_ADDS ||
	       (cramped && ++slot->reviews == CRAMPED_REVIEWS);
}

static enum due next_step(struct wf_counter_slot *slot)
{
	unsigned int state = wf_slot_state(slot);

	if (state)
		return state & WF_QUIET ? STRIP : QUIETEN;
	if (!atomic_read(&slot->settled))
		return atomic_read(&slot->attached) ? SETTLE : NOTHING;
	if (!should_drain(slot))
		return NOTHING;
	wf_slot_shut(slot);
	return QUIETEN;
}

static bool begin_pass(void)
{
	struct wf_counter_slot *slot;
	bool waits;

	pool.doomed = slot_or_null(atomic64_xchg_relaxed(&pool.retired, 0));
	waits = pool.doomed;
	replace_spares();
	hlist_for_each_entry(slot, &pool.with_cells, node) {
		slot->due = next_step(slot);
		waits |= slot->due != NOTHING;
		cond_resched();
	}
	return waits;
}

static void settle(struct wf_counter_slot *slot)
{
	percpu_attached++;
	slot->reviewed_at = jiffies;
	atomic_set(&slot->settled, true);
}

static void quieten(struct wf_counter_slot *slot)
{
	WRITE_ONCE(slot->head.entry, never_ready);
	atomic64_set(&slot->total, wf_slot_total(slot));
	/* Pairs with wf_slot_state(). */
	atomic64_fetch_add_release(WF_QUIET, &slot->head.gate);
}

static long end_pass(void)
{
	struct wf_counter_slot *slot;
	struct hlist_node *next;
	bool again = false;
	unsigned int spares;

	for (slot = pool.doomed; slot; slot = slot->next_retired)
		slot->due = STRIP;
	hlist_for_each_entry_safe(slot, next, &pool.with_cells, node) {
		if (slot->due == STRIP)
			strip(slot);
		if (slot->due == SETTLE)
			settle(slot);
		if (slot->due == QUIETEN)
			quieten(slot);
		again |= slot->due == QUIETEN;
	}
	while ((slot = pool.doomed)) {
		pool.doomed = slot->next_retired;
		free_slot(slot);
	}

	spares = replace_spares();
	if (again)
		return 0;
	return spares == WF_SPARES && percpu_slots == spares ? WF_UNTIL_WOKEN : REVIEW_JIFFIES;
}

/*
 * The kernel's counter now has all that the CPU kept back, and may have a smaller batch.  Every
 * attach that saw the CPU online is over, as the machine has been stopped since.
 */
static void cpu_died(void)
{
	struct wf_counter_slot *slot;

	hlist_for_each_entry(slot, &pool.with_cells, node)
		if (atomic_read(&slot->attached))
			wf_slot_abandon(slot);
}

static void free_all(void)
{
	struct wf_counter_slot *slot;
	struct hlist_node *next;

	hlist_for_each_entry_safe(slot, next, &pool.with_cells, node)
		strip(slot);
	hlist_for_each_entry_safe(slot, next, &pool.stripped, node)
		free_slot(slot);
	free_percpu(never_ready);
	free_percpu(wf_proposals);
}

/* Until this has succeeded, every call is pinned, and so every counter stays a word. */
int wf_pool_start(void)
{
	static const struct wf_chore chore = { begin_pass, end_pass, cpu_died };
	int err = -ENOMEM;

	percpu_slots = 0;
	percpu_attached = 0;
	wf_proposals = __alloc_percpu_gfp(sizeof(struct wf_proposals), SMP_CACHE_BYTES, GFP_KERNEL);
	never_ready = __alloc_percpu_gfp(sizeof(*never_ready), sizeof(u64), GFP_KERNEL);
	if (wf_proposals && never_ready) {
		replace_spares();
		err = wf_worker_start(&chore);
	}
	if (err)
		free_all();
	return err;
}

/* There must be no more callers.  The slots of counters that were never destroyed go too. */
void wf_pool_stop(void)
{
	wf_worker_stop();
	free_all();
}
