// SPDX-License-Identifier: GPL-2.0
/*
 * A snapshot in O(k^4) steps, among k ids that have values or call.
 *
 * After Stupp, "Long Lived and Adaptive Shared Memory Implementations",
 * algorithm 12.  A scan collects twice, and is done if nothing changed.  Each write
 * first makes a scan of its own, and leaves it for the scans that had begun by then.
 * So only writes that were in progress when a scan began can make it go round again.
 *
 * Loans take 64 N^3 bytes, so a large object has the badges of door.h.  The thesis's
 * scanners and lenders are then badges, and each id says under which badge it last lent.
 */
#include <linux/export.h>
#include <linux/slab.h>
#include <waitfree/content_snapshot.h>

#include "bank.h"
#include "collect.h"
#include "content_snapshot.h"

/* A loan is the thesis's B[p]: the scans that it is good for, marked so, and then the view. */
#define BORROWER	BIT_ULL(63)

enum { FIRST, SECOND, BORROWED, LENT, SCRATCH };

struct wf_content_snapshot {
	struct wf_door door;
	atomic64_t *latest;	/* the thesis's V, which shows a value that came and went */
	struct wf_collect *values;
	struct wf_collect *scanners;
	struct wf_bank *loans;
	atomic_t *lent_in;	/* for each id, a badge; NULL if badges are ids */
	u64 *writes;		/* private to each id */
	/* Private to each badge. */
	u64 *scans;
	struct wf_views scratch;
};

void *wf_content_layout(struct wf_arena *arena, unsigned int ids)
{
	struct wf_content_snapshot plan = {}, *self = wf_carve(arena, 1, sizeof(plan));
	unsigned int badges;

	plan.door = wf_door_layout(arena, ids, wf_sizes.snapshot);
	badges = plan.door.badges;
	plan.latest = wf_carve(arena, 1, sizeof(*plan.latest));
	plan.values = wf_collect_layout(arena, ids, badges);
	plan.scanners = wf_collect_layout(arena, badges, badges);
	plan.loans = wf_bank_layout(arena, badges, badges, badges + ids);
	if (badges < ids)
		plan.lent_in = wf_carve(arena, ids, sizeof(*plan.lent_in));
	plan.writes = wf_carve(arena, ids, sizeof(*plan.writes));
	plan.scans = wf_carve(arena, badges, sizeof(*plan.scans));
	plan.scratch = wf_views_layout(arena, SCRATCH * badges, badges + ids);
	return wf_layout_end(self, &plan, sizeof(plan));
}

static struct wf_view *scratch(struct wf_content_snapshot *snap, struct wf_caller me,
			       unsigned int which)
{
	return wf_view_at(&snap->scratch, SCRATCH * me.badge + which);
}

/* Line 11.  Returns the view of @lender if it is good for our scan, and otherwise NULL. */
static struct wf_view *borrow(struct wf_content_snapshot *snap, struct wf_caller me,
			      unsigned int lender)
{
	struct wf_view *loan = scratch(snap, me, BORROWED);
	unsigned int i, count;
	bool good = false;

	/* Whatever has been lent there since began later, and is as good. */
	if (snap->lent_in)
		lender = wf_reg_load32(&snap->lent_in[lender]);
	wf_bank_read(snap->loans, me.badge, lender, loan);
	count = loan->count;
	for (i = 0; i < count && (loan->item[i].who & BORROWER); i++)
		good |= wf_id_in(loan->item[i].who) == me.badge &&
			loan->item[i].value == snap->scans[me.badge];
	loan->count = 0;
	wf_view_append(loan, &loan->item[i], count - i);
	return good ? loan : NULL;
}

static struct wf_view *borrow_from_any(struct wf_content_snapshot *snap, struct wf_caller me,
				       const struct wf_view *lenders)
{
	struct wf_view *view = NULL;
	unsigned int i;

	for (i = 0; i < lenders->count && !view; i++)
		view = borrow(snap, me, wf_id_in(lenders->item[i].who));
	return view;
}

/* Lines 4 to 13.  Returns NULL to go round again. */
static struct wf_view *try_scan(struct wf_content_snapshot *snap, struct wf_caller me)
{
	struct wf_view *first = scratch(snap, me, FIRST), *second = scratch(snap, me, SECOND);
	u64 after, before = wf_reg_load(snap->latest);

	wf_collect_view(snap->values, me, first);
	wf_collect_view(snap->values, me, second);
	after = wf_reg_load(snap->latest);
	if (before == after && first->count == second->count &&
	    !memcmp(first->item, second->item, first->count * sizeof(*first->item)))
		return second;
	return borrow(snap, me, wf_id_in(after)) ?: borrow_from_any(snap, me, second) ?:
	       borrow_from_any(snap, me, first);
}

