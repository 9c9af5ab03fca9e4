# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a guest with four CPUs: take stages.ko through the KINDS of stage, of cpu, traced and sleep.
# It is left armed for the final stages, which come after this job.
. ./lib.sh
: "${KINDS:?}"

ours=/sys/module/waitfree/parameters
stages=/sys/module/stages/parameters
cpu_stages="cpu_leaving cpu_dying cpu_flushed cpu_last_probe cpu_gone cpu_preparing \
cpu_first_probe cpu_starting cpu_started cpu_joining"
traced_stages="traced_online traced_offline"
# Later kernels do not trace the idle loop's core.
case $(uname -r) in
5.* | 6.[01].*) traced_stages="$traced_stages traced_unwatched" ;;
esac

# eventually WHAT COMMAND...: repeat it until it succeeds.  After a failure nothing else would pass.
eventually() {
	what=$1
	deadline=$(($(date +%s) + 60))
	shift
	until "$@"; do
		[ "$(date +%s)" -lt $deadline ] || { echo "not ok $what"; exit 1; }
		sleep 0.02
	done
}

# heated WHICH TOTAL: add to those counters, and say whether percpu_attached has reached TOTAL.
heated() {
	echo "$1" >$stages/heat
	[ "$(cat $ours/percpu_attached)" -ge "$2" ]
}

# make_percpu WHICH COUNT
make_percpu() {
	eventually "$2 $1 counters become per-CPU${stage:+ after $stage}" \
		heated "$1" $(($(cat $ours/percpu_attached) + $2))
}

all_are_words() {
	[ "$(cat $ours/percpu_slots)" -le "$spares" ]
}

# load PREFIX COUNT: the COUNT stages of that prefix each get three counters that were busy once.
load() {
	stage=
	others 0
	insmod waitfree.ko
	insmod stages.ko
	others 1
	spares=$(cat $ours/percpu_slots)
	echo "$1" >$stages/arm
	make_percpu rested $((3 * $2))
	eventually "idle counters give their memory back" all_are_words
}

new_counter_becomes_percpu() {
	echo 1 >$stages/renew
	make_percpu fresh 1
}

# The pool must go on while the CPU is away, too.
replug() {
	echo 0 >/sys/devices/system/cpu/cpu3/online
	new_counter_becomes_percpu
	echo 1 >/sys/devices/system/cpu/cpu3/online
}

# The machine goes as far as its last step before sleep, and comes back.
suspend() {
	echo core >/sys/power/pm_test
	echo mem >/sys/power/state
}

# Only a real sleep resets the last CPU, which loses any interrupt that it had sent itself.
# The alarm must not ring until the machine sleeps, which takes under a second on a busy host.
sleep_until_alarm() {
	echo none >/sys/power/pm_test
	echo +6 >/sys/class/rtc/rtc0/wakealarm
	echo mem >/sys/power/state
}

# judge NAME STAGES
judge() {
	same "calls from $1 are exact" "$2 exact" "$(cat $stages/audit)"
	deaf=$(cat $stages/deaf)
	same "every CPU runs irq_work after $1" 0 "$deaf"
	[ "$deaf" = 0 ]
	new_counter_becomes_percpu
}

# alone STAGES ACTION: each by itself, so that its call is the one that has to wake the worker.
alone() {
	for stage in $1; do
		echo "$stage" >$stages/arm
		$2
		judge "$stage" "$stage"
	done
}

# together PREFIX STAGES ACTION: with busy counters, and a rival for every object.
together() {
	stage="the $1 stages of a $3"
	echo "$1" >$stages/arm
	make_percpu busy "$(echo "$2" | wc -w)"
	echo 1 >$stages/rival
	$3
	$3
	judge "$stage and a rival" "$2"
}

# tracing STATE
tracing() {
	others 0
	echo "$1" >$stages/tracing
	others 1
}

run_cpu() {
	alone "$cpu_stages" replug
	together cpu "$cpu_stages" replug
}

run_traced() {
	tracing 1
	alone "$traced_stages" replug
	together traced "$traced_stages" replug
	tracing 0
}

run_sleep() {
	echo deep >/sys/power/mem_sleep
	echo 0 >/sys/module/suspend/parameters/pm_test_delay
	alone sleep_notified suspend
	alone sleep_suspending sleep_until_alarm
	alone "sleep_resuming sleep_ended" suspend
	together sleep "sleep_notified sleep_suspending sleep_resuming sleep_ended" suspend
	# Suspend takes all CPUs but one offline, with the tasks frozen.
	together cpu "$cpu_stages" suspend
}

load '' 20
cat $stages/audit >/dev/null
for kind in $(echo "$KINDS" | tr , ' '); do
	"run_$kind"
done
echo $(($(cat $stages/uses) + 1)) >$stages/uses
same "the control, an add that is lost, is caught" 1 "$(grep -c wf_counter_read $stages/audit)"
others 0
rmmod stages waitfree
echo "ok the modules can be unloaded"

load final 3
make_percpu busy 3
