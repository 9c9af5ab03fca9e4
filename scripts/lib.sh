# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Paths and helpers that every script sources.

set -euo pipefail

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILD=$ROOT/build
CACHE=${WAITFREE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/waitfree}
JOBS=$(nproc)
export ROOT BUILD CACHE JOBS

# Variables given to an outer make are not meant for the kernel's makefiles.
unset MAKEFLAGS MAKELEVEL MFLAGS

say() {
	echo "== $*" >&2
}

die() {
	echo "error: $*" >&2
	exit 1
}

is_debian_12() {
	grep -qsx 'ID=debian' /etc/os-release &&
		grep -qsx 'VERSION_ID="12"' /etc/os-release
}

as_root() {
	if [ "$(id -u)" = 0 ]; then
		"$@"
	else
		sudo "$@"
	fi
}

# logged LOG COMMAND...: run quietly, and show the end of LOG on failure.
logged() {
	local log=$1

	shift
	mkdir -p "$(dirname "$log")"
	"$@" >"$log" 2>&1 && return
	tail -n 40 "$log" >&2
	die "'$*' failed; all of its output is in $log"
}

apt_update() {
	logged "$BUILD/log/apt.log" as_root apt-get update
}

# tools PROGRAM...: build static programs in build/tools.
tools() {
	"$ROOT/scripts/deps.sh" build
	logged "$BUILD/log/tools.log" make -C "$ROOT/tools" -j"$JOBS" OUT="$BUILD/tools" \
		"${@/#/$BUILD/tools/}"
}

# checker [MAKE ARGUMENT...]: build the host checker, by default in build/check.
checker() {
	"$ROOT/scripts/deps.sh" build check
	logged "$BUILD/log/checker.log" make -C "$ROOT/tools/check" -j"$JOBS" "$@"
}
