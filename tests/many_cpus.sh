# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest with 255 possible CPUs, of which 4 run.
. ./lib.sh

slab_kib() {
	awk '/^(SUnreclaim|VmallocUsed|Percpu)/ { sum += $2 } END { print sum }' /proc/meminfo
}

insmod waitfree.ko
same "255 CPUs are possible" 1 "$(echo info | wfctl run | grep -c cpus=255)"
same "every operation" "$(cat tour.out)" "$(wfctl run tour.wf)"

# What the kernel really gives up, per-CPU pages included, while wfctl waits with the counters open.
: >/tmp/made
before=$(slab_kib)
# shellcheck disable=SC2094 # the input waits for the output
{
	seq 100 | sed 's/.*/create c& counter/'
	until [ "$(wc -l </tmp/made)" = 100 ]; do sleep 0.1; done
	echo $((($(slab_kib) - before) / 100)) >/tmp/kib
} | wfctl run >/tmp/made
echo "# a counter takes $(cat /tmp/kib) KiB"
same "a counter takes 64 to 128 KiB" 1 $(($(cat /tmp/kib) >= 64 && $(cat /tmp/kib) <= 128))

mount_cgroups
ioctl_test input life memory
stress --rounds 3
rmmod waitfree
