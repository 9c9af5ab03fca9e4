#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Run Linux with waitfree's counter in place of percpu_counter, and measure it beside
# the unchanged kernel.

# shellcheck source=scripts/harness.sh
. "$(dirname "$0")/harness.sh"

WORK=$BUILD/swap
# Those that need no disk and no network stack.
WORKLOADS=storms,resident,tmpfs,hotplug,oom
FIGURES=(fork first_fault busy_fault idle_statfs busy_statfs percpu_booted percpu_worked)
PERCENT_WORSE=2
PATH+=:/usr/sbin:/sbin

# has_symbol KERNEL PATTERN
has_symbol() {
	grep -qE " $2\$" "$1/build/System.map"
}

# The header's inline functions all end in calls that have such names.
has_stock_counter() {
	has_symbol "$1" '_*percpu_counter\w*'
}

# options KERNEL: all but waitfree's.
options() {
	grep '^CONFIG_' "$1/build/.config" | grep -v WAITFREE
}

same_options() {
	[ "$(options "$1")" = "$(options "$2")" ]
}

images() {
	local name
	local -A dir

	for name in unswapped swapped lockdep; do
		dir[$name]=$("$SCRIPTS/kernel.sh" $name)
	done
	for name in swapped lockdep; do
		result "$name has our counter" has_symbol "${dir[$name]}" wf_percpu_counter_sum
		result "$name has no stock counter" fails has_stock_counter "${dir[$name]}"
	done
	result "control: unswapped has the stock counter" has_stock_counter "${dir[unswapped]}"
	result "the measured kernels have the same options" \
		same_options "${dir[unswapped]}" "${dir[swapped]}"
	result "control: lockdep has others" fails same_options "${dir[unswapped]}" "${dir[lockdep]}"
}

# run NAME KERNEL STEPS
run() {
	GUEST_MAY_OOM=hog GUEST_APPEND="STEPS=$3 ${GUEST_APPEND:-}" \
		guest "swap-$1" "$2" "$ROOT"/tests/{guest/swap,lib}.sh "$WORK/workload"
}

# e2fsck mentions a wrong total in the superblock, but does not fail for it.
check_ext4() {
	e2fsck -fn "$1" &>"$1.fsck" && ! grep -q 'count wrong' "$1.fsck"
}

check_xfs() {
	xfs_repair -nf "$1" &>"$1.fsck"
}

# miscount_TYPE IMAGE FIELD: add one to that count in the superblock.
miscount_ext4() {
	local count

	count=$(dumpe2fs -h "$1" | sed -n "s/^Free $2: *//p")
	debugfs -w -R "ssv free_$2_count $((count + 1))" "$1"
}

miscount_xfs() {
	local count

	count=$(xfs_db -c 'sb 0' -c "print $2" "$1")
	xfs_db -x -c 'sb 0' -c "write $2 $((${count#*= } + 1))" "$1"
}

# check_disk TYPE FIELD...
check_disk() {
	local field control=$WORK/control.img

	result "fsck finds $1 sound, and its counts right" "check_$1" "$WORK/$1.img"
	for field in "${@:2}"; do
		cp "$WORK/$1.img" "$control"
		logged "$BUILD/log/miscount.log" "miscount_$1" "$control" "$field"
		result "control: $1 with $field off by one" fails "check_$1" "$control"
	done
	rm "$control"
}

lockdep() {
	rm -f "$WORK"/*.img
	truncate -s 64M "$WORK/ext4.img"
	truncate -s 300M "$WORK/xfs.img"
	mkfs.ext4 -q -b 4096 -m 0 "$WORK/ext4.img"
	mkfs.xfs -q "$WORK/xfs.img"
	# Emulated, and with lockdep, nothing adds fast enough to go per-CPU.  So the kernel is
	# told that its TSC runs at 30 GHz, which slows its clock about ten times.
	GUEST_DISKS="$WORK/ext4.img $WORK/xfs.img" GUEST_MEMORY=256M \
		GUEST_SECONDS=${GUEST_SECONDS:-1800} GUEST_APPEND=tsc_early_khz=30000000 \
		run lockdep lockdep "$WORKLOADS,ext4,xfs,tcp"
	check_disk ext4 blocks inodes
	check_disk xfs fdblocks icount ifree
}

# close_enough UNCHANGED SWAPPED
close_enough() {
	[[ $1 -gt 0 && $2 -gt 0 && $((100 * $2)) -le $(((100 + PERCENT_WORSE) * $1)) ]]
}

# figure KERNEL POSSIBLE NAME
figure() {
	sed -n "s/^# figure $3 //p" "$WORK/$1-$2.out"
}

# costs POSSIBLE: QEMU counts each round of a "rep" as an instruction, so with ERMS the
# clearing of a page, byte by byte, would hide the rest of a fault.
costs() {
	local kernel name before after

	for kernel in unswapped swapped; do
		GUEST_ICOUNT=1 GUEST_CPU=max,la57=off,erms=off GUEST_CPUS=4 GUEST_POSSIBLE=$1 \
			GUEST_MEMORY=512M GUEST_APPEND="POSSIBLE=$1" \
			run "$kernel-$1" $kernel "booted,instructions,$WORKLOADS,worked" |
			tee "$WORK/$kernel-$1.out" | sed -E "/^# /d; s/^(not )?ok /&$kernel: /"
	done
	printf '# %-16s %10s %10s %8s\n' "$1 possible" unchanged swapped change
	for name in "${FIGURES[@]}"; do
		before=$(figure unswapped "$1" "$name")
		after=$(figure swapped "$1" "$name")
		echo "$name $before $after" |
			awk '{ printf "# %-16s %10d %10d %+7.1f%%\n", $1, $2, $3, 100 * ($3 / $2 - 1) }'
		result "$name is at most $PERCENT_WORSE% worse" close_enough "$before" "$after"
	done
	result "control: a figure just past that" \
		fails close_enough 1000 $((1001 + 10 * PERCENT_WORSE))
}

"$SCRIPTS/deps.sh" build guest kernel source disks
mkdir -p "$WORK"
gcc -O2 -Wall -Werror -D_GNU_SOURCE -static -pthread -o "$WORK/workload" \
	"$ROOT/tests/dependants/swap/workload.c"

! wanted images || stage images images
! wanted lockdep || stage lockdep lockdep
for possible in 4 255; do
	! wanted costs_$possible || stage costs_$possible costs $possible
done
finish
