#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Build the C of each page of the manual, and of the README, as a module.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

work=$BUILD/examples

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
	make -C "$kernel/build" M="$work" -j"$JOBS" W=1 modules
}

kernel=$("$ROOT/scripts/kernel.sh" 6.12)
"$ROOT/scripts/modules.sh" 6.12
rm -rf "$work"
mkdir -p "$work"
cat >"$work/Kbuild" <<END
ccflags-y += -I$ROOT/include -Werror -Wno-unused-function -fkeep-static-functions
KBUILD_EXTRA_SYMBOLS += $BUILD/6.12/Module.symvers
obj-m += examples.o
examples-y += licence.o
END
printf '#include <linux/module.h>\nMODULE_DESCRIPTION("Examples");\nMODULE_LICENSE("GPL");\n' \
	>"$work/licence.c"
for page in "$ROOT"/{README.md,Documentation/*.rst}; do
	name=$(basename "${page%.*}")
	extract "$page" >"$work/$name.c"
	[ ! -s "$work/$name.c" ] || echo "examples-y += $name.o" >>"$work/Kbuild"
done
logged "$BUILD/log/examples.log" build

sed -i 's/wf_pq_findmin/wf_pq_findmax/' "$work/README.c"
! build &>/dev/null || die "the control passed: an example that is wrong was built"
