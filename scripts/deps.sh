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
	[kernel]="flex:flex bison:bison bc:bc perl:perl python3:python3
		  libssl-dev:/usr/include/openssl/ssl.h"
	[lint]="sparse:sparse shellcheck:shellcheck perl:perl flake8:flake8 mypy:mypy"
	[check]="g++:g++ relacy-dev:/usr/include/relacy/relacy.hpp"
	[spin]="spin:spin"
	[python]="python3:python3"
	[plot]="gnuplot-nox:gnuplot"
	[docs]="python3-sphinx:sphinx-build perl:perl"
	[bench]="libck-dev:/usr/include/ck_spinlock.h"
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
apt_update
logged "$BUILD/log/apt.log" as_root env DEBIAN_FRONTEND=noninteractive \
	apt-get install -y --no-install-recommends "${missing[@]}"
