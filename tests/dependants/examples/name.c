// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	EXPECT(!start());
	EXPECT(PTR_ERR(wf_name_create(&in_flight, "mydriver.in_flight", 0)) == -EEXIST);
	stop();
}
