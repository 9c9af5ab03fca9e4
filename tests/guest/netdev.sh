# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest: the sample network device, read by iproute2 while every CPU sends to it.
. ./lib.sh

# The pings go no further than that device, and each is this long there.
LENGTH=$((14 + 20 + 8 + 100))
EACH=3000

# The bytes and the packets that wf0 has sent.
sent() {
	iproute2/ld.so --library-path iproute2 iproute2/ip -s link show wf0 |
		awk 'after == 1 { print $1, $2 } after || /TX:/ { after++ } END { exit after < 2 }'
}

# IPv6 would send packets of its own.
echo 1 >/proc/sys/net/ipv6/conf/default/disable_ipv6
insmod waitfree.ko
insmod wf_netdev.ko
ip address add 192.0.2.1/24 dev wf0
ip link set wf0 up
same "a new device has sent nothing" "0 0" "$(sent)"

for cpu in 0 1 2 3; do
	taskset $((1 << cpu)) ping -q -I wf0 -s 100 -c $EACH -i 0.0005 -W 1 192.0.2.2 >/dev/null &
done
: >/tmp/reads
while pidof ping >/dev/null; do
	sent >>/tmp/reads
done
wait
during=$(awk -v all=$((4 * EACH)) '$2 > 0 && $2 < all' /tmp/reads | wc -l)
echo "# $during reads were made under traffic"
same "it was read under traffic" 1 $((during > 0))
# shellcheck disable=SC2016 # for awk
silent "bytes and packets agree in every read" \
	awk -v size=$LENGTH '$1 != $2 * size || $2 < last; { last = $2 }' /tmp/reads
same "every packet is counted" "$((4 * EACH * LENGTH)) $((4 * EACH))" "$(sent)"
rmmod wf_netdev waitfree
