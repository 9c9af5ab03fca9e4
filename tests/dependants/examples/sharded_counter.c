// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	struct wf_sharded_counter *queued;

	if (!MADE(queued, wf_sharded_counter_create(GFP_KERNEL)))
		return;
	EXPECT(!wf_sharded_counter_add(queued, 1) && !is_drained(queued));
	EXPECT(!dequeued(queued) && is_drained(queued));
	wf_sharded_counter_destroy(queued);
}