const struct wf_view *wf_content_view(struct wf_content_snapshot *snap, struct wf_caller me)
{
	const struct wf_view *view;

	snap->scans[me.badge]++;
	wf_collect_write(snap->scanners, me.badge, &snap->scans[me.badge], 0);
	/* Each write in progress spoils at most two rounds: by V, and by its value. */
	do {
		view = try_scan(snap, me);
	} while (!view);
	wf_collect_write(snap->scanners, me.badge, NULL, 0);
	return view;
}

void wf_content_write(struct wf_content_snapshot *snap, struct wf_caller me, const u64 *value)
{
	struct wf_view *loan = scratch(snap, me, LENT);
	u64 sequence = ++snap->writes[me.id];
	const struct wf_view *view;
	unsigned int i;

	wf_collect_view(snap->scanners, (struct wf_caller){ me.badge, me.badge }, loan);
	for (i = 0; i < loan->count; i++)
		loan->item[i].who |= BORROWER;
	view = wf_content_view(snap, me);
	wf_view_append(loan, view->item, view->count);
	wf_bank_write(snap->loans, me.badge, loan);
	if (snap->lent_in)
		wf_reg_store32(&snap->lent_in[me.id], me.badge);

	wf_reg_store(snap->latest, sequence << WF_ID_BITS | me.id);
	wf_collect_write(snap->values, me.id, value, sequence);
}

static int change(struct wf_content_snapshot *snap, unsigned int id, const u64 *value)
{
	int badge = wf_door_call_begins(&snap->door, id);

	if (badge < 0)
		return badge;
	wf_content_write(snap, (struct wf_caller){ id, badge }, value);
	wf_door_leave(&snap->door, badge);
	return 0;
}

/**
 * wf_content_snapshot_footprint() - the memory that wf_content_snapshot_create() takes
 * @ids: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_content_snapshot_footprint(unsigned int ids)
{
	return wf_ids_footprint(wf_content_layout, ids, WF_LADDER_IDS_MAX);
}
EXPORT_SYMBOL_GPL(wf_content_snapshot_footprint);

/**
 * wf_content_snapshot_create() - create a snapshot in which no id has a value
 * @ids: how many may use it
 * @gfp: allocation flags, which must allow blocking
 *
 * Context: May sleep.
 * Return: The object, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_content_snapshot *wf_content_snapshot_create(unsigned int ids, gfp_t gfp)
{
	return wf_ids_create(wf_content_layout, ids, wf_content_snapshot_footprint(ids), gfp);
}
EXPORT_SYMBOL_GPL(wf_content_snapshot_create);

/**
 * wf_content_snapshot_destroy() - free an object that nobody is using
 * @object: the object, or NULL or an ERR_PTR()
 *
 * Context: May sleep.
 */
void wf_content_snapshot_destroy(struct wf_content_snapshot *object)
{
	if (!IS_ERR(object))
		kvfree(object);
}
EXPORT_SYMBOL_GPL(wf_content_snapshot_destroy);

/**
 * wf_content_snapshot_put() - set the caller's value
 * @object: the object
 * @id: the caller
 * @value: any value
 *
 * Context: Any.
 * Return: 0, -EBUSY if as many calls as it has room for are in progress, or -EINVAL if
 * @id is out of range.
 */
int wf_content_snapshot_put(struct wf_content_snapshot *object, unsigned int id, u64 value)
{
	return change(object, id, &value);
}
EXPORT_SYMBOL_GPL(wf_content_snapshot_put);

/**
 * wf_content_snapshot_clear() - take away the caller's value, if it has one
 * @object: the object
 * @id: the caller
 *
 * Context: Any.
 * Return: 0, -EBUSY if as many calls as it has room for are in progress, or -EINVAL if
 * @id is out of range.
 */
int wf_content_snapshot_clear(struct wf_content_snapshot *object, unsigned int id)
{
	return change(object, id, NULL);
}
EXPORT_SYMBOL_GPL(wf_content_snapshot_clear);

/**
 * wf_content_snapshot_scan() - get every value as of one moment
 * @object: the object
 * @id: the caller
 * @items: set to the view; it needs room for every id
 *
 * Context: Any.
 * Return: How many items there are, -EBUSY if as many calls as it has room for are in
 * progress, or -EINVAL if @id is out of range.
 */
int wf_content_snapshot_scan(struct wf_content_snapshot *object, unsigned int id,
			     struct wf_view_item *items)
{
	int count, badge = wf_door_call_begins(&object->door, id);

	if (badge < 0)
		return badge;
	count = wf_view_export(wf_content_view(object, (struct wf_caller){ id, badge }), items);
	wf_door_leave(&object->door, badge);
	return count;
}
EXPORT_SYMBOL_GPL(wf_content_snapshot_scan);
