#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The torture suites of make test, for longer.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

# KUnit gives a test five minutes.
setting SECONDS_EACH 1 99
seconds=${SECONDS_EACH:-10}

status=0
FILTER=torture GUEST_APPEND=TORTURE_MS=$((seconds * 1000)) GUEST_SECONDS=$((300 + 60 * seconds)) \
	"$ROOT/scripts/test.sh" || status=$?
sed -n 's/.*# torture_lock: \(.* passages, \)/\1/p' "$BUILD/log/debug.ktap"
grep -a '^#' "$BUILD/log/locktorture.results" | cut -c3-
exit $status
