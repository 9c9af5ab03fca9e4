// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	struct timebase timebase = {};
	struct queue queue = {};
	struct traffic sent;
	int err = wf_snapshot_init(&timebase.epoch, GFP_KERNEL);

	if (!err)
		err = queue_init(&queue);
	EXPECT(!err);
	if (!err) {
		timebase_restart(&timebase, 100, 3);
		timebase_tick(&timebase, 110);
		EXPECT(timebase_read(&timebase, 111) == 33);

		count_packet(&queue.tx, 60);
		count_packet(&queue.tx, 1500);
		wf_snapshot_get(&queue.tx, &sent);
		EXPECT(sent.packets == 2 && sent.bytes == 1560);
	}
	queue_exit(&queue);
	wf_snapshot_exit(&timebase.epoch);
}
