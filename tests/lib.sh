# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# Helpers for the jobs that run in a guest.

# same NAME EXPECTED ACTUAL
same() {
	if [ "$2" = "$3" ]; then
		echo "ok $1"
	else
		printf 'not ok %s\nexpected: %s\nactual:   %s\n' "$1" "$2" "$3"
	fi
}

# outcome COMMAND...: all of its output, and then its exit status.
outcome() {
	"$@" 2>&1 && echo "status 0" || echo "status $?"
}

# The kernel's own memory, per-CPU pages included.
kernel_kib() {
	awk '/^(SUnreclaim|VmallocUsed|Percpu)/ { sum += $2 } END { print sum }' /proc/meminfo
}

# stress OPTION...: one result for each object.  On one CPU the calls need not overlap.
stress() {
	good='linearizable|as specified'
	[ "$(nproc)" != 1 ] || good="$good|no calls overlapped"
	wfctl stress --seed "$SEED" "$@" 2>&1 | cat >/tmp/stress
	sed -E "1d; s/^(\w+) .* ($good)\$/ok stress \1/; t; s/^/not ok /" /tmp/stress
	same "stress reached the last object" 1 "$(grep -c '^spinlock ' /tmp/stress)"
}

# others STATE: put all CPUs but the first offline (0) or online (1).  See guest.sh on patching code.
others() {
	for other in $(seq $((JOB_CPUS - 1))); do
		echo "$1" >"/sys/devices/system/cpu/cpu$other/online"
	done
}

# once_contended COMMAND...: repeat it until it succeeds, for up to a minute, and say if it did.
# On a busy host a guest's CPUs take turns, and a lock is awaited only if a turn ends inside it.
once_contended() {
	deadline=$(($(date +%s) + 60))
	until "$@"; do
		[ "$(date +%s)" -lt $deadline ] || { echo no; return; }
	done
	echo yes
}

mount_cgroups() {
	mount -t cgroup2 cgroup2 /sys/fs/cgroup
	echo +memory >/sys/fs/cgroup/cgroup.subtree_control
}

# kmemleak reports only what is five seconds old and unchanged since a scan.
leaks() {
	echo scan >/sys/kernel/debug/kmemleak
	sleep 5
	echo scan >/sys/kernel/debug/kmemleak
	cat /sys/kernel/debug/kmemleak
}

unload_without_leaks() {
	rmmod waitfree
	same "nothing leaked" "" "$(leaks)"
}

# fuzz CALLS: with a low cap on memory, which is soon met and keeps objects quick to make.
fuzz() {
	cpus=$(($(sed 's/.*-//' /sys/devices/system/cpu/possible) + 1))
	echo $(((1024 + 32 * cpus) << 10)) >/sys/module/waitfree/parameters/file_bytes_max
	fuzz_ioctl "$SEED" "$1"
}

# hold SCRIPT: have wfctl run it, and keep its objects until let_go.
hold() {
	mkfifo /tmp/held
	wfctl run </tmp/held >/tmp/holding &
	holder=$!
	exec 9>/tmp/held
	{ cat "$1"; echo info; } >&9
	until grep -q '^info' /tmp/holding; do
		kill -0 $holder
		sleep 0.1
	done
}

let_go() {
	exec 9>&-
	wait "$holder"
	rm /tmp/held
}
