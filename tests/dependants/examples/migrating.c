// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	struct wf_llsc_wide *epoch;
	u64 now[EPOCH_WORDS];

	if (!MADE(epoch, wf_llsc_wide_create(EPOCH_WORDS, NULL, GFP_KERNEL)))
		return;
	EXPECT(!set_epoch(epoch, 3, 4) && !get_epoch(epoch, now));
	EXPECT(now[CYCLES] == 3 && now[NS] == 4);
	wf_llsc_wide_destroy(epoch);
}
