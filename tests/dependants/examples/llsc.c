// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	struct wf_llsc_wide *var;
	u64 range[2];

	if (!MADE(var, wf_llsc_wide_create(2, NULL, GFP_KERNEL)))
		return;
	EXPECT(!try_next_range(var, 5, range) && range[0] == 0 && range[1] == 5);
	EXPECT(!try_next_range(var, 3, range) && range[0] == 5 && range[1] == 8);
	wf_llsc_wide_destroy(var);
}
