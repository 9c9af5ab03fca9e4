// SPDX-License-Identifier: GPL-2.0
/*
 * A network device, wf0, that counts what it is given to send and drops it.
 *
 * Whenever "ip -s link show wf0" is run, the bytes are those of just the packets that are
 * counted.  With u64_stats on a 64-bit machine, a reader can see one without the other.
 */
#include <linux/etherdevice.h>
#include <linux/module.h>
#include <linux/netdevice.h>
#include <waitfree/name.h>
#include <waitfree/percpu_snapshot.h>

enum { PACKETS, BYTES, TOTALS };

static struct net_device *device;
static struct wf_percpu_snapshot *stats;
static struct wf_name *name;

static netdev_tx_t transmit(struct sk_buff *skb, struct net_device *dev)
{
	static const unsigned int index[] = { PACKETS, BYTES };
	const s64 deltas[] = { 1, skb->len };

	/* It fails only inside four other calls, where no packet is sent. */
	WARN_ON_ONCE(wf_percpu_snapshot_add(stats, ARRAY_SIZE(index), index, deltas));
	dev_consume_skb_any(skb);
	return NETDEV_TX_OK;
}

static void get_stats(struct net_device *dev, struct rtnl_link_stats64 *out)
{
	s64 totals[TOTALS];

	/* It fails only inside four other calls, where no reader of these runs. */
	if (WARN_ON_ONCE(wf_percpu_snapshot_scan(stats, totals)))
		return;
	out->tx_packets = totals[PACKETS];
	out->tx_bytes = totals[BYTES];
}

static const struct net_device_ops ops = {
	.ndo_start_xmit = transmit,
	.ndo_get_stats64 = get_stats,
};

static void setup(struct net_device *dev)
{
	ether_setup(dev);
	eth_hw_addr_random(dev);
	dev->netdev_ops = &ops;
	dev->flags |= IFF_NOARP;
	dev->priv_flags |= IFF_NO_QUEUE;
	/* Every CPU may transmit at once. */
#ifdef NETIF_F_LLTX
	dev->features |= NETIF_F_LLTX;
#else
	dev->lltx = true;
#endif
}

static int __init netdev_init(void)
{
	int err;

	stats = wf_percpu_snapshot_create(TOTALS, GFP_KERNEL);
	if (IS_ERR(stats))
		return PTR_ERR(stats);
	device = alloc_netdev(0, "wf%d", NET_NAME_ENUM, setup);
	if (!device) {
		err = -ENOMEM;
		goto destroy_stats;
	}
	err = register_netdev(device);
	if (err)
		goto free_device;
	/* For "wfctl list".  The device works without. */
	name = wf_name_create(stats, netdev_name(device), 0);
	return 0;

free_device:
	free_netdev(device);
destroy_stats:
	wf_percpu_snapshot_destroy(stats);
	return err;
}
module_init(netdev_init);

static void __exit netdev_exit(void)
{
	wf_name_destroy(name);
	unregister_netdev(device);
	free_netdev(device);
	wf_percpu_snapshot_destroy(stats);
}
module_exit(netdev_exit);

MODULE_DESCRIPTION("A network device whose packets and bytes always agree");
MODULE_LICENSE("GPL");
