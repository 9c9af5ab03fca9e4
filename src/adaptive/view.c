// SPDX-License-Identifier: GPL-2.0
#include "view.h"

/* Where @id is, or would go. */
static unsigned int position(const struct wf_view *view, unsigned int id)
{
	unsigned int low = 0, high = view->count;

	while (low < high) {
		unsigned int middle = (low + high) / 2;

		if (wf_id_in(view->item[middle].who) < id)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* Returns NULL if @id has no item. */
const struct wf_item *wf_view_find(const struct wf_view *view, unsigned int id)
{
	unsigned int i = position(view, id);

	return i < view->count && wf_id_in(view->item[i].who) == id ? &view->item[i] : NULL;
}

/* Add @item, in place of any that its id has. */
void wf_view_put(struct wf_view *view, struct wf_item item)
{
	unsigned int i = position(view, wf_id_in(item.who));

	if (!wf_view_find(view, wf_id_in(item.who))) {
		memmove(&view->item[i + 1], &view->item[i], (view->count - i) * sizeof(item));
		view->count++;
	}
	view->item[i] = item;
}

void wf_view_append(struct wf_view *view, const struct wf_item *items, unsigned int count)
{
	memmove(&view->item[view->count], items, count * sizeof(*items));
	view->count += count;
}

/* The thesis's sigma, in puts.  Of two snapshots, the later has the greater. */
u64 wf_view_sum(const struct wf_view *view)
{
	unsigned int i;
	u64 sum = 0;

	for (i = 0; i < view->count; i++)
		sum += wf_item_puts(&view->item[i]);
	return sum;
}

int wf_view_export(const struct wf_view *view, struct wf_view_item *items)
{
	unsigned int i;

	for (i = 0; i < view->count; i++) {
		items[i].id = wf_id_in(view->item[i].who);
		items[i].value = view->item[i].value;
	}
	return view->count;
}
