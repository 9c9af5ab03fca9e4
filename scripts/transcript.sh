#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copy a guest's output as it comes, and fail unless all of it came and its job
# succeeded.  The last line is the marker of guest/init, which is not copied.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

MARKER='^guest: status ([0-9]+) after ([0-9]+) lines$'
arrived=0
sent=

while IFS= read -r line || [ -n "$line" ]; do
	line=${line%$'\r'}
	if [[ $line =~ $MARKER ]]; then
		status=${BASH_REMATCH[1]}
		sent=${BASH_REMATCH[2]}
	else
		printf '%s\n' "$line"
		arrived=$((arrived + 1))
	fi
done
[ -n "$sent" ] || die "the guest's output has no end marker"
[ "$arrived" = "$sent" ] || die "the guest sent $sent lines, and $arrived arrived"
[ "$status" = 0 ] || die "the guest's job ended with status $status"
