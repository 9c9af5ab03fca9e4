#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On the host: built for arm64, the sources have the instructions that the litmus tests assume.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

PROBES=$ROOT/tests/litmus/arm64/probes.c
work=$BUILD/arm64_code

# ordered FUNCTION: its barriers, atomics, acquires and releases, by address.  The kernel has each
# atomic twice.  The form for a CPU without LSE, from its prefetch on, is left out.
ordered() {
	aarch64-linux-gnu-objdump --no-show-raw-insn --disassemble="$1" "$work/probes.o" | awk '
		$2 == "prfm" { exclusive = 1 }
		$2 ~ /^stl?xr/ { stored = 1 }
		stored && $2 == "cbnz" { exclusive = stored = 0; after_loop = 1; next }
		exclusive { next }
		$2 == "dmb" && !after_loop { print $2 "_" $3 }
		$2 ~ /^(ldar|ldapr|stlr|cas|swp|(ld|st)(add|set|clr|eor))/ { print $2 }
		{ after_loop = 0 }' | xargs
}

mkdir -p "$work"
ln -sf "$PROBES" "$work"
printf '%s\n' "obj-m += probes.o" "ccflags-y += -I$ROOT/include -I$ROOT/src" >"$work/Kbuild"
"$ROOT/scripts/kbuild.sh" 6.12-arm64 "$work" probes.o

while read -r name code; do
	same "$name is $code" "$code" "$(ordered "probe_$name")"
done < <(sed -n '/^\/\* Code: /{N; s/.*Code: \(.*\) \*\/\nPROBE(\(\w*\),.*/\2 \1/p}' "$PROBES")
same "each probe has been checked" "$(grep -c '^PROBE(' "$PROBES")" \
	"$(grep -c '^/\* Code: ' "$PROBES")"
