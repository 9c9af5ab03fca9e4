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
# An old kernel has none of its own to compare them with, and a new one lends us its own.
if [ -d events/lock/contention_end ] && [ $events != events/lock/contention ]; then
	same "they have the kernel's fields" "$(grep field: events/lock/contention_*/format -h)" \
		"$(grep field: "$events"_*/format -h)"
fi

# waits LOCK OPTION...: how many waits of ours begin during wfctl stress, and how many end.
waits() {
	echo : >trace
	passages "$@"
	# Reading the trace must not add to it.
	echo 0 >tracing_on
	awk '/contention_(begin|end):/ { event = /contention_begin:/ ? "begin" : "end"; next }
		/=> / && event && !/trace/ { ours[event] += /waitfree/; event = "" }
		END { print ours["begin"] + 0, ours["end"] + 0 }' trace
	echo 1 >tracing_on
}

traced() {
	waits "$1" --rounds 2 | awk '{ exit !($1 && $2) }'
}

others 0
for file in options/stacktrace options/sym-offset "$events"_*/enable; do
	echo 1 >"$file"
done
others 1
for lock in priolock spinlock lock_anderson; do
	same "waits for $lock are traced" yes "$(once_contended traced $lock)"
	same "passages of $lock that do not wait are not" "0 0" "$(waits $lock --rounds 1 --threads 1)"
done
others 0
echo 0 >events/enable
cd / && rmmod waitfree
