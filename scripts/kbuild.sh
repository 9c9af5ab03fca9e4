#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# kbuild.sh KERNEL DIR MAKE_ARGUMENT...: run Kbuild on the modules in DIR, with the compiler
# for that kernel of kernel.sh.  A warning is a failure.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

kernel=$("$ROOT/scripts/kernel.sh" "$1")
log=$BUILD/log/${2##*/}.log
options=(W=1 CROSS_COMPILE="$(cross_prefix "$(foreign_arch "$1")")")
case $1 in
kcsan)
	options+=(LLVM=-19)
	;;
*-clang)
	# The headers were configured for gcc.  These are what Kconfig would have found for clang.
	options+=(CC=clang-19 CONFIG_CC_IS_CLANG=y CONFIG_CC_IS_GCC= CONFIG_FTRACE_MCOUNT_USE_CC=
		CONFIG_CC_HAS_MIN_FUNCTION_ALIGNMENT= CONFIG_CC_NO_STRINGOP_OVERFLOW=
		CONFIG_CC_IMPLICIT_FALLTHROUGH=-Wimplicit-fallthrough
		CONFIG_GCC_VERSION=0 CONFIG_CLANG_VERSION=190000
		KCPPFLAGS="-include $ROOT/scripts/guest/clang.h")
	;;
esac

logged "$log" make -C "$kernel/build" M="$2" -j"$JOBS" "${options[@]}" "${@:3}"
# A distribution may have updated its compiler since it built its kernel.
if grep -iE 'warning:|error:' "$log" | grep -vE '(compiler|pahole version) differs' >&2; then
	# Have the next run compile, and so warn, again.
	find "$2" -name '*.o' -delete
	die "the build warned; all of its output is in $log"
fi
