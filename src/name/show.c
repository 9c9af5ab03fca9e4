// SPDX-License-Identifier: GPL-2.0
#include <linux/debugfs.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/seq_file.h>
#include <linux/slab.h>
#include <waitfree/private/events.h>

#include "../percpu/pool.h"
#include "name.h"
#include "show.h"

static struct dentry *directory;

void wf_totals_get(struct wf_ioc_totals *totals)
{
	unsigned long freed = wf_event_count(WF_EVENT_DEPOT_FREED);

	*totals = (struct wf_ioc_totals){
		.depots = wf_event_count(WF_EVENT_DEPOT_MADE) - freed,
		.to_percpu = wf_event_count(WF_EVENT_TO_PERCPU),
		.to_word = wf_event_count(WF_EVENT_TO_WORD),
		.no_slot = wf_event_count(WF_EVENT_NO_SLOT),
		.refused = wf_event_count(WF_EVENT_REFUSED),
		.passed_over = wf_event_count(WF_EVENT_PASSED_OVER),
	};
	if (IS_ENABLED(CONFIG_WAITFREE_PERCPU)) {
		totals->slots = wf_pool_slots();
		totals->slots_max = wf_pool_slots_max();
	}
}

static int totals_show(struct seq_file *file, void *unused)
{
	struct wf_ioc_totals totals;

	wf_totals_get(&totals);
	seq_printf(file, "slots %llu\nslots_max %llu\ndepots %llu\n", totals.slots,
		   totals.slots_max, totals.depots);
	seq_printf(file, "to_percpu %llu\nto_word %llu\nno_slot %llu\n", totals.to_percpu,
		   totals.to_word, totals.no_slot);
	seq_printf(file, "refused %llu\npassed_over %llu\n", totals.refused, totals.passed_over);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(totals);

static void *objects_start(struct seq_file *file, loff_t *place)
{
	struct wf_listing *listing = *place < WF_NAMES_MAX ? wf_name_list(*place) : NULL;

	if (!IS_ERR_OR_NULL(listing))
		*place = listing->head.place;
	return listing;
}

static void objects_stop(struct seq_file *file, void *listing)
{
	if (!IS_ERR(listing))
		kvfree(listing);
}

static void *objects_next(struct seq_file *file, void *listing, loff_t *place)
{
	kvfree(listing);
	++*place;
	return objects_start(file, place);
}

/* The address is hashed as in the tracepoints, so that they can be matched. */
static int objects_show(struct seq_file *file, void *data)
{
	const struct wf_listing *listing = data;
	const struct wf_ioc_listing *head = &listing->head;
	unsigned int i;

	seq_printf(file, "%s %s %p %llu", head->name, wf_kind_of(head->type)->name,
		   listing->object, head->bytes);
	for (i = 0; i < head->words; i++)
		seq_printf(file, head->flags & WF_LISTING_SIGNED ? " %lld" : " %llu",
			   listing->value[i]);
	seq_putc(file, '\n');
	return 0;
}

static const struct seq_operations objects_sops = {
	.start = objects_start, .next = objects_next, .stop = objects_stop, .show = objects_show,
};
DEFINE_SEQ_ATTRIBUTE(objects);

void wf_debugfs_start(void)
{
	directory = debugfs_create_dir("waitfree", NULL);
	debugfs_create_file("objects", 0400, directory, NULL, &objects_fops);
	debugfs_create_file("totals", 0400, directory, NULL, &totals_fops);
}

void wf_debugfs_stop(void)
{
	debugfs_remove(directory);
}
