// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	struct timebase timebase = {};
	struct tx_queue queue = {};
	struct traffic sent;
	int err = wf_snapshot_init(&timebase.epoch, GFP_KERNEL);

	if (!err)
		err = wf_snapshot_init(&queue.sent, GFP_KERNEL);
	EXPECT(!err);
	if (!err) {
		timebase_restart(&timebase, 100, 3);
		timebase_tick(&timebase, 110);
		EXPECT(timebase_read(&timebase, 111) == 33);

		count_sent(&queue, 60);
		count_sent(&queue, 1500);
		wf_snapshot_get(&queue.sent, &sent);
		EXPECT(sent.packets == 2 && sent.bytes == 1560);
	}
	wf_snapshot_exit(&queue.sent);
	wf_snapshot_exit(&timebase.epoch);
}
