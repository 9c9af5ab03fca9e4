# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest: the kfuncs, and the sample histogram beside one in a per-CPU array.
. ./lib.sh

insmod waitfree.ko
insmod wf_netdev.ko
bpf/ld.so --library-path bpf bpf/calls bpf/calls*.bpf.o
rmmod wf_netdev

# An emulator has no cycle counter.  A watchpoint on the clock also traps as an NMI.
clock=$(awk '$3 == "jiffies" { print $1 }' /proc/kallsyms)

# Attaching and detaching patch the kernel, so they are done on one CPU.
run_sample() {
	others 0
	bpf/ld.so --library-path bpf bpf/latency bpf/latency.bpf.o 600 "$clock" >/tmp/latency &
	loader=$!
	until grep -q '^sampling' /tmp/latency; do
		kill -0 $loader
		sleep 0.1
	done
	others 1
	for cpu in 0 1 2 3; do
		taskset $((1 << cpu)) dd if=/dev/zero of=/dev/null bs=1 2>/dev/null &
	done
	end=$(($(date +%s) + 3))
	until [ "$(date +%s)" -gt $end ]; do
		wfctl list syscall_latency >>/tmp/lists
	done
	killall dd
	others 0
	kill $loader
	wait $loader && echo "status 0" >>/tmp/latency
}

: >/tmp/lists
# On a crowded host there are few reads, and the array may get through a run untorn.
for try in $(seq 10); do
	: >/tmp/latency
	run_sample || break
	grep -q 'array: 0 of' /tmp/latency || break
done
sed 's/^/# /' /tmp/latency

same "the sample ends well" "status 0" "$(tail -n 1 /tmp/latency)"
same "the tracepoint and the perf event both fed it" 1 \
	"$(awk '/times/ { print ($1 > $3 && $3 > 0) }' /tmp/latency)"
same "no read of the snapshot is torn" 0 "$(awk '/snapshot:/ { print $3 }' /tmp/latency)"
same "reads of the per-CPU array are" 1 "$(awk '/array:/ { print ($3 > 0) }' /tmp/latency)"
same "wfctl read it as it grew" 1 "$(awk '$4 > last { grew++ } { last = $4 }
	END { print (grew > 1) }' /tmp/lists)"
# shellcheck disable=SC2016 # the program is awk's
silent "and its count was always that of its buckets" \
	awk '{ count = 0; for (i = 6; i <= NF; i++) count += $i } count != $4' /tmp/lists
silent "its name went with its loader" cat /sys/kernel/debug/waitfree/objects
# A program keeps the module loaded until a grace period after its last user has gone.
for try in $(seq 100); do
	rmmod waitfree 2>/dev/null && break
	sleep 0.1
done
same "the module can go once the programs have" 1 $((try < 100))
