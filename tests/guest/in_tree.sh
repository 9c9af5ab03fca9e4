# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a guest whose kernel has waitfree in its tree.  FORM is y or m.
. ./lib.sh

if [ "$FORM" = y ]; then
	same "built in, there is a device and no module" /dev/waitfree \
		"$(find /dev/waitfree . -name waitfree -o -name waitfree.ko)"
	events=lock/contention
else
	silent "as a module, there is no device at first" find /dev -name waitfree
	insmod waitfree.ko
	events=waitfree/wf_contention
fi
same "it has its version" "$VERSION" "$(cat /sys/module/waitfree/version)"
tour "every operation"
insmod wf_bucket.ko
same "a dependant in the tree runs" "wf_bucket: 100 of ${JOB_CPUS}000 requests granted" \
	"$(dmesg | grep -o 'wf_bucket: .* granted')"
same "nothing taints the kernel" 0 "$(cat /proc/sys/kernel/tainted)"

mount -t tracefs none /sys/kernel/tracing
cd /sys/kernel/tracing || exit
same "we have tracepoints of contention only as a module" "$FORM" \
	"$([ -e events/waitfree/wf_contention_begin ] && echo m || echo y)"

# fires LOCK: whether our code is the caller of an event, during wfctl stress.
fires() {
	echo : >trace
	echo 1 >tracing_on
	passages "$1" --rounds 2
	echo 0 >tracing_on
	awk '/<stack trace>/ { first = 1 }
		/=> / && first && !/trace/ { first = 0; if (/=> (contend|_*wf_)/) ours = 1 }
		END { exit !ours }' trace
}

# turn EVENT STATE
turn() {
	others 0
	echo "$2" >"events/$1/enable"
	others 1
}

echo 1 >options/stacktrace
for event in "$events"_begin "$events"_end; do
	turn "$event" 1
	for lock in priolock spinlock; do
		same "waits for $lock fire $event" yes "$(once_contended fires $lock)"
	done
	turn "$event" 0
done
cd / && rmmod wf_bucket
[ "$FORM" = y ] || same "it unloads" "status 0" "$(outcome rmmod waitfree)"
