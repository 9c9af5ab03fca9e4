// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	struct wf_counter *in_flight;

	if (!MADE(in_flight, wf_counter_create(GFP_KERNEL)))
		return;
	EXPECT(!wf_counter_add(in_flight, UINT_MAX) && !is_idle(in_flight));
	EXPECT(!completed(in_flight, UINT_MAX) && is_idle(in_flight));
	wf_counter_destroy(in_flight);
}
