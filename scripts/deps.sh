#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# deps.sh GROUP...: install what these groups of commands need and lack.
#
# Only Debian 12 is changed.  Any other system gets the list of what is missing.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

# Each entry is a Debian package and a command or file that shows it is there.
declare -A NEEDS=(
	[build]="gcc:gcc make:make libc6-dev:/usr/include/stdio.h"
	[guest]="qemu-system-x86:qemu-system-x86_64 busybox-static:busybox cpio:cpio
		 pahole:pahole kmod:/sbin/modinfo xz-utils:xz
		 libelf-dev:/usr/include/libelf.h"
	[source]="linux-source-6.12:${KERNEL_SOURCE:-/usr/src/linux-source-6.12.tar.xz}
		  xz-utils:xz"
	[archive]="apt:apt-get dpkg:dpkg-deb
		   debian-archive-keyring:/usr/share/keyrings/debian-archive-keyring.gpg"
	[kernel]="flex:flex bison:bison bc:bc perl:perl python3:python3
		  libssl-dev:/usr/include/openssl/ssl.h"
	[clang]="clang-19:clang-19 lld-19:ld.lld-19 llvm-19:llvm-ar-19"
	[deb]="build-essential:/usr/share/build-essential debhelper:dh dh-dkms:dh_dkms
	       lintian:lintian"
	[root]="mmdebstrap:mmdebstrap dpkg-dev:dpkg-scanpackages"
	[arm64]="gcc-aarch64-linux-gnu:aarch64-linux-gnu-gcc qemu-system-arm:qemu-system-aarch64
		 libc6-dev-arm64-cross:/usr/aarch64-linux-gnu/lib/libc.a"
	[i386]="gcc-i686-linux-gnu:i686-linux-gnu-gcc
		libc6-dev-i386-cross:/usr/i686-linux-gnu/lib/libc.a"
	[lint]="sparse:sparse shellcheck:shellcheck perl:perl flake8:flake8 mypy:mypy"
	[check]="g++:g++ relacy-dev:/usr/include/relacy/relacy.hpp"
	[disks]="e2fsprogs:/sbin/e2fsck xfsprogs:/sbin/xfs_repair"
	[net]="iproute2:/bin/ip"
	[bpf]="clang:clang libbpf-dev:/usr/include/bpf/libbpf.h"
	[drgn]="python3-drgn:drgn"
	[spatch]="coccinelle:spatch"
	[spin]="spin:spin"
	[python]="python3:python3"
	[plot]="gnuplot-nox:gnuplot"
	[docs]="python3-sphinx:sphinx-build perl:perl"
	[bench]="libck-dev:/usr/include/ck_spinlock.h
		 liburcu-dev:/usr/share/doc/liburcu-dev"
)

present() {
	case $1 in
	busybox) command -v busybox >/dev/null && ! ldd "$(command -v busybox)" &>/dev/null ;;
	/*) [ -e "$1" ] ;;
	*) command -v "$1" >/dev/null ;;
	esac
}

missing=()
for group in "$@"; do
	for entry in ${NEEDS[$group]}; do
		present "${entry#*:}" || missing+=("${entry%%:*}")
	done
done
[ ${#missing[@]} -gt 0 ] || exit 0
mapfile -t missing < <(printf '%s\n' "${missing[@]}" | sort -u)

is_debian_12 ||
	die "install your system's equivalent of these Debian packages: ${missing[*]}"

say "installing with apt-get: ${missing[*]}"
logged "$BUILD/log/apt.log" as_root apt-get update
logged "$BUILD/log/apt.log" as_root env DEBIAN_FRONTEND=noninteractive \
	apt-get install -y --no-install-recommends "${missing[@]}"
