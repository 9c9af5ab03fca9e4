#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Build the manual in build/docs.  A warning is a failure.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

"$ROOT/scripts/deps.sh" docs source
LINUX=$("$ROOT/scripts/kernel.sh" source)
LINUX=$LINUX PYTHONDONTWRITEBYTECODE=1 sphinx-build -q -E -W --keep-going \
	"$ROOT/Documentation" "$BUILD/docs"
say "wrote $BUILD/docs/index.html"
