# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The stages of kernel-swap.sh that have waitfree's priority queue in place of the deadline
# scheduler's cpudl, and its per-CPU snapshot under the statistics of the loopback device.

# calls KERNEL OBJECT PATTERN: that file of the kernel uses such a symbol of another file's.
calls() {
	nm -u "$1/build/$2" | grep -E " $3\$" >/dev/null
}

sched_net_images() {
	local name dir stock sched=kernel/sched/build_policy.o lo=drivers/net/loopback.o

	stock=$("$SCRIPTS/kernel.sh" sched-net)
	for name in lockdep swapped; do
		dir=$("$SCRIPTS/kernel.sh" sched-net-$name)
		result "$name schedules by our queue" calls "$dir" $sched wf_pq_insert
		result "$name has no stock heap" fails has_symbol "$dir" 'cpudl_heapify.*'
		result "$name counts packets in our snapshot" calls "$dir" $lo __wf_percpu_snapshot_get
	done
	result "control: unchanged has not our queue" fails calls "$stock" $sched wf_pq_insert
	result "control: nor our snapshot" fails calls "$stock" $lo __wf_percpu_snapshot_get
	result "control: it has the stock heap" has_symbol "$stock" 'cpudl_heapify.*'
	result "the measured kernels have the same options" same_options "$stock" "$dir"
}

# run_sched_net NAME KERNEL STEPS: with probe.ko, built for that kernel's struct cpudl.
run_sched_net() {
	local dir=$WORK/probe-$2 kernel

	kernel=$("$SCRIPTS/kernel.sh" "$2")
	mkdir -p "$dir"
	ln -sf "$ROOT/tests/dependants/swap/probe.c" "$kernel/kernel/sched/cpudeadline.h" "$dir"
	echo "obj-m += probe.o" >"$dir/Kbuild"
	"$SCRIPTS/kbuild.sh" "$2" "$dir" modules
	GUEST_CPUS=4 run sched_net "$@" "$ROOT"/tests/guest/swap_{deadline,loopback}.sh "$dir/probe.ko"
}

# The kernel with lockdep is also the one whose queue can be broken.
sched_net_faults() {
	GUEST_ICOUNT=1 run_sched_net faults sched-net-lockdep answers,deadlines,faults
}

sched_net_races() {
	run_sched_net races sched-net-lockdep packets,split_packets,storm
	run_sched_net swapped-races sched-net-swapped packets
	run_sched_net stock-races sched-net stock_packets
}

# sched_net_costs POSSIBLE
sched_net_costs() {
	local kernel steps=has_possible_cpus,counts_instructions

	for kernel in sched-net{,-swapped}; do
		counted "$1" run_sched_net "$kernel" \
			$steps,deadline_figures,loopback_figures,answers,deadlines
	done
	compare "$1" sched-net{,-swapped} dl_{wakeup,migration} \
		cpudl_{alone,crowded,update,latest} lo_{packet,stats}
}
