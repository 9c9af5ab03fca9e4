// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	struct pool pool = {};

	take_pages(&pool, 3);
	take_pages(&pool, 5);
	atomic_long_sub(6, &pool.used);
	EXPECT(restart_peak(&pool) == 8 && wf_peak_read(&pool.most_used) == 2);
	EXPECT(wf_trough_read(&pool.smallest_request) == 3);
}
