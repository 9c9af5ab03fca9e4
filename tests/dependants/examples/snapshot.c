// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	struct wf_snapshot *stats;

	if (!MADE(stats, wf_snapshot_create(WORDS, GFP_KERNEL)))
		return;
	EXPECT(!count(stats, true) && mostly_failing(stats));
	EXPECT(!count(stats, false) && !mostly_failing(stats));
	wf_snapshot_destroy(stats);
}
