// SPDX-License-Identifier: GPL-2.0
#include "percpu/spill.h"
#include "probe.h"

/* Code: ldar, stlr, stlr, stlr, stlr */
PROBE(rows_update, struct wf_percpu_snapshot *snap, u64 bytes)
{
	const struct wf_changes changes = { .count = 2, .word = { 0, 1 }, .value = { 1, bytes } };

	return wf_rows_try_update(snap, 4, &changes);
}

/* Code: ldar */
PROBE(rows_scan_begins, struct wf_percpu_snapshot *snap, struct wf_spill_view *view)
{
	wf_spill_look(snap, view);
	return 0;
}
