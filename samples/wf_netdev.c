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

struct traffic {
	u64 packets, bytes;
};

struct port {
	DECLARE_WF_PERCPU_SNAPSHOT(struct traffic, tx);
};

static struct net_device *device;
static struct wf_name *name;

static netdev_tx_t transmit(struct sk_buff *skb, struct net_device *dev)
{
	struct port *port = netdev_priv(dev);

	wf_percpu_snapshot_update(&port->tx, WF_ADD(packets, 1), WF_ADD(bytes, skb->len));
	dev_consume_skb_any(skb);
	return NETDEV_TX_OK;
}

static void get_stats(struct net_device *dev, struct rtnl_link_stats64 *out)
{
	struct port *port = netdev_priv(dev);
	struct traffic totals;

	wf_percpu_snapshot_get(&port->tx, &totals);
	out->tx_packets = totals.packets;
	out->tx_bytes = totals.bytes;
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

static void free_device(void)
{
	struct port *port = netdev_priv(device);

	wf_percpu_snapshot_exit(&port->tx);
	free_netdev(device);
}

static int __init netdev_init(void)
{
	struct port *port;
	int err;

	device = alloc_netdev(sizeof(*port), "wf%d", NET_NAME_ENUM, setup);
	if (!device)
		return -ENOMEM;
	port = netdev_priv(device);
	err = wf_percpu_snapshot_init(&port->tx, GFP_KERNEL) ?: register_netdev(device);
	if (err) {
		free_device();
		return err;
	}
	/* For "wfctl list".  The device works without. */
	name = wf_name_create(wf_percpu_snapshot_of(&port->tx), netdev_name(device), 0);
	return 0;
}
module_init(netdev_init);

static void __exit netdev_exit(void)
{
	wf_name_destroy(name);
	unregister_netdev(device);
	free_device();
}
module_exit(netdev_exit);

MODULE_DESCRIPTION("A network device whose packets and bytes always agree");
MODULE_LICENSE("GPL");
