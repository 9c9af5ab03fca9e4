# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest: a module that has only PERCPU, LOCK and DEVICE.
. ./lib.sh

without="waitfree was built without CONFIG_WAITFREE"

# lacks OPTION TYPE
lacks() {
	same "$2 needs $1" "wfctl: line 1: cannot create x: ${without}_$1
status 2" "$(echo "create x $2" | outcome wfctl run)"
}

insmod waitfree.ko
lacks LLSC llsc
lacks FARRAY "formula x x +"
lacks UNIVERSAL "heap skew 4"
lacks MULTI "multi 4"
lacks ADAPTIVE "gather 4"
lacks FARRAY "spinlock fcfs"
lacks FARRAY "spinlock priority"
lacks ADAPTIVE "spinlock adaptive bare"
same "bench needs BENCH" "wfctl: ${without}_BENCH
status 2" "$(outcome wfctl bench)"
same "stress refuses an object that is not built" "wfctl: cannot stress pq: ${without}_FARRAY
status 2" "$(outcome wfctl stress spinlock pq)"
same "and otherwise takes those that are" "percpu_counter percpu_counter_compare \
percpu_counter_promise percpu_counter_read percpu_counter_set percpu_counter_limit \
percpu_counter_floor percpu_snapshot peak peak_too_deep priolock lock_queue_cc lock_queue_dsm \
lock_tree lock_t0 lock_t lock_anderson lock_graunke_thakkar spinlock" \
	"$(wfctl stress --threads 1 --rounds 1 2>/dev/null |
		awk '/no calls overlapped$/ { print $1 }' | xargs)"
rmmod waitfree
