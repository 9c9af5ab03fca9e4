#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Build the Debian packages in build/.  An error of lintian's is a failure.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

"$ROOT/scripts/deps.sh" build deb
work=$BUILD/deb
rm -rf "$work" "$BUILD"/waitfree-*.deb
copy_sources "$work/waitfree"
cd "$work/waitfree"
logged "$BUILD/log/deb.log" dpkg-buildpackage --build=binary --no-sign
cp "$work"/waitfree-{dkms,tools}_*.deb "$BUILD"
# Only what is handed out: the .changes file and the debug symbols can have no overrides.
lintian --fail-on error "$BUILD"/waitfree-*.deb
say "wrote" "$BUILD"/waitfree-*.deb
