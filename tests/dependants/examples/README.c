// SPDX-License-Identifier: GPL-2.0
static void start_three(void *unused)
{
	EXPECT(!start() && !start() && !start());
	finish();
}

void check(void)
{
	example_together(start_three, NULL);
	EXPECT(running() == 2 * num_online_cpus());
	while (!start())
		;
	EXPECT(running() == 10000);
	wf_percpu_counter_destroy(&in_flight);
}
