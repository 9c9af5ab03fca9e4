# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In the debug guest: modules that are unloaded while their per-CPU counters are busy.
. ./lib.sh

slots=/sys/module/waitfree/parameters/percpu_slots

# Wait for the worker to have freed every slot's cells, and print how many are left.
slots_at_rest() {
	for _ in $(seq 300); do
		[ "$(cat $slots)" != "$spares" ] || break
		sleep 0.1
	done
	cat $slots
}

# busy_module PARAMETER...
busy_module() {
	insmod busy.ko "$@"
	rmmod busy
}

insmod waitfree.ko
spares=$(cat $slots)
busy_module count=24
same "slots come back from a module that destroys its counters" "$spares" "$(slots_at_rest)"
same "they were in use" 1 $(($(cat /sys/module/waitfree/parameters/percpu_attached) >= 24))

# The worker has had no time for these.
busy_module
rmmod waitfree
insmod waitfree.ko
busy_module forget=1
unload_without_leaks

insmod waitfree.ko
busy_module forget=1
same "cells come back from a module that does not" "$spares" "$(slots_at_rest)"
unload_without_leaks
