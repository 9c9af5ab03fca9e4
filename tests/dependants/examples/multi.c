// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	static const unsigned int both[] = { 0, 1 };
	struct wf_multi *accounts;
	u64 balances[2];

	if (!MADE(accounts, wf_multi_create(2, GFP_KERNEL)))
		return;
	EXPECT(!wf_multi_cas(accounts, 2, both, (u64[]){ 0, 0 }, (u64[]){ 0, 10 }));
	EXPECT(!transfer(accounts, 1, 0, 7) && transfer(accounts, 1, 0, 4) == -EDQUOT);
	EXPECT(!wf_multi_read(accounts, 2, both, balances) && balances[0] == 7 && balances[1] == 3);
	wf_multi_destroy(accounts);
}
