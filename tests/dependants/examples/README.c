// SPDX-License-Identifier: GPL-2.0
static void start_three(void *unused)
{
	EXPECT(!start() && !start() && !start());
	finish();
}

static void check_port(void)
{
	struct traffic now;
	struct port port;
	int err = wf_percpu_snapshot_init(&port.tx, GFP_KERNEL);

	EXPECT(!err);
	if (err)
		return;
	count_packet(&port, 1500);
	count_packet(&port, 60);
	wf_percpu_snapshot_get(&port.tx, &now);
	EXPECT(now.packets == 2 && now.bytes == 1560 && now.longest == 1500);
	wf_percpu_snapshot_exit(&port.tx);
}

void check(void)
{
	check_port();
	example_together(start_three, NULL);
	EXPECT(running() == 2 * num_online_cpus());
	while (!start())
		;
	EXPECT(running() == 10000);
	wf_percpu_counter_destroy(&in_flight);
}
