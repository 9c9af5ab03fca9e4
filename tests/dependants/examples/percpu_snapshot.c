// SPDX-License-Identifier: GPL-2.0
static void check_typed(void)
{
	static struct latency now;
	struct disk disk;

	EXPECT(!disk_start(&disk));
	if (!wf_percpu_snapshot_of(&disk.reads))
		return;
	read_done(&disk, 7);
	read_done(&disk, U32_MAX);
	EXPECT(has_been_slow(&disk, U32_MAX - 1) && !has_been_slow(&disk, U32_MAX));
	end_interval(&disk, &now);
	EXPECT(now.calls == 2 && now.shortest_ns == 7 && now.bucket[3] && now.bucket[32]);
	show(&disk, &now);
	EXPECT(!now.calls && now.shortest_ns == U64_MAX && !now.longest_ns);
	disk_stop(&disk);
}

void check(void)
{
	struct wf_percpu_snapshot *latency;

	check_typed();
	if (!MADE(latency, wf_percpu_snapshot_create(WORDS, GFP_KERNEL)))
		return;
	EXPECT(!record(latency, 7) && !record(latency, 8) && !record(latency, U32_MAX));
	EXPECT(calls_under(latency, 3) == 1 && calls_under(latency, 4) == 2);
	EXPECT(calls_under(latency, 32) == 3);
	wf_percpu_snapshot_destroy(latency);
}
