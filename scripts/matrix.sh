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

# dependant NAME KERNEL: build that module of tests/dependants, in build/NAME-KERNEL.
dependant() {
	local dir=$BUILD/$1-$2

	"$SCRIPTS/modules.sh" "$2"
	mkdir -p "$dir"
	ln -sf "$ROOT/tests/dependants/$1.c" "$dir"
	printf '%s\n' "obj-m += $1.o" "ccflags-y += -I$ROOT/include" \
		"KBUILD_EXTRA_SYMBOLS += $BUILD/$2/Module.symvers" >"$dir/Kbuild"
	"$SCRIPTS/kbuild.sh" "$2" "$dir" modules
}

# sizes NAME KERNEL FORM: with 255 possible CPUs, objects are made of "pairs" or are "tagged".
sizes() {
	dependant sizes "$2"
	GUEST_POSSIBLE=255 GUEST_APPEND="FORM=$3 ${GUEST_APPEND:-}" guest "matrix-$1" "$2" \
		"$ROOT"/tests/{guest/sizes,lib}.sh "$BUILD/$2/waitfree.ko" "$BUILD/sizes-$2/sizes.ko"
}

sizes_row() {
	! wanted "$1" || stage "$1" sizes "$@"
}

# locks KERNEL: every form of the locks, as a dependant takes them, and their tracepoints.
locks() {
	dependant lock_forms "$1"
	TOOLS_ARCH=$(foreign_arch "$1")
	tools wfctl
	guest "locks-$1" "$1" "$ROOT"/tests/{guest/{lock_forms,contention},lib}.sh \
		"$BUILD/$1/waitfree.ko" "$BUILD/lock_forms-$1/lock_forms.ko" "$(tools_dir)/wfctl"
}

# suites_compile KERNEL: it has no KUnit, so they cannot be linked.
suites_compile() {
	"$SCRIPTS/modules.sh" "$1"
	result "the KUnit suites compile" "$SCRIPTS/kbuild.sh" "$1" "$BUILD/$1" \
		CONFIG_WAITFREE_KUNIT_TEST=m kunit/waitfree_kunit.o
}

clang() {
	suites_compile 6.12-clang
	result "clang built the module" grep -qa 'clang version' "$BUILD/6.12-clang/waitfree.ko"
	exercise clang 6.12-clang x86_64,6.12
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

# Every package is asked for before anything starts.
needs arm64 arm64_{lse,llsc}{,_sizes} arm64_{5.10,newest}_sizes locks_6.12_arm64
needs i386 compat i386 locks_6.1_i386
needs clang clang_{stock,kcsan} locks_6.12_clang
needs "kernel source" refusals clang_kcsan
[[ $FILTER =~ ^(refusals|clang_kcsan)$ ]] || groups+=(archive)
"$SCRIPTS/deps.sh" guest "${groups[@]}"

row 5.10 5.10 x86_64,5.10,online_4
row 5.10_rt 5.10-rt x86_64,5.10,PREEMPT_RT
row 6.1 6.1 x86_64,6.1,online_4
row 6.12 6.12 x86_64,6.12,online_4,cx16
row preempt_rt 6.12-rt x86_64,6.12,PREEMPT_RT
GUEST_APPEND=preempt=full row newest_full newest x86_64,preempt_full
GUEST_APPEND=preempt=lazy row newest_lazy newest x86_64,preempt_lazy
row newest_rt newest-rt x86_64,PREEMPT_RT
! wanted newest_kunit || stage newest_kunit suites_compile newest
GUEST_CPU=qemu64,-cx16 row no_cmpxchg16b 6.12 x86_64,no_cx16
GUEST_CPUS=1 row one_cpu 6.12 online_1,possible_1
GUEST_APPEND=possible_cpus=255 row many_cpus 6.1 online_4,possible_255
sizes_row x86_sizes 6.12 pairs
TOOLS_ARCH=i386 row compat 6.12 x86_64,wfctl_32
row i386 6.1-i386 i686,6.1,wfctl_32
row arm64_lse 6.12-arm64 aarch64,6.12,atomics
sizes_row arm64_lse_sizes 6.12-arm64 pairs
GUEST_CPU=cortex-a57 row arm64_llsc 6.12-arm64 aarch64,6.12,no_atomics
GUEST_CPU=cortex-a57 sizes_row arm64_llsc_sizes 6.12-arm64 tagged
# The kernel's own test for LSE has changed twice.
GUEST_APPEND=SMALLEST=128 sizes_row arm64_5.10_sizes 5.10-arm64 pairs
sizes_row arm64_newest_sizes newest-arm64 pairs
for kernel in 5.10{,-rt} 6.1{,-i386} 6.12{,-rt,-arm64,-clang} newest{,-rt}; do
	! wanted "locks_${kernel/-/_}" || stage "locks_${kernel/-/_}" locks "$kernel"
done
! wanted refusals || stage refusals "$ROOT/tests/host/refusals.sh"
! wanted clang_stock || stage clang_stock clang
! wanted clang_kcsan || stage clang_kcsan kcsan
finish
