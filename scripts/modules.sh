#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# modules.sh KERNEL [VARIANT [MAKE ARGUMENT...]]: build the modules for a kernel
# of kernel.sh, in build/KERNEL or build/KERNEL-VARIANT.  A warning is a failure.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

plain_checkout
"$ROOT/scripts/kernel.sh" "$1" >/dev/null
dir=$BUILD/$1${2:+-$2}
options=(CONFIG_WAITFREE_SAMPLES=m)
[[ $1 != debug && $1 != kcsan ]] || options+=(CONFIG_WAITFREE_KUNIT_TEST=m)
options+=("${@:3}")

# Kbuild writes beside the sources, so each build gets its own tree of links.
mkdir -p "$dir"
find "$dir" -xtype l -delete
(cd "$ROOT" && find Kbuild include src kunit samples -type f \
	\( -name Kbuild -o -name '*.mk' -o -name '*.[ch]' ! -name '*.mod.c' \) -print0 |
	while IFS= read -rd '' file; do
		[ "$dir/$file" -ef "$file" ] && continue
		mkdir -p "$(dirname "$dir/$file")"
		ln -sf "$ROOT/$file" "$dir/$file"
	done)

"$ROOT/scripts/kbuild.sh" "$1" "$dir" "${options[@]}" modules
