#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Time the sources of src/, built for this machine, beside their peers.  Then
# count the instructions of the module and of the kernel's primitives in a guest.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

FILTER=${FILTER:-}
plain_checkout

on_host() {
	local source

	source=$("$ROOT/scripts/kernel.sh" source)
	logged "$BUILD/log/bench.log" make -C "$ROOT/tools/bench" -j"$JOBS" LINUX="$source"
	say "$(sed -n 's/^model name\s*: //p;T;q' /proc/cpuinfo), $JOBS CPUs, gcc $(gcc -dumpfullversion)"
	"$BUILD/bench/bench" "$BUILD" "$FILTER"
	if [[ sweep == *"$FILTER"* ]]; then
		(cd "$ROOT" && gnuplot tools/bench/plot.gp)
		say "drew $BUILD/sweep.svg"
	fi
}

# The guest's clock goes on by a nanosecond for each instruction.  Of the stock
# kernels only 6.1 can have many possible CPUs under emulation.
in_guest() {
	local possible table=$BUILD/bench-guest.tsv

	"$ROOT/scripts/modules.sh" 6.1
	tools wfctl
	printf 'case\tpossible_cpus\tpeer\tours\tpeers\tratio\n' >"$table"
	for possible in 4 255; do
		say "instructions for one operation in Linux 6.1, with 4 of $possible CPUs online"
		GUEST_ICOUNT=1 GUEST_APPEND=possible_cpus=$possible "$ROOT/scripts/guest.sh" \
			bench 6.1 "$ROOT/scripts/guest/bench.sh" "$BUILD/6.1/waitfree.ko" \
			"$BUILD/tools/wfctl" | grep -vE '^(#|wfctl: this processor is emulated)' |
			awk -v cpus=$possible -v table="$table" '
			NR == 1 { printf "%-24s %-14s %7s %7s %7s\n", $1, $3, "ours", "peer", $6 }
			NR > 1 {
				printf "%-24s %-14s %7.0f %7.0f %7.2f\n", $1, $3, $4, $5, $6
				printf "%s\t%d\t%s\t%s\t%s\t%s\n", $1, cpus, $3, $4, $5, $6 >>table
			}'
	done
}

groups=(build)
[ "$FILTER" = guest ] || groups+=(bench plot source)
[[ -n $FILTER && $FILTER != guest ]] || groups+=(guest archive)
"$ROOT/scripts/deps.sh" "${groups[@]}"

[ "$FILTER" = guest ] || on_host
[[ -n $FILTER && $FILTER != guest ]] || in_guest
say "the tables are in $BUILD/bench*.tsv"
