#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On the host: built for arm64, the sources have the instructions that the litmus tests assume.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

PROBES=$ROOT/tests/litmus/arm64
work=$BUILD/arm64_code

# ordered OBJECT FUNCTION: its barriers, atomics, acquires and releases, by address.  The kernel has each
# atomic twice.  The form for a CPU without LSE, from its prefetch on, is left out.
ordered() {
	aarch64-linux-gnu-objdump --no-show-raw-insn --disassemble="$2" "$1" | awk '
		$2 == "prfm" { exclusive = 1 }
		$2 ~ /^stl?xr/ { stored = 1 }
		stored && $2 == "cbnz" { exclusive = stored = 0; after_loop = 1; next }
		exclusive { next }
		$2 == "dmb" && !after_loop { print $2, $3 }
		$2 ~ /^(ldar|ldapr|stlr|cas|swp|(ld|st)(add|set|clr|eor))/ { print $2 }
		{ after_loop = 0 }' | paste -sd , | sed 's/,/, /g'
}

# probes FILE: the name of each, and the instructions in its comment.
probes() {
	sed -n '/^\/\* Code: /{N; s/.*Code: \(.*\) \*\/\nPROBE(\(\w*\),.*/\2 \1/p}' "$1"
}

mkdir -p "$work"
ln -sf "$PROBES"/*.[ch] "$work"
for file in "$PROBES"/*.c; do
	object=$(basename "$file" .c).o
	printf '%s\n' "obj-m += $object" "ccflags-y += -I$ROOT/include -I$ROOT/src" >"$work/Kbuild"
	"$ROOT/scripts/kbuild.sh" 6.12-arm64 "$work" "$object"
	while read -r name code; do
		same "$name is $code" "$code" "$(ordered "$work/$object" "probe_$name")"
	done < <(probes "$file")
	same "each probe of $object is checked" "$(grep -c ^PROBE "$file")" \
		"$(probes "$file" | wc -l)"
done
