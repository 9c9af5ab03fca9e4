# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# The steps of make kernel-swap that test the statistics of the loopback device.

SPLIT=/sys/module/loopback/parameters/split

ip link set lo up

# race NAME VERDICT COMMAND...
race() {
	report=$(shift 2; "$@")
	echo "# $1: $report"
	same "$1" "$2, none lost" "${report%;*}"
}

totals() {
	grep -w lo /proc/net/dev
}

packets() {
	race "packets and bytes agree in every read" whole traffic race 10
	before=$(totals)
	others 0
	same "what offline CPUs sent is still counted" "$before" "$(totals)"
	others 1
	race "and in a new namespace" whole unshare -n sh -c 'ip link set lo up && traffic race 1'
	same "which has its own counts" "$before" "$(totals)"
}

split_packets() {
	echo 1 >$SPLIT
	race "control: packets and bytes that are added apart" torn traffic race 120
	echo 0 >$SPLIT
}

# On a 64-bit machine u64_stats has no sequence count.  A tear is possible, but rare.
stock_packets() {
	echo "# the unchanged kernel's u64_stats: $(traffic race 10)"
}

loopback_figures() {
	for name in packet stats; do
		echo "# figure lo_$name $(traffic $name)"
	done
}
