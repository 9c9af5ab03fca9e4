# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The stages of kernel-swap.sh that have waitfree's counter in place of percpu_counter.

# Those that need no disk and no network stack.
WORKLOADS=storms,resident,tmpfs,hotplug,oom
FIGURES=(fork first_fault busy_fault idle_statfs busy_statfs percpu_booted percpu_worked)
PERCENT_WORSE=2

# The header's inline functions all end in calls that have such names.
has_stock_counter() {
	has_symbol "$1" '_*percpu_counter\w*'
}

counter_images() {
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

# run_counter NAME KERNEL STEPS
run_counter() {
	GUEST_MAY_OOM=hog run counter "$@"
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

counter_lockdep() {
	rm -f "$WORK"/*.img
	truncate -s 64M "$WORK/ext4.img"
	truncate -s 300M "$WORK/xfs.img"
	mkfs.ext4 -q -b 4096 -m 0 "$WORK/ext4.img"
	mkfs.xfs -q "$WORK/xfs.img"
	# Emulated, and with lockdep, nothing adds fast enough to go per-CPU.  So the kernel is
	# told that its TSC runs at 30 GHz, which slows its clock about ten times.
	GUEST_DISKS="$WORK/ext4.img $WORK/xfs.img" GUEST_MEMORY=256M \
		GUEST_SECONDS=${GUEST_SECONDS:-1800} GUEST_APPEND=tsc_early_khz=30000000 \
		run_counter lockdep lockdep "$WORKLOADS,ext4,xfs,tcp"
	check_disk ext4 blocks inodes
	check_disk xfs fdblocks icount ifree
}

# close_enough UNCHANGED SWAPPED
close_enough() {
	[[ $1 -gt 0 && $2 -gt 0 && $((100 * $2)) -le $(((100 + PERCENT_WORSE) * $1)) ]]
}

# counter_costs POSSIBLE
counter_costs() {
	local kernel name

	for kernel in unswapped swapped; do
		counted "$1" run_counter $kernel "booted,instructions,$WORKLOADS,worked"
	done
	compare "$1" unswapped swapped "${FIGURES[@]}"
	for name in "${FIGURES[@]}"; do
		result "$name is at most $PERCENT_WORSE% worse" close_enough \
			"$(figure "$1" unswapped "$name")" "$(figure "$1" swapped "$name")"
	done
	result "control: a figure just past that" \
		fails close_enough 1000 $((1001 + 10 * PERCENT_WORSE))
}
