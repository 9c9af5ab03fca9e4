# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/guest/swap_lib.sh
# The steps of make kernel-swap that test the counter.
. ./swap_lib.sh

ATTACHED=/sys/module/waitfree/parameters/percpu_attached
CPUS=$(seq 0 $((JOB_CPUS - 1)))

# on_each_cpu COMMAND...: at once, each with its CPU as the last argument.
on_each_cpu() (
	for cpu in $CPUS; do
		(
			read -r self _ </proc/self/stat
			taskset -p $((1 << cpu)) "$self" >/dev/null
			"$@" "$cpu"
		) &
	done
	wait
)

# fill BYTES DIR NAME: write that much at a time until there is no room.
fill() {
	dd if=/dev/zero bs="$1" 2>&1 >>"$2/fill$3" | grep -q 'No space left' ||
		echo "not ok a writer to $2 was told that it is full"
}

storms() {
	same "a storm of forks" "status 0" "$(outcome workload forks)"
	same "a storm of execs" "status 0" "$(outcome workload execs)"
}

run_on() {
	usleep 150000
}

stop() {
	kill -STOP "$1"
	while grep -h '^State:' "/proc/$1"/task/*/status | grep -qv stopped; do
		usleep 10000
	done
}

# kib PID FILE FIELD: the total of those lines.
kib() {
	awk -v field="$3:" '$1 == field { sum += $2 } END { print sum }' "/proc/$1/$2"
}

# watch_resident WHEN COMMAND...: stop a busy process after each of six runs of COMMAND.
watch_resident() {
	when=$1 mapped='' exact='' rough=''
	shift
	workload churn &
	pid=$!
	run_on
	for round in 1 2 3 4 5 6; do
		"$@" $round
		stop $pid
		mapped="$mapped $(kib $pid smaps Rss)"
		exact="$exact $(kib $pid status VmRSS)"
		rough="$rough $(awk '{ print 4 * $24 }' /proc/$pid/stat)"
		kill -CONT $pid
	done
	kill $pid
	wait $pid 2>/dev/null || true
	same "resident size is the total of smaps $when" "$mapped" "$exact"
	[ -e $ATTACHED ] || caught "the stock counter's rough size $when" "$mapped" "$rough"
}

resident() {
	watch_resident "in a busy process" run_on
}

# Odd rounds end with CPUs offline that have counted.
replug() {
	others $((1 - $1 % 2))
	for task in "/proc/$pid"/task/*; do
		taskset -p $(((1 << JOB_CPUS) - 1)) "${task##*/}" >/dev/null
	done
	run_on
}

hotplug() {
	watch_resident "as CPUs come and go" replug
	same "every CPU came back" "$JOB_CPUS" "$(nproc)"
}

blocks_written() {
	stat -c %s /mnt/* | awk '{ sum += $1 } END { print sum / 4096 }'
}

tmpfs() {
	blocks=20011
	mount -t tmpfs -o nr_blocks=$blocks tmpfs /mnt
	for round in 1 2 3; do
		on_each_cpu fill 64k /mnt
		same "all CPUs together fill tmpfs to the very block" "$blocks 0" \
			"$(blocks_written) $(stat -fc %f /mnt)"
		rm /mnt/*
		same "and then empty" $blocks "$(stat -fc %f /mnt)"
	done
	echo >/mnt/.hidden
	fill 64k /mnt 0
	caught "one block that the writers did not get" $blocks "$(blocks_written)"
	umount /mnt
}

small_files() {
	mkdir "/mnt/$1"
	for file in $(seq 100); do
		echo "$file" >"/mnt/$1/$file"
	done
}

# disk TYPE DEVICE: the host checks what is left.  Some is freed, as 0 is too easy a count.
disk() {
	mount -t "$1" "$2" /mnt
	on_each_cpu small_files
	# An XFS cannot be small, and emulated writes are slow.
	spare=$(($(stat -fc '%a * %S' /mnt) - (48 << 20)))
	[ $spare -le 0 ] || fallocate -l $spare /mnt/ballast
	on_each_cpu fill 64k /mnt
	sync
	fill 4k /mnt 0
	same "$1 is full" 1 $(($(stat -fc '100 * %a < %b' /mnt)))
	rm /mnt/fill1 /mnt/*/*7
	umount /mnt
}

