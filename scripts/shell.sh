#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A prompt in a guest with the module loaded.  Input that is not a terminal is run as a script.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

# A serial port drops what is sent to it before the guest has booted.
commands=()
if [ ! -t 0 ]; then
	mkdir -p "$BUILD"
	commands=("$BUILD/commands")
	cat >"${commands[0]}"
fi

kernel=${KERNEL:-$(stand_in)}
kernel=${kernel:-6.12}
say "building for the kernel '$kernel'"
"$ROOT/scripts/modules.sh" "$kernel"
TOOLS_ARCH=$(foreign_arch "$kernel")
tools wfctl
shopt -s nullglob
say "booting; the guest is stopped after four hours"
GUEST_TERMINAL=1 GUEST_SECONDS=14400 "$ROOT/scripts/guest.sh" shell "$kernel" \
	"$ROOT/scripts/guest/shell.sh" "$BUILD/$kernel"/{.,samples,kunit}/*.ko "$(tools_dir)/wfctl" \
	"${commands[@]}"
