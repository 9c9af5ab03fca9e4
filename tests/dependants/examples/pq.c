// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	struct wf_pq *deadlines;
	u64 expires;

	if (!MADE(deadlines, wf_pq_create(2, GFP_KERNEL)))
		return;
	EXPECT(!set_deadline(deadlines, 0, 10) && !set_deadline(deadlines, 1, 20));
	EXPECT(most_urgent_cpu(deadlines, &expires) == 0 && expires == 10);
	EXPECT(!set_deadline(deadlines, 0, 30));
	EXPECT(most_urgent_cpu(deadlines, &expires) == 1 && expires == 20);
	wf_pq_destroy(deadlines);
}