ext4() {
	disk ext4 /dev/vda
}

xfs() {
	disk xfs /dev/vdb
}

# sockets EXPECTED: the kernel's count, which has a while to get there.
sockets() {
	for _ in $(seq 30); do
		count=$(sed -n 's/^TCP:.* alloc \([0-9]*\).*/\1/p' /proc/net/sockstat)
		[ "$count" != "$1" ] || break
		usleep 100000
	done
	echo "$count"
}

tcp() {
	ip link set lo up
	same "TCP over loopback" "status 0" "$(outcome workload tcp)"
	same "no socket is left in the count" 0 "$(sockets 0)"
	nc -l -p 1024 &
	same "control: a socket that is left is counted" 1 "$(sockets 1)"
	kill $!
}

# The victim is chosen by its counters.
oom() {
	workload churn &
	pid=$!
	run_on
	stop $pid
	free=$(kib . meminfo MemFree)
	same "the OOM killer ends a hog" "status 137" "$(outcome workload hog 2>&1 | tail -n 1)"
	same "and nothing else" "oom_kill 1" "$(grep oom_kill /proc/vmstat)"
	held=$(dmesg | sed -n 's/.*Killed process.* anon-rss:\([0-9]*\)kB.*/\1/p')
	same "the hog is said to have held what was free, within a tenth" 1 \
		$((10 * held > 9 * free && 10 * held < 11 * free))
	kill -KILL $pid
	wait $pid 2>/dev/null || true
}

# Random layouts, and lists of free pages that size themselves, would move a figure by 2% or more.
instructions() {
	echo 0 >/proc/sys/kernel/randomize_va_space
	echo 8 >/proc/sys/vm/percpu_pagelist_high_fraction
	counts_instructions
	mount -t tmpfs tmpfs /mnt
	for name in fork first_fault busy_fault idle_statfs busy_statfs; do
		echo "# figure $name $(cd /mnt && workload $name)"
	done
	umount /mnt
	echo 0 >/proc/sys/vm/percpu_pagelist_high_fraction
}

# The bytes in use on each CPU, static and allocated.  /proc/meminfo has only whole pages.
percpu_bytes() {
	awk '
	$1 ~ /^(static|reserved|dyn)_size$/ { bytes += $3 }
	$1 == "unit_size" { unit = $3 }
	/^Chunk/ && !/<-/ { bytes += unit }
	$1 == "free_bytes" { bytes -= $3 }
	END { print bytes }' /sys/kernel/debug/percpu_stats
}

booted() {
	has_possible_cpus
	before=$(percpu_bytes)
	echo "# figure percpu_booted $before"
	# Each mount has a per-CPU count of 8 bytes.
	for _ in $(seq 20); do mount -t ramfs ramfs /mnt; done
	same "control: per-CPU memory that is taken is seen" 1 $(($(percpu_bytes) >= before + 160))
	for _ in $(seq 20); do umount /mnt; done
}

worked() {
	echo "# figure percpu_worked $(percpu_bytes)"
}

attached() {
	[ ! -e $ATTACHED ] || cat $ATTACHED
}

mkdir /mnt
if [ -e $ATTACHED ]; then
	since=$(attached)
	run_on
	same "control: no counter goes per-CPU in an idle kernel" "$since" "$(attached)"
fi
for step in $(steps); do
	since=$(attached)
	$step
	[ -n "$since" ] || continue
	# One is counted after a grace period.
	run_on
	gone=$(($(attached) - since))
	echo "# $step: $gone counters went per-CPU"
	case $step in
	booted | tcp | worked) ;;
	*) same "counters went per-CPU in $step" 1 $((gone > 0)) ;;
	esac
done
