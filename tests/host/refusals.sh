#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On the host: configure Linux for each architecture, and see that compat.h, Kconfig and
# dkms.conf all refuse those whose atomics are not native, and no others.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

"$ROOT/scripts/deps.sh" build kernel
linux=$("$ROOT/scripts/kernel.sh" source)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
mkdir -p empty/{asm,linux}
touch empty/{asm/cpufeature,linux/atomic}.h
cat "$linux/Kconfig" - <<<"source \"$ROOT/Kconfig\"" >both

by_kconfig() {
	grep -q '^CONFIG_WAITFREE=' .config && echo accepted || echo refused
}

by_compiler() {
	sed -n 's/^\(CONFIG_\w*\)=y$/#define \1 1/p' .config >config.h
	case $(outcome gcc -E -o /dev/null -Iempty -include config.h \
		"$ROOT/include/waitfree/private/compat.h") in
	"status 0") echo accepted ;;
	*'#error "waitfree needs'*) echo refused ;;
	esac
}

by_dkms() {
	local option

	# shellcheck disable=SC2016 # for the inner shell
	for option in $(kernel_source_dir=$scratch \
		bash -c '. "$0"; echo "$BUILD_EXCLUSIVE_CONFIG"' "$ROOT/dkms.conf"); do
		! grep -qx "${option#!}=y" .config || { echo refused; return; }
	done
	echo accepted
}

# machine VERDICT ARCH OPTION...: with those options on, and all others that can be off.
machine() {
	local option

	printf 'CONFIG_%s=y\n' WAITFREE "${@:3}" >wanted
	logged "$BUILD/log/refusals.log" make -C "$linux" O="$scratch" ARCH="$2" CC=gcc LD=ld \
		KBUILD_KCONFIG="$scratch/both" KCONFIG_ALLCONFIG="$scratch/wanted" allnoconfig
	for option in "${@:3}"; do
		grep -qx "CONFIG_$option=y" .config || die "$2 did not take $option"
	done
	same "${*:2} is $1" "$1 $1 $1" "$(by_compiler) $(by_kconfig) $(by_dkms)"
}

machine refused parisc64 PA8X00 64BIT SMP
machine refused parisc SMP
machine refused sparc SPARC32 SMP
machine refused arc ISA_ARCOMPACT
machine refused sh
machine refused xtensa
machine refused i386 M486
machine accepted i386 M686
machine accepted x86_64 64BIT
machine accepted sparc64 SPARC64 SMP
machine accepted arm64
machine accepted riscv 64BIT
machine accepted s390
machine accepted powerpc PPC64
machine accepted loongarch
