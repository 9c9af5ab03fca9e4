#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# modules.sh KERNEL [VARIANT [MAKE ARGUMENT...]]: build the modules for a kernel
# of kernel.sh, in build/KERNEL or build/KERNEL-VARIANT.  A warning is a failure.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

plain_checkout
kernel=$("$ROOT/scripts/kernel.sh" "$1")
name=$1${2:+-$2}
dir=$BUILD/$name
log=$BUILD/log/$name.log
options=(W=1 CONFIG_WAITFREE_SAMPLES=m CROSS_COMPILE="$(cross_prefix "$(foreign_arch "$1")")")
[[ $1 != debug && $1 != kcsan ]] || options+=(CONFIG_WAITFREE_KUNIT_TEST=m)
[ "$1" != kcsan ] || options+=(LLVM=-19)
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

logged "$log" make -C "$kernel/build" M="$dir" -j"$JOBS" "${options[@]}" modules
if grep -iE 'warning:|error:' "$log" >&2; then
	# Have the next run compile, and so warn, again.
	find "$dir" -name '*.o' -delete
	die "the build warned; all of its output is in $log"
fi
