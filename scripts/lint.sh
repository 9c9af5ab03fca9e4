#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# lint.sh LINTER: run one linter over all that it applies to.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

# What checkpatch says of user-space code only because it takes it for the kernel's.
USER_SPACE=PREFER_DEFINED_ATTRIBUTE_MACRO,PREFER_KERNEL_TYPES,SPLIT_STRING
# The stand-ins define what the kernel's headers define, in the same ways.
STAND_INS=$USER_SPACE,NEW_TYPEDEFS,VOLATILE,MEMORY_BARRIER,MACRO_ARG_REUSE,MACRO_ARG_UNUSED
STAND_INS+=,COMPLEX_MACRO,CAMELCASE,EXPORT_SYMBOL,IS_ENABLED_CONFIG
# The typed forms use their arguments in sizeof() and typeof(), and make declarations of lists.
TYPED=MACRO_ARG_REUSE
LISTS=$TYPED,MACRO_ARG_PRECEDENCE,MACRO_ARG_UNUSED,MULTISTATEMENT_MACRO_USE_DO_WHILE
LISTS+=,TRAILING_SEMICOLON,CAMELCASE
# What Coccinelle converts is written as modules outside the kernel's tree are.
FOREIGN=NEW_TYPEDEFS,COMPARISON_TO_NULL,MACRO_ARG_PRECEDENCE

"$ROOT/scripts/deps.sh" lint
linux=$("$ROOT/scripts/kernel.sh" source)
cd "$ROOT"

c_files() {
	find "$@" -name '*.[ch]' ! -name '*.mod.c' -print0
}

checkpatch() {
	xargs -0 -P "$JOBS" -n 8 "$linux/scripts/checkpatch.pl" --strict --no-tree --terse \
		--show-types --no-summary --ignore "$1" -f
}

# tangled FAULT FILE TEXT...: a control, in which the order of files must find that fault.
tangled() {
	local fault=$1 tree=$BUILD/tangled

	rm -rf "$tree"
	while shift && [ $# != 0 ]; do
		mkdir -p "$(dirname "$tree/$1")"
		printf '%b\n' "$2" >"$tree/$1"
		shift
	done
	[[ $(python3 tests/lint/layers.py "$tree" 2>&1) == *"$fault"* ]] ||
		die "the control passed: '$fault' was not found"
}

# Sparse must complain of just the functions whose names say so.
sparse_follows_locks() {
	local work=$BUILD/sparse

	mkdir -p "$work"
	cp tests/lint/contexts.c "$work"
	echo "ccflags-y += -I$ROOT/include" >"$work/Kbuild"
	make -C "$(scripts/kernel.sh 6.12)/build" M="$work" C=2 contexts.o 2>&1 |
		sed -n "s/.*context imbalance in '\(.*\)'.*/\1/p" |
		diff <(grep -o 'unbalanced_[a-z_]*' tests/lint/contexts.c) -
}

case $1 in
checkpatch)
	status=0
	c_files include src kunit samples ! -path include/waitfree/percpu_snapshot.h \
		! -path include/waitfree/private/changes.h | checkpatch "" || status=1
	c_files include/waitfree/percpu_snapshot.h | checkpatch "$TYPED" || status=1
	c_files include/waitfree/private/changes.h | checkpatch "$LISTS" || status=1
	c_files tools tests ! -path 'tools/host/*' ! -name 'peer_*.h' ! -path '*/drop_in/*' \
		! -path 'tools/manycore/timed/*' ! -path tools/manycore/hooks.c |
		checkpatch "$USER_SPACE" || status=1
	c_files tests/dependants/drop_in | checkpatch "$FOREIGN" || status=1
	c_files tools/host tools/bench/peer_*.h tools/manycore/{timed,hooks.c} |
		checkpatch "$STAND_INS" || status=1
	exit $status
	;;
sparse)
	"$ROOT/scripts/modules.sh" 6.12 "" C=2
	sparse_follows_locks
	;;
stack)
	"$ROOT/scripts/modules.sh" 6.12
	python3 tests/lint/stack.py "$BUILD/6.12/waitfree.ko" 1024
	# No frame is that large, but a chain of them is.
	if python3 tests/lint/stack.py "$BUILD/6.12/waitfree.ko" 512 >/dev/null; then
		die "the control passed: frames are not being added up"
	fi
	;;
layers)
	python3 tests/lint/layers.py .
	tangled 'of the later folder src/lock' src/core/a.c '#include "../lock/b.h"' src/lock/b.h ''
	tangled 'of the later folder tests/check' tools/lib/a.c '#include "../../tests/check/b.h"' \
		tests/check/b.h ''
	tangled 'uses wf_b, of the later' src/core/a.c '\twf_b();' src/lock/b.c 'int wf_b;'
	tangled 'a circle' src/core/a.c 'int a = b;' src/core/b.c '#include "a.h"\nint b;' \
		src/core/a.h ''
	;;
kernel-doc)
	c_files include src | xargs -0 "$linux/scripts/kernel-doc" -none -Wall -Werror
	;;
manual)
	python3 -B tests/lint/paths.py
	"$ROOT/scripts/docs.sh"
	;;
mutants)
	python3 -B tests/mutate/audit.py
	;;
shellcheck)
	find scripts tests -name '*.sh' -print0 | xargs -0 shellcheck -x .ci/run scripts/guest/init
	;;
flake8)
	flake8 tests tools Documentation
	;;
mypy)
	mypy --strict --cache-dir "$BUILD/mypy" --no-error-summary tests/lint/*.py tests/mutate/*.py
	# That needs no drgn, whose objects have any member.
	mypy --strict --cache-dir "$BUILD/mypy" --no-error-summary --ignore-missing-imports \
		--no-site-packages tools/drgn/*.py
	;;
*)
	die "no linter is called '$1'"
	;;
esac
