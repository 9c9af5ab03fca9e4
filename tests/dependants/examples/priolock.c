// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	static struct list_head first, last;

	submit(&last);
	submit_urgently(&first);
	EXPECT(queue.next == &first && queue.prev == &last && !wf_priolock_is_locked(&queue_lock));
}
