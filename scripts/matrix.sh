#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Build for, boot and exercise each kernel and machine that the manual lists.

# shellcheck source=scripts/harness.sh
. "$(dirname "$0")/harness.sh"

# exercise NAME KERNEL FACTS
exercise() {
	GUEST_NAME=matrix-$1 TOOLS_ARCH=${TOOLS_ARCH:-$(foreign_arch "$2")} \
		GUEST_APPEND="FACTS=$3 ${GUEST_APPEND:-}" device exercise "$2"
}

row() {
	! wanted "$1" || stage "$1" exercise "$@"
}

kcsan() {
	local names

	mapfile -t names < <(kunit_names)
	"$SCRIPTS/modules.sh" kcsan
	result "clang built the module" grep -qa 'clang version' "$BUILD/kcsan/waitfree.ko"
	kunit kcsan "${names[@]}"
	GUEST_NAME=matrix-kcsan GUEST_APPEND=FACTS=x86_64 device exercise kcsan
	GUEST_MAY_WARN=1 device race kcsan
}

row 6.1 6.1 x86_64,6.1,online_4
row 6.12 6.12 x86_64,6.12,online_4,cx16
row preempt_rt 6.12-rt x86_64,6.12,PREEMPT_RT
GUEST_CPU=qemu64,-cx16 row no_cmpxchg16b 6.12 x86_64,no_cx16
GUEST_CPUS=1 row one_cpu 6.12 online_1,possible_1
GUEST_APPEND=possible_cpus=255 row many_cpus 6.1 online_4,possible_255
TOOLS_ARCH=i386 row compat 6.12 x86_64,wfctl_32
row i386 6.1-i386 i686,6.1,wfctl_32
row arm64_lse 6.12-arm64 aarch64,6.12,atomics
GUEST_CPU=cortex-a57 row arm64_llsc 6.12-arm64 aarch64,6.12,no_atomics
! wanted clang_kcsan || stage clang_kcsan kcsan
finish
