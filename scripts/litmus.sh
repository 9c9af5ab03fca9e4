#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Have herd7 judge the tests in tests/litmus, which has a folder for each memory model.
#
# A test's outcome must be "Never".  Each of its "Control:" lines is a script for sed that weakens
# one ordering, after which the outcome must be "Sometimes".

# shellcheck source=scripts/harness.sh
. "$(dirname "$0")/harness.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

TESTS=$ROOT/tests/litmus
WORK=$BUILD/litmus

# observed FILE HERD_OPTION...: herd7 succeeds even if it cannot read a test, so show its errors.
observed() {
	"$SCRIPTS/herd.sh" "${@:2}" "$1" | awk '$1 == "Observation" { print $3 }'
}

# judge FOLDER HERD_OPTION...
judge() {
	local file name control controls

	mkdir -p "$WORK"
	for file in "$TESTS/$1"/*.litmus; do
		name=$(basename "$file" .litmus)
		same "$name" Never "$(observed "$file" "${@:2}")"
		mapfile -t controls < <(sed -n 's/^ \* Control: //p' "$file")
		[ ${#controls[@]} != 0 ] || echo "not ok $name has no control"
		for control in "${controls[@]}"; do
			sed "/^ \*/d; /^(\*\$/d; $control" "$file" >"$WORK/control.litmus"
			same "$name, after $control" Sometimes \
				"$(observed "$WORK/control.litmus" "${@:2}")"
		done
	done
}

herd=()
command -v herd7 >/dev/null || herd=(archive)
needs "${herd[*]}" arm64_model
needs "guest archive arm64" arm64_code
"$SCRIPTS/deps.sh" "${groups[@]}"

! wanted arm64_model || stage arm64_model judge arm64 -model aarch64.cat -variant mixed
! wanted arm64_code || stage arm64_code "$ROOT/tests/host/arm64_code.sh"
finish
