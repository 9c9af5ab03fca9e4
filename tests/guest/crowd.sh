# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest with 255 possible CPUs: what the kernel gives up for many objects.
. ./lib.sh

CROWD=/sys/module/crowd/parameters

# All that the page allocator has given out, bar programs' memory and files.  Some of a snapshot's
# memory is bare pages, which no line of /proc/meminfo counts.
taken_kib() {
	# Much is freed only after a grace period, such as what the last module left.
	sleep 1
	echo 1 >/proc/sys/vm/stat_refresh
	awk '/^MemTotal:/ { kib += $2 }
		/^(MemFree|AnonPages|Cached|PageTables|KernelStack|SReclaimable):/ { kib -= $2 }
		$1 == "count:" { kib -= 4 * $2 }
		END { print kib }' /proc/meminfo /proc/zoneinfo
}

# add KIND SIZE COUNT LEAST MOST: each takes so many bytes, beside those that the crowd has.
add() {
	before=$(taken_kib)
	echo "$2" >$CROWD/size
	echo "$3" >$CROWD/add
	each=$((($(taken_kib) - before) * 1024 / $3))
	echo "# each of $3 of $1 $2 takes $each bytes"
	same "each of $3 of $1 $2 takes from $4 to $5 bytes" 1 $((each >= $4 && each <= $5))
}

# weigh KIND SIZE COUNT MOST: alone.  With less than its own words, the scales are wrong.
weigh() {
	insmod crowd.ko kind="$1"
	add "$1" "$2" "$3" $((8 * $2)) "$4"
	rmmod crowd
}

# survivors SIZE COUNT MOST: 40 that are left of so many snapshots hold at most so many KiB.
survivors() {
	insmod crowd.ko kind=snapshot size="$1"
	before=$(taken_kib)
	echo "$2" >$CROWD/add
	echo $(($2 / 40)) >$CROWD/thin
	for _ in $(seq 30); do
		kib=$(($(taken_kib) - before))
		[ $kib -gt "$3" ] || break
	done
	echo "# 40 of $2 snapshots of $1 words hold $kib KiB"
	same "40 of $2 snapshots of $1 words hold at most $3 KiB" 1 $((kib <= $3))
	rmmod crowd
}

same "255 CPUs are possible" 0-254 "$(cat /sys/devices/system/cpu/possible)"
before=$(taken_kib)
insmod waitfree.ko
kept=$(($(taken_kib) - before - $(cat /sys/module/waitfree/coresize) / 1024))
echo "# the module keeps $kept KiB"
same "the module keeps at most 16 KiB a CPU" 1 $((kept <= 16 * 255))

# The limits are the manual's sizes, with room for the noise of so few pages.
weigh snapshot 7 5000 512
weigh llsc 1 100000 72
weigh snapshot 7 100000 512
weigh snapshot 70 10000 4096
weigh pq 250 2000 32768
weigh pq 2500 200 327680
weigh farray 500 2000 32768
weigh farray 5000 200 327680

# Each keeps a batch, a shelf, and its own page or slab.  That is 12 KiB, or with a slab 24.
survivors 128 20480 1024
survivors 7 100000 1536

before=$(taken_kib)
insmod crowd.ko kind=snapshot size=7
echo 100000 >$CROWD/add
rmmod crowd
same "shared buffers go with their last users" 1 $(($(taken_kib) - before < 4096))

# The per-CPU allocator keeps some of its pages, so these come last, and go together.
insmod crowd.ko kind=percpu_snapshot
add percpu_snapshot 4 2000 $((32 * 255)) $((256 * 255))
add percpu_snapshot 40 200 $((320 * 255)) $((2560 * 255))
rmmod crowd
rmmod waitfree
