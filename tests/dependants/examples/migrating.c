// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	struct wf_snapshot *epoch;
	u64 now[EPOCH_WORDS];

	if (!MADE(epoch, wf_snapshot_create(EPOCH_WORDS, GFP_KERNEL)))
		return;
	EXPECT(!set_epoch(epoch, 3, 4) && !get_epoch(epoch, now));
	EXPECT(now[CYCLES] == 3 && now[NS] == 4);
	wf_snapshot_destroy(epoch);
}
