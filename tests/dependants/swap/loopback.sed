# SPDX-License-Identifier: GPL-2.0
# What "make kernel-swap" changes in drivers/net/loopback.c, so that it uses loopback_stats.h.
s|<linux/u64_stats_sync\.h>|"loopback_stats.h"|
s/alloc_netdev(0, "lo"/alloc_netdev(sizeof(struct loopback_stats), "lo"/
/ loopback_dev_init(/,/^}/s/return 0;/return loopback_stats_init(netdev_priv(dev));/
/ loopback_dev_free(/,/^}/s/^}/\tloopback_stats_exit(netdev_priv(dev));\n}/
s/\tdev_lstats_\(add\|read\)(dev,/\tloopback_stats_\1(netdev_priv(dev),/
/NETDEV_PCPU_STAT_LSTATS/d
