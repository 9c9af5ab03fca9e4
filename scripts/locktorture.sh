#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Build the kernel's own locktorture with our locks added, for stock 6.12, in build/locktorture.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

"$ROOT/scripts/modules.sh" 6.12
linux=$("$ROOT/scripts/kernel.sh" source)
kernel=$("$ROOT/scripts/kernel.sh" 6.12)
work=$BUILD/locktorture

mkdir -p "$work"
cp -p "$linux/kernel/torture.c" "$work"
sed -e '/^static int __init lock_torture_init/i #include "ours.h"' \
	-e 's/static \(struct lock_torture_ops \*torture_ops\[\] = {\)/\1 our_ops(),/' \
	"$linux/kernel/locking/locktorture.c" >"$work/locktorture.c"
[ "$(grep -c 'ours\.h\|our_ops' "$work/locktorture.c")" = 2 ] ||
	die "this kernel's locktorture.c has no place where our locks can be added"
cat >"$work/Kbuild" <<END
ccflags-y += -I$ROOT/include -I$ROOT/tests/dependants/locktorture -I$linux/kernel
KBUILD_EXTRA_SYMBOLS += $BUILD/6.12/Module.symvers
obj-m += torture.o locktorture.o
END
logged "$BUILD/log/locktorture.log" make -C "$kernel/build" M="$work" -j"$JOBS" modules
