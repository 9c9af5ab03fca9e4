#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The random ioctls and the mangled scripts of make test, for longer.

# shellcheck source=scripts/harness.sh
. "$(dirname "$0")/harness.sh"

setting CALLS 10000 999999999
calls=${CALLS:-1000000}

ioctls() {
	GUEST_APPEND="CALLS=$calls LOADS=100" GUEST_SECONDS=$((300 + calls / 200)) \
		device abuse debug
}

! wanted parser || stage parser fuzz_parser "$calls"
! wanted abuse || stage abuse ioctls
finish
