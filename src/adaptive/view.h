/* SPDX-License-Identifier: GPL-2.0 */
/* The thesis's dataset, in a caller's private memory: at most one item for each id, in order. */
#ifndef _WF_VIEW_H
#define _WF_VIEW_H

#include "register.h"

struct wf_item {
	u64 who;	/* an id, and above it any sequence number */
	u64 value;
};

struct wf_view {
	u64 count;
	struct wf_item item[];
};

/* An array of views, as scratch. */
struct wf_views {
	void *first;
	size_t stride;
};

static inline struct wf_views wf_views_layout(struct wf_arena *arena, unsigned int count,
					      unsigned int items)
{
	size_t stride = sizeof(struct wf_view) + items * sizeof(struct wf_item);

	return (struct wf_views){ wf_carve(arena, count, stride), stride };
}

static inline struct wf_view *wf_view_at(const struct wf_views *views, unsigned int i)
{
	return views->first + i * views->stride;
}

/* In a view of the adaptive snapshot, how many puts its id has made: each takes two numbers. */
static inline u64 wf_item_puts(const struct wf_item *item)
{
	return item ? ((item->who >> WF_ID_BITS) + 1) / 2 : 0;
}

/* Copy the items of @view to two shared words each.  The caller orders them, and has the count. */
static inline void wf_items_store(atomic64_t *word, const struct wf_view *view)
{
	unsigned int i;

	for (i = 0; i < view->count; i++) {
		atomic64_set(word++, view->item[i].who);
		atomic64_set(word++, view->item[i].value);
	}
}

static inline void wf_items_load(struct wf_view *view, const atomic64_t *word, unsigned int count)
{
	unsigned int i;

	view->count = count;
	for (i = 0; i < count; i++) {
		view->item[i].who = atomic64_read(word++);
		view->item[i].value = atomic64_read(word++);
	}
}

const struct wf_item *wf_view_find(const struct wf_view *view, unsigned int id);
void wf_view_put(struct wf_view *view, struct wf_item item);
void wf_view_append(struct wf_view *view, const struct wf_item *items, unsigned int count);
u64 wf_view_sum(const struct wf_view *view);
int wf_view_export(const struct wf_view *view, struct wf_view_item *items);

#endif /* _WF_VIEW_H */
