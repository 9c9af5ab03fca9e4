#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Build two modules for stock 6.12 as a user would: examples.ko, from the C of the
# README and of each page of the manual with its check, and tracer.ko.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

work=$BUILD/dependants

# A page's blocks make one file, whose diagnostics have the page's line numbers.
# C in a block that is not marked as such would go unchecked, and is an error.
extract() {
	awk '
	/^(```c|\.\. code-block:: c)$/ { c = 1; print "#line", FNR + 1, "\"" FILENAME "\""; next }
	FILENAME ~ /md$/ ? /^```/ : /^[^ ]/ { c = 0 }
	c { print }
	!c && /^ +[^`]*wf_[a-z_]*\(.*[;{]$/ { print FILENAME ":" FNR ": unmarked C" >"/dev/stderr"; exit 1 }
	' "$1"
}

build() {
	make -C "$kernel/build" M="$work" -j"$JOBS" W=1 "$1"
}

kernel=$("$ROOT/scripts/kernel.sh" 6.12)
"$ROOT/scripts/modules.sh" 6.12
rm -rf "$work"
mkdir -p "$work"
cp "$ROOT"/tests/dependants/{tracer.c,examples/{main.c,example.[ch]}} "$work"
cat >"$work/Kbuild" <<END
ccflags-y += -I$ROOT/include -I$work -Werror
ccflags-remove-y += \$(CC_FLAGS_FTRACE)
KBUILD_EXTRA_SYMBOLS += $BUILD/6.12/Module.symvers
obj-m += examples.o tracer.o
examples-y += main.o example.o
END
# A function that a page's check does not call is unused, and so an error.
for page in "$ROOT"/{README.md,Documentation/*.rst}; do
	name=$(basename "${page%.*}")
	extract "$page" >"$work/$name.c"
	[ -s "$work/$name.c" ] || continue
	printf '%s\n' '#include "example.h"' "#define check check_$name" 'void check(void);' \
		"#include \"$ROOT/tests/dependants/examples/$name.c\"" >>"$work/$name.c"
	echo "examples-y += $name.o" >>"$work/Kbuild"
	echo "PAGE($name);" >>"$work/pages.h"
done

echo 'static void __used drop(void) { wf_pq_create(1, GFP_KERNEL); }' |
	cat "$work/pq.c" - >"$work/control.c"
! build control.o &>"$work/control.log" || die "the control passed: a result was dropped"
grep -q unused-result "$work/control.log" || die "the control failed; see $work/control.log"
logged "$BUILD/log/dependants.log" build modules
