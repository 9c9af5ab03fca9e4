#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Break src/ in one way at a time, and require the checkers to notice.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

"$ROOT/scripts/deps.sh" build check python
checker all
cd "$ROOT"
exec scripts/bare.sh WAITFREE_CACHE python3 -B tests/mutate/mutate.py --jobs "$JOBS" \
	--seed "${SEED:-1}" --filter "${FILTER:-}"
