#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Run Linux with waitfree's objects in place of its own, and measure it beside the unchanged
# kernel.  Each of the files swap-*.sh has the stages of one set of kernels.

# shellcheck source=scripts/harness.sh
. "$(dirname "$0")/harness.sh"
# shellcheck source=scripts/swap-counter.sh
. "$SCRIPTS/swap-counter.sh"
# shellcheck source=scripts/swap-sched-net.sh
. "$SCRIPTS/swap-sched-net.sh"

WORK=$BUILD/swap
PROGRAMS=(workload deadline traffic)

# has_symbol KERNEL PATTERN
has_symbol() {
	grep -qE " $2\$" "$1/build/System.map"
}

# options KERNEL: all but waitfree's.
options() {
	grep '^CONFIG_' "$1/build/.config" | grep -v WAITFREE
}

same_options() {
	[ "$(options "$1")" = "$(options "$2")" ]
}

# run JOB NAME KERNEL STEPS [FILE...]: those steps of tests/guest/swap_JOB.sh.
run() {
	GUEST_APPEND="STEPS=$4 ${GUEST_APPEND:-}" guest "swap-$2" "$3" \
		"$ROOT"/tests/{guest/swap_{"$1",lib}.sh,lib.sh} "${PROGRAMS[@]/#/$WORK/}" "${@:5}"
}

# counted POSSIBLE RUNNER KERNEL STEPS: run the steps under -icount, and keep their figures.
# QEMU counts each round of a "rep" as an instruction, so with ERMS the clearing of a page, byte
# by byte, would hide the rest of a fault.
counted() {
	GUEST_ICOUNT=1 GUEST_CPU=max,la57=off,erms=off GUEST_CPUS=4 GUEST_POSSIBLE=$1 \
		GUEST_MEMORY=512M GUEST_APPEND="POSSIBLE=$1" "$2" "$3-$1" "$3" "$4" |
		tee "$WORK/$3-$1.out" | sed -E "/^# /d; s/^(not )?ok /&$3: /"
}

# figure POSSIBLE KERNEL NAME
figure() {
	sed -n "s/^# figure $3 //p" "$WORK/$2-$1.out"
}

# compare POSSIBLE UNCHANGED SWAPPED NAME...: print a table of those figures.
compare() {
	local name

	printf '# %-16s %10s %10s %8s\n' "$1 possible" unchanged swapped change
	for name in "${@:4}"; do
		echo "$name $(figure "$1" "$2" "$name") $(figure "$1" "$3" "$name")" | awk '
			$2 <= 0 || $3 <= 0 { print "not ok", $1, "was measured"; next }
			{ printf "# %-16s %10d %10d %+7.1f%%\n", $1, $2, $3, 100 * ($3 / $2 - 1) }'
	done
}

"$SCRIPTS/deps.sh" build guest kernel source disks
mkdir -p "$WORK"
for program in "${PROGRAMS[@]}"; do
	gcc -O2 -Wall -Werror -D_GNU_SOURCE -static -pthread -o "$WORK/$program" \
		"$ROOT/tests/dependants/swap/$program.c"
done

for name in counter_{images,lockdep} sched_net_{images,faults,races}; do
	! wanted "$name" || stage "$name" "$name"
done
for name in {counter,sched_net}_costs_{4,255}; do
	! wanted "$name" || stage "$name" "${name%_*}" "${name##*_}"
done
finish
