# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest: a wait for any of our locks fires a pair of tracepoints.
. ./lib.sh

insmod waitfree.ko
mount -t tracefs none /sys/kernel/tracing
cd /sys/kernel/tracing || exit
events=events/lock/contention
grep -q '__ksymtab___tracepoint_contention_end' /proc/kallsyms || events=events/waitfree/wf_contention
echo "# the tracepoints are $events"
# An old kernel has none of its own to compare them with.
if [ -d events/lock/contention_end ]; then
	same "they have the kernel's fields" "$(grep field: events/lock/contention_*/format -h)" \
		"$(grep field: "$events"_*/format -h)"
fi

# waits OPTION...: how many waits of ours begin during wfctl stress, and how many end.
waits() {
	for event in begin end; do
		echo : >trace
		echo 1 >"${events}_$event/enable"
		wfctl stress "$@" >/dev/null 2>&1 || true
		echo 0 >"${events}_$event/enable"
		awk '/contention_/ { first = 1; next } /=> / && first && !/trace/ { first = 0; ours += /waitfree/ }
			END { print ours + 0 }' trace
	done | xargs
}

# On a busy host the guest's CPUs may take turns for a whole run, and then nobody waits.
traced() {
	for _ in 1 2 3 4 5; do
		waits "$1" --rounds 2 | awk '{ exit !($1 && $2) }' && echo 1 && return
	done
}

echo 1 >options/stacktrace
echo 1 >options/sym-offset
for lock in priolock spinlock lock_anderson; do
	same "waits for $lock are traced" 1 "$(traced $lock)"
	same "passages of $lock that do not wait are not" "0 0" "$(waits $lock --rounds 1 --threads 1)"
done
cd / && rmmod waitfree
