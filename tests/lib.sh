# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# Helpers for the tests, most of which run in a guest.

# same NAME EXPECTED ACTUAL: blanks may not be expected, as a command that fails gives those too.
same() {
	if [ "${2%[![:space:]]*}" = "$2" ]; then
		echo "not ok $1: nothing is expected; if that is meant, use silent or unmatched"
	elif [ "$2" = "$3" ]; then
		echo "ok $1"
	else
		printf 'not ok %s\nexpected: %s\nactual:   %s\n' "$1" "$2" "$3"
	fi
}

# outcome COMMAND...: all of its output, and then its exit status.  A function stops at its first
# step that fails, even in a pipe, unless this is called in a condition.
outcome() (
	set +e
	# shellcheck disable=SC3040 # busybox has it
	(set -eo pipefail; "$@") 2>&1
	echo "status $?"
)

# silent NAME COMMAND...: it succeeds, and prints nothing.
silent() {
	same "$1" "status 0" "$(shift; outcome "$@")"
}

# unmatched NAME GREP_ARGUMENT...: grep reads all of its files, and selects no line.
unmatched() {
	same "$1" "status 1" "$(shift; outcome grep "$@")"
}

# tour NAME: every operation of wfctl gives what it should.
tour() {
	same "$1" "$(cat tour.out; echo status 0)" "$(outcome wfctl run tour.wf)"
}

# wrong_modes PATH...: what is there that not everyone can read, or that others can write.
wrong_modes() {
	find "$@" ! -type l \( ! -perm -444 -o -perm /022 -o -type d ! -perm -111 \)
}

# The kernel's own memory, per-CPU pages included.
kernel_kib() {
	awk '/^(SUnreclaim|VmallocUsed|Percpu)/ { sum += $2 } END { print sum }' /proc/meminfo
}

# stress OPTION...: one result for each object.  On one CPU the calls need not overlap.
stress() {
	good='linearizable|as specified' ends='status 0'
	[ "$(nproc)" != 1 ] || good="$good|no calls overlapped" ends='status [01]'
	outcome wfctl stress --seed "$SEED" "$@" | cat >/tmp/stress
	sed -E "1d; \${/^$ends\$/d}; s/^(\w+) .* ($good)\$/ok stress \1/; t; s/^/not ok /" /tmp/stress
	same "stress reached the last object" 1 "$(grep -c '^spinlock ' /tmp/stress)"
}

# passages LOCK OPTION...: take it in wfctl stress, whose status does not tell a fault from a run
# in which no calls overlapped.  Anything but a report of sound calls is a failed test.
passages() {
	outcome wfctl stress --seed "$SEED" "$@" >/tmp/passages
	tail -n 2 /tmp/passages | xargs |
		grep -qE "^$1 [1-9][0-9]* [0-9]+ (linearizable status 0|no calls overlapped status 1)\$" ||
		sed "s/^/not ok passages of $1: /" /tmp/passages >&2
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

# kmemleak reports only what is five seconds old and unchanged since a scan.  Once it has turned
# itself off it refuses to scan, but its file can still be read.
leaks() {
	[ -f /sys/kernel/debug/kmemleak ] || { echo "there is no kmemleak"; return 1; }
	echo scan >/sys/kernel/debug/kmemleak &&
		sleep 5 &&
		echo scan >/sys/kernel/debug/kmemleak &&
		cat /sys/kernel/debug/kmemleak
}

unload_without_leaks() {
	rmmod waitfree
	silent "nothing leaked" leaks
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
