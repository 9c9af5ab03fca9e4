// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	struct wf_active_set *set;
	unsigned int members[8];

	if (!MADE(set, wf_active_set_create(ARRAY_SIZE(members), GFP_KERNEL)))
		return;
	EXPECT(join_and_list(set, 5, members) == 1 && members[0] == 5);
	EXPECT(join_and_list(set, 2, members) == 2 && members[0] == 2 && members[1] == 5);
	wf_active_set_destroy(set);
}
