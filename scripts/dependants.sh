#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Build two modules for stock 6.12 as a user would: examples.ko, from the C of the
# README, the manual and the public headers with their checks, and tracer.ko.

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

# A header's first comment has a line for its progress, and an example indented by a tab.
extract_header() {
	echo "#include \"$1\""
	awk '
	/^#ifndef/ { exit }
	/^ \* Progress: .*(wait-free|lock-free|blocking)/ { progress = 1 }
	sub(/^ \*\t/, "") {
		print "#line", FNR, "\"" FILENAME "\"\n" $0
		if (/wf_[a-z_]*\(/) example = 1
	}
	END {
		if (!progress) print FILENAME ": its progress is not stated" >"/dev/stderr"
		if (!example) print FILENAME ": it has no example" >"/dev/stderr"
		exit !progress || !example
	}' "$1"
}

# unchecked HEADER...: the calls whose status a caller could drop without a warning.  A question
# changes nothing, a per-CPU counter's init always returns 0, and the error of a wf_block_*() call
# also fails the operation that made it.
unchecked() {
	sed -nE 's/^(static inline )?(int|bool) (_*wf_\w+)\(.*/\3/p' "$@" |
		sed -E '/_(is_[a-z]+|in_use|compare)$|wf_percpu_counter_init|^wf_block_/d'
}

# add_check NAME: a function that the check does not call is unused, and so an error.
add_check() {
	printf '%s\n' '#include "example.h"' "#define check check_$1" 'void check(void);' \
		"#include \"$ROOT/tests/dependants/examples/$1.c\"" >>"$work/$1.c"
	echo "examples-y += $1.o" >>"$work/Kbuild"
	echo "PAGE($1);" >>"$work/pages.h"
}

build() {
	make -C "$kernel/build" M="$work" -j"$JOBS" W=1 "$1"
}

kernel=$("$ROOT/scripts/kernel.sh" 6.12)
"$ROOT/scripts/modules.sh" 6.12
rm -rf "$work"
mkdir -p "$work"
cp "$ROOT"/tests/dependants/{crowd.c,deep.c,tracer.c,examples/{main.c,example.[ch]}} "$work"
cat >"$work/Kbuild" <<END
ccflags-y += -I$ROOT/include -I$work -Werror
ccflags-remove-y += \$(CC_FLAGS_FTRACE)
KBUILD_EXTRA_SYMBOLS += $BUILD/6.12/Module.symvers
obj-m += crowd.o deep.o examples.o tracer.o
examples-y += main.o example.o
END
for page in "$ROOT"/{README.md,Documentation/*.rst}; do
	name=$(basename "${page%.*}")
	extract "$page" >"$work/$name.c"
	[ ! -s "$work/$name.c" ] || add_check "$name"
done
# limits.h has only constants, and fields.h only arguments for the macros of others.
for header in "$ROOT"/include/waitfree/*.h; do
	[[ $header = */limits.h || $header = */fields.h ]] || extract_header "$header" >>"$work/headers.c"
done
add_check headers

droppable=$(unchecked "$ROOT"/include/waitfree/*.h)
[ -z "$droppable" ] || die "these can fail, and are not __must_check: ${droppable//$'\n'/ }"
[ "$(sed 's/int __must_check/int/' "$ROOT/include/waitfree/counter.h" | unchecked)" = \
	wf_counter_add ] || die "the control passed: an add is not __must_check"

for lines in 'Progress:' $'^ \\*\t'; do
	grep -v "$lines" "$ROOT/include/waitfree/pq.h" >"$work/control.h"
	! extract_header "$work/control.h" &>/dev/null ||
		die "the control passed: a header has no lines that match '$lines'"
done
for call in 'wf_snapshot_create(1, GFP_KERNEL)' 'wf_snapshot_init(&typed, GFP_KERNEL)'; do
	printf '%s\n' '#include <waitfree/snapshot.h>' 'static __used DECLARE_WF_SNAPSHOT(u32, typed);' \
		"static void __used drop(void) { $call; }" >"$work/control.c"
	! build control.o &>"$work/control.log" || die "the control passed: $call was dropped"
	grep -q unused-result "$work/control.log" || die "the control failed; see $work/control.log"
done
wrong=$ROOT/tests/dependants/fields.c
cp "$wrong" "$work/fields.c"
logged "$BUILD/log/dependants.log" build fields.o
sed -n '/WRONG(.*\/\* /{=;s/.*\/\* \(.*\) \*\//\1/p}' "$wrong" | while read -r line && read -r words; do
	sed -E "${line}s/WRONG\([^,]*, ([^)]*)\)/\1/" "$wrong" >"$work/fields.c"
	! build fields.o &>"$work/fields.log" || die "line $line of $wrong compiled"
	grep -q "error.*$words" "$work/fields.log" || die "line $line of $wrong: see $work/fields.log"
done
logged "$BUILD/log/dependants.log" build modules
