/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The statistics of a loopback device, as a per-CPU snapshot in its private area.  loopback.sed
 * makes drivers/net/loopback.c include this, and call it where it used u64_stats.
 */
#include <linux/moduleparam.h>
#include <linux/netdevice.h>
#include <waitfree/percpu_snapshot.h>

struct loopback_traffic {
	u64 packets, bytes;
};

struct loopback_stats {
	DECLARE_WF_PERCPU_SNAPSHOT(struct loopback_traffic, sent);
};

/* For a control: add packets and bytes apart.  The measured kernel has no such switch. */
static bool split;
#ifdef CONFIG_PROVE_LOCKING
module_param(split, bool, 0600);
#endif

/* The first device is made by a subsys_initcall(), which comes before waitfree's own initcall. */
static int loopback_stats_init(struct loopback_stats *stats)
{
	return wf_percpu_snapshot_init(&stats->sent, GFP_KERNEL);
}

static void loopback_stats_exit(struct loopback_stats *stats)
{
	wf_percpu_snapshot_exit(&stats->sent);
}

static void loopback_stats_add(struct loopback_stats *stats, unsigned int length)
{
	if (IS_ENABLED(CONFIG_PROVE_LOCKING) && READ_ONCE(split)) {
		wf_percpu_snapshot_update(&stats->sent, WF_ADD(packets, 1));
		wf_percpu_snapshot_update(&stats->sent, WF_ADD(bytes, length));
		return;
	}
	wf_percpu_snapshot_update(&stats->sent, WF_ADD(packets, 1), WF_ADD(bytes, length));
}

static void loopback_stats_read(struct loopback_stats *stats, u64 *packets, u64 *bytes)
{
	struct loopback_traffic totals;

	wf_percpu_snapshot_get(&stats->sent, &totals);
	*packets = totals.packets;
	*bytes = totals.bytes;
}
