// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	struct wf_percpu_snapshot *latency;

	if (!MADE(latency, wf_percpu_snapshot_create(WORDS, GFP_KERNEL)))
		return;
	EXPECT(!record(latency, 7) && !record(latency, 8) && !record(latency, U32_MAX));
	EXPECT(calls_under(latency, 3) == 1 && calls_under(latency, 4) == 2);
	EXPECT(calls_under(latency, 32) == 3);
	wf_percpu_snapshot_destroy(latency);
}
