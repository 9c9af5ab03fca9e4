# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest that was booted with tsc=unstable: the locks' patience needs no clock.
. ./lib.sh

# absent LOCK: what absent.ko last said of it.
absent() {
	dmesg | sed -n "s/.*absent: $1: //p" | tail -n 1
}

insmod waitfree.ko
insmod absent.ko
for lock in priolock spinlock; do
	same "a $lock passes over an absent waiter while the clock stands still" \
		"the clock stood, and the waiter was passed over" "$(absent $lock)"
done
rmmod absent

echo 0 >/sys/module/waitfree/parameters/lock_patience_us
insmod absent.ko absence_ms=300
same "the control, with endless patience, waits for it" \
	"the clock stood, and the waiter was waited for" "$(absent priolock)"
rmmod absent waitfree
