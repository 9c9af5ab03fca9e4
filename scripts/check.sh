#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Check the sources of src/ on the host, and print one result a line.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

effort=${EFFORT:-1}
[ -z "${DEEP:-}" ] || effort=20
options=(--jobs "$JOBS" --seed "${SEED:-1}" --effort "$effort")
status=0

checker all
checker OUT="$BUILD/check-tiny" TAG_BITS=6 "$BUILD/check-tiny/check"
cd "$ROOT"
if [ -n "${FILTER:-}" ]; then
	[[ $FILTER == wrap* ]] && variant=check-tiny || variant=check
	exec "build/$variant/check" "${options[@]}" --filter "$FILTER"
fi
build/check/check "${options[@]}" || status=1
build/check-tiny/check "${options[@]}" || status=1
build/check/interrupts || status=1
build/check/depots || status=1
build/check/scale build/check 256 || status=1
[ $status = 0 ] || die "a check failed; look above for 'not ok'"
say "every check passed"
