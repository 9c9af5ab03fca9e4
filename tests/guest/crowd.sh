# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest with 255 possible CPUs: what the kernel gives up for many objects.
. ./lib.sh

# Per-CPU pages are given back by a worker, and must not count against the next crowd.
settle() {
	last=
	while [ "$last" != "$(grep ^Percpu /proc/meminfo)" ]; do
		last=$(grep ^Percpu /proc/meminfo)
		sleep 0.5
	done
}

# weigh KIND SIZE COUNT MOST: each takes at most so many bytes, less the 8 of its pointer.
weigh() {
	before=$(kernel_kib)
	insmod crowd.ko kind="$1" size="$2" count="$3"
	each=$((($(kernel_kib) - before) * 1024 / $3 - 8))
	rmmod crowd
	settle
	echo "# each of $3 of $1 $2 takes $each bytes"
	same "each of $3 of $1 $2 takes at most $4 bytes" 1 $((each > 0 && each <= $4))
}

same "255 CPUs are possible" 0-254 "$(cat /sys/devices/system/cpu/possible)"
before=$(kernel_kib)
insmod waitfree.ko
kept=$(($(kernel_kib) - before - $(cat /sys/module/waitfree/coresize) / 1024))
echo "# the module keeps $kept KiB"
same "the module keeps at most 16 KiB a CPU" 1 $((kept <= 16 * 255))

# The limits are the manual's sizes, with room for the noise of so few pages.
weigh llsc 0 100000 72
weigh snapshot 7 500 512
weigh snapshot 7 100000 512
weigh snapshot 70 10000 4096
weigh percpu_snapshot 4 2000 $((256 * 255))
weigh percpu_snapshot 40 200 $((2560 * 255))
weigh pq 250 2000 32768
weigh pq 2500 200 327680
weigh farray 500 2000 32768
weigh farray 5000 200 327680

# The per-CPU allocator keeps some of its pages, so only the slab is counted.
slab=$(awk '/^SUnreclaim/ { print $2 }' /proc/meminfo)
insmod crowd.ko kind=snapshot size=7 count=100000
rmmod crowd
same "shared buffers go with their last users" 1 \
	$(($(awk '/^SUnreclaim/ { print $2 }' /proc/meminfo) - slab < 4096))
rmmod waitfree
