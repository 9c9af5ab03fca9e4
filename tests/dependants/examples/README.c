// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	u64 expires = 0;

	if (!MADE(deadlines, wf_pq_create(nr_cpu_ids, GFP_KERNEL)))
		return;
	EXPECT(most_urgent_cpu(&expires) == -ENOENT);
	EXPECT(!start(0, 20) && !start(1, 10));
	EXPECT(most_urgent_cpu(&expires) == 1 && expires == 10);
	wf_pq_destroy(deadlines);
}
