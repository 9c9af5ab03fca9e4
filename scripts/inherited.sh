#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# inherited.sh KDIR: the variables that a build for that kernel takes from the environment, as a
# pattern for bare.sh.
#
# They are those that agree with the kernel.  They do not choose what is built, and without them
# a kernel that is for another machine, or from clang, cannot be built for at all.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

names=WAITFREE_CACHE
[[ -z ${ARCH:-} || ! -d $1/arch/$ARCH/include/generated ]] || names+='|ARCH|CROSS_COMPILE'
! grep -qsx CONFIG_CC_IS_CLANG=y "$1/include/config/auto.conf" || names+='|LLVM|LLVM_IAS|CC'
echo "$names"
