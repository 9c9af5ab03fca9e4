#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Time the sources of src/, built for this machine, beside their peers.  Then
# count the instructions of the module and of the kernel's primitives in a guest.
# FILTER=arm64 counts instructions and barriers in an arm64 guest, for the cases that CASES picks.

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

# The version of the interface for plugins that this QEMU takes.
plugin_version() {
	qemu-system-aarch64 --version | awk 'NR == 1 { print $4 + 0 < 9 ? 1 : 2 }'
}

# Join each line of count_calls with the two of the plugin that go with it.
per_operation() {
	paste - - <"$2" | paste "$1" - | awk -F '\t' -v OFS='\t' '
		NF != 13 { exit 1 }
		{ for (i = 4; i <= 8; i++) $i = sprintf("%.2f", ($(i + 5) - $i) / $3) }
		{ print $1, $2, $4, $5, $6, $7, $8 }'
}

on_arm64() {
	local work=$BUILD/count table=$BUILD/bench-arm64.tsv
	local TOOLS_ARCH=arm64

	[[ ${CASES:-} =~ ^[a-z0-9_]*$ ]] || die "CASES is part of a case's name"
	"$ROOT/scripts/modules.sh" 6.12-arm64
	tools count_calls
	mkdir -p "$work"
	gcc -O2 -Wall -Werror -shared -fPIC -DPLUGIN_VERSION="$(plugin_version)" \
		-o "$work/plugin.so" "$ROOT/tools/count/plugin.c"
	say "one operation and its loop in Linux 6.12 on arm64, with 4 of 255 CPUs online"
	GUEST_ICOUNT=1 GUEST_POSSIBLE=255 GUEST_SECONDS=${GUEST_SECONDS:-1800} \
		GUEST_APPEND="CASES=${CASES:-} ${GUEST_APPEND:-}" \
		GUEST_QEMU="-plugin ${work//,/,,}/plugin.so,out=${work//,/,,}/counts" \
		"$ROOT/scripts/guest.sh" count 6.12-arm64 "$ROOT/scripts/guest/count.sh" \
		"$BUILD/6.12-arm64/waitfree.ko" "$(tools_dir)/count_calls" >"$work/sides"
	per_operation "$work/sides" "$work/counts" >"$work/rows" ||
		die "the plugin's counts do not match the guest's marks; see $work"
	[ "$(head -n 1 "$work/rows" | cut -f 4- | xargs)" = "2.00 3.00 4.00 5.00" ] ||
		die "the plugin has miscounted its control; see $work/rows"
	[ "$(wc -l <"$work/rows")" != 1 ] || die "CASES=$CASES matches no case"
	printf 'case\tside\tinstructions\tfull_dmb\thalf_dmb\tldar_stlr\tatomics\n' >"$table"
	sed 1d "$work/rows" >>"$table"
	awk '{ printf "%-28s %-16s %12s %9s %9s %9s %9s\n", $1, $2, $3, $4, $5, $6, $7 }' "$table"
}

if [ "$FILTER" = arm64 ]; then
	"$ROOT/scripts/deps.sh" build guest archive arm64
	on_arm64
	say "the table is in $BUILD/bench-arm64.tsv"
	exit
fi

groups=(build)
[ "$FILTER" = guest ] || groups+=(bench plot source)
[[ -n $FILTER && $FILTER != guest ]] || groups+=(guest archive)
"$ROOT/scripts/deps.sh" "${groups[@]}"

[ "$FILTER" = guest ] || on_host
[[ -n $FILTER && $FILTER != guest ]] || in_guest
say "the tables are in $BUILD/bench*.tsv"
