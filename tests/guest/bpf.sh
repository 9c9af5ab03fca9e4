# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest: the kfuncs, and the sample histogram beside one in a per-CPU array.
. ./lib.sh

linked() {
	bpf/ld.so --library-path bpf "$@"
}

insmod waitfree.ko
insmod wf_netdev.ko
linked bpf/calls bpf/calls.bpf.o
rmmod wf_netdev

# An emulator has no cycle counter.  A watchpoint on the clock also traps as an NMI.
clock=$(awk '$3 == "jiffies" { print $1 }' /proc/kallsyms)
for cpu in 1 2 3; do
	taskset $((1 << cpu)) dd if=/dev/zero of=/dev/null bs=1 2>/dev/null &
done
: >/tmp/lists
# On a crowded host there are few reads, and the array may get through a run untorn.
for try in $(seq 10); do
	rm -f /tmp/ended
	{ outcome linked bpf/latency bpf/latency.bpf.o 2 "$clock" >/tmp/latency; : >/tmp/ended; } &
	until [ -e /tmp/ended ]; do
		wfctl list syscall_latency >>/tmp/lists 2>/dev/null || true
	done
	grep -q 'array: 0 of' /tmp/latency && grep -qx 'status 0' /tmp/latency && continue
	break
done
killall dd
sed 's/^/# /' /tmp/latency

same "the sample ends well" "status 0" "$(tail -n 1 /tmp/latency)"
same "the tracepoint and the perf event both fed it" 1 \
	"$(awk '/times/ { print ($1 > $3 && $3 > 0) }' /tmp/latency)"
same "no read of the snapshot is torn" 0 "$(awk '/snapshot:/ { print $3 }' /tmp/latency)"
same "reads of the per-CPU array are" 1 "$(awk '/array:/ { print ($3 > 0) }' /tmp/latency)"
same "wfctl read it as it grew" 1 "$(awk '$4 > last { grew++ } { last = $4 }
	END { print (grew > 1) }' /tmp/lists)"
same "and its count was always that of its buckets" "" \
	"$(awk '{ count = 0; for (i = 6; i <= NF; i++) count += $i } count != $4' /tmp/lists)"
same "its name went with its loader" "" "$(cat /sys/kernel/debug/waitfree/objects)"
# A program keeps the module loaded until a grace period after its last user has gone.
for try in $(seq 100); do
	rmmod waitfree 2>/dev/null && break
	sleep 0.1
done
same "the module can go once the programs have" 1 $((try < 100))
