# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# The steps of make kernel-swap that test the deadline scheduler, on four CPUs.  All but the storm
# need -icount.  tests/dependants/swap/deadline.c describes the scenes.

CPUSET=/sys/fs/cgroup/scene
CPUDL=/sys/module/cpudl/parameters
PROBE=/sys/module/probe/parameters

mount -t cgroup2 cgroup2 /sys/fs/cgroup
echo +cpuset >/sys/fs/cgroup/cgroup.subtree_control

# online CPU STATE
online() {
	echo "$2" >"/sys/devices/system/cpu/cpu$1/online"
}

# Admission control refuses a deadline task that may not use its whole root domain.
without_admission() {
	runtime=$(cat /proc/sys/kernel/sched_rt_runtime_us)
	echo -1 >/proc/sys/kernel/sched_rt_runtime_us
	"$@"
	echo "$runtime" >/proc/sys/kernel/sched_rt_runtime_us
}

# partition CPUS: give them a root domain of their own, and the others a new one too.
partition() {
	mkdir $CPUSET
	echo "$1" >$CPUSET/cpuset.cpus
	echo root >$CPUSET/cpuset.cpus.partition
	[ "$(cat $CPUSET/cpuset.cpus.partition)" = root ] || echo "not ok CPUs $1 are a partition"
}

unpartition() {
	echo member >$CPUSET/cpuset.cpus.partition
	rmdir $CPUSET
}

# meets NAME JOBS SCENE CPUS [CGROUP]
meets() {
	report=$(shift 2; deadline "$@")
	echo "# $1: $report"
	same "deadlines are met $1" "$2 jobs, 0 late, 0 on a forbidden CPU" "${report%;*}"
}

# misses NAME SCENE CPUS [CGROUP]
misses() {
	report=$(shift; deadline "$@")
	echo "# $1: $report"
	same "control: deadlines are missed $1" 1 "$(echo "$report" | grep -c ' [1-9][0-9]* late')"
}

# scenes CHECK: it is given the arguments of meets.
scenes() {
	$1 "with no CPU free" 72 busy 0123

	without_admission "$1" "with affinities" 60 affinity 0123

	partition 2-3
	$1 "in a cpuset" 6 busy 23 $CPUSET
	$1 "beside that cpuset" 6 busy 01
	unpartition

	partition 1-3
	$1 "as their root domain is rebuilt" 6 rebuilt 13 $CPUSET
	unpartition

	online 2 0
	$1 "with a CPU offline" 30 busy 013
	online 2 1
	$1 "when it is back" 72 busy 0123
}

deadlines() {
	scenes meets
	without_admission meets "by a task that may not use the latest CPU" 60 forbidden 0123
}

probe() {
	for call in init cleanup set clear find; do
		sed -n "s/^\(.*\) T cpudl_$call\$/0x\1/p" /proc/kallsyms
	done | xargs | tr ' ' , >/tmp/addresses
	[ ! -e $PROBE ] || rmmod probe
	insmod probe.ko addresses="$(cat /tmp/addresses)"
}

answers() {
	probe
	same "cpudl finds the latest deadline, as deadlines wrap" 0 "$(cat $PROBE/wrong)"
}

# spoil FAULT: a number from enum cpudl_fault.  The root domain is made anew, with its queue.
spoil() {
	echo "$1" >$CPUDL/fault
	partition 3
	unpartition
}

misses_by_earliest() {
	name=$1
	shift 2
	misses "$name, if the earliest comes first" "$@"
}

faults() {
	spoil 1
	scenes misses_by_earliest
	spoil 2
	probe
	caught "a queue whose keys do not wrap gives wrong answers" 0 "$(cat $PROBE/wrong)"
	spoil 3
	misses "if updates are lost" busy 0123
	spoil 4
	without_admission misses "if deletes are lost" affinity 0123
	spoil 5
	probe
	caught "a queue that ignores affinity gives wrong answers" 0 "$(cat $PROBE/wrong)"
	spoil 0
}

deadline_figures() {
	for name in wakeup migration; do
		echo "# figure dl_$name $(without_admission deadline $name)"
	done
	probe
	for file in "$PROBE"/cpudl_*; do
		echo "# figure ${file##*/} $(cat "$file")"
	done
}

# audit: add to "crowded" the audits that met several busy CPUs, and to "wrong" what they found.
audit() {
	for _ in 1 2 3 4 5; do
		read -r busy bad <<-END
			$(cat $CPUDL/audit)
		END
		crowded=$((crowded + (busy > 1))) wrong=$((wrong + bad))
		usleep 10000
	done
}

# The tasks of the storm stay outside the cpuset, and keep running as their CPUs are taken away.
upheaval() {
	partition $((1 + $1 % 3))
	audit
	unpartition
	audit
	online $((1 + ($1 + 1) % 3)) 0
	audit
	online $((1 + ($1 + 1) % 3)) 1
	audit
}

finds_wrong() {
	audit
	[ "$wrong" != 0 ]
}

# The CPUs really run at once here, so no timing is judged.  This must be the last step, as it
# leaves the queue broken.
storm() {
	crowded=0 wrong=0 round=0
	deadline storm &
	while [ $round -lt 3 ] || [ $crowded -lt 30 ]; do
		upheaval $round
		round=$((round + 1))
	done
	echo "# $round upheavals, and $crowded audits with several CPUs busy"
	same "the queues agree with the run queues, through hotplug and cpusets" 0 $wrong
	echo 4 >$CPUDL/fault
	same "control: an audit finds lost deletes" yes "$(once_contended finds_wrong)"
	same "the storm lasted" "status 0" "$(outcome kill $!)"
}
