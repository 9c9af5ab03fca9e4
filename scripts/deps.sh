#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# deps.sh GROUP...: install what these groups of commands need and lack.
#
# Only Debian and Ubuntu are changed.  Any other system, and a user who cannot become root,
# gets the whole list.  So a command asks for all of its groups at once, before it starts.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

# Each entry is a Debian package and a command or file that shows it is there.
declare -A NEEDS=(
	[build]="gcc:gcc make:make libc6-dev:/usr/include/stdio.h"
	[guest]="qemu-system-x86:qemu-system-x86_64 busybox-static:busybox cpio:cpio
		 pahole:pahole kmod:modinfo xz-utils:xz
		 libelf-dev:/usr/include/libelf.h"
	[source]="xz-utils:xz"
	[ubuntu]="libdw-dev:/usr/include/elfutils/libdw.h libssl-dev:/usr/include/openssl/ssl.h"
	[apt]="apt:apt-get dpkg:dpkg-deb"
	[archive]="debian-archive-keyring:/usr/share/keyrings/debian-archive-keyring.gpg"
	[kernel]="flex:flex bison:bison bc:bc perl:perl python3:python3
		  libssl-dev:/usr/include/openssl/ssl.h"
	[clang]="clang-19:clang-19 lld-19:ld.lld-19 llvm-19:llvm-ar-19"
	[deb]="build-essential:/usr/share/build-essential debhelper:dh dh-dkms:dh_dkms
	       lintian:lintian"
	[root]="mmdebstrap:mmdebstrap dpkg-dev:dpkg-scanpackages"
	[arm64]="gcc-aarch64-linux-gnu:aarch64-linux-gnu-gcc qemu-system-arm:qemu-system-aarch64
		 libc6-dev-arm64-cross:/usr/aarch64-linux-gnu/lib/libc.a device-tree-compiler:dtc"
	[i386]="gcc-i686-linux-gnu:i686-linux-gnu-gcc
		libc6-dev-i386-cross:/usr/i686-linux-gnu/lib/libc.a"
	[lint]="sparse:sparse shellcheck:shellcheck perl:perl flake8:flake8 mypy:mypy"
	[check]="g++:g++ relacy-dev:/usr/include/relacy/relacy.hpp"
	[disks]="e2fsprogs:e2fsck xfsprogs:xfs_repair"
	[net]="iproute2:ip"
	[bpf]="clang:clang libbpf-dev:/usr/include/bpf/libbpf.h bpftool:bpftool"
	[drgn]="python3-drgn:drgn"
	[sign]="openssl:openssl"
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

packages=()
missing=()
# What no package of ours can supply.
obstacles=()

# want ENTRY...
want() {
	local entry

	for entry in "$@"; do
		! present "${entry#*:}" || continue
		packages+=("${entry%%:*}")
		missing+=("${entry#*:}, which Debian has in ${entry%%:*}")
	done
}

want_source() {
	local tarball

	tarball=$(source_tarball)
	if [ -z "$tarball" ]; then
		want_group archive
	elif [ -n "${KERNEL_SOURCE:-}" ]; then
		[ -r "$tarball" ] || obstacles+=("$tarball, which KERNEL_SOURCE names")
	elif has_debian_archive; then
		want "linux-source-6.12:$tarball"
	elif [ "$(os_release ID)" = ubuntu ]; then
		want "linux-source:$tarball" bzip2:bzip2
	elif [ ! -r "$tarball" ]; then
		obstacles+=("a tarball of Linux 6.12: set KERNEL_SOURCE to it")
	fi
}

want_installed() {
	[ -e "$(installed_headers)/Makefile" ] ||
		obstacles+=("kernel headers in $(installed_headers): install them, or set KDIR")
	[ -r "$(installed_image)" ] ||
		obstacles+=("a readable kernel in $(installed_image): set KERNEL_IMAGE to a copy")
}

want_group() {
	case $1 in
	installed) want_installed; return ;;
	source) want_source ;;
	archive)
		want_group apt
		has_debian_archive ||
			obstacles+=("Debian's archive of kernels: set DEBIAN_MIRROR to its URL")
		;;
	esac
	# shellcheck disable=SC2086 # a list of entries
	want ${NEEDS[$1]}
}

# refuse LINE...
refuse() {
	die "this machine lacks:
$(printf '  %s\n' "$@" | sort -u)"
}

for group in "$@"; do
	want_group "$group"
done
[ $((${#packages[@]} + ${#obstacles[@]})) != 0 ] || exit 0
[[ ${#obstacles[@]} = 0 && $(os_release ID) =~ ^(debian|ubuntu)$ ]] ||
	refuse "${missing[@]}" "${obstacles[@]}"

mapfile -t packages < <(printf '%s\n' "${packages[@]}" | sort -u)
say "installing with apt-get: ${packages[*]}"
as_root true 2>/dev/null || die "that takes root; nothing has been done.  Have root run:
  apt-get install --no-install-recommends ${packages[*]}"
logged "$BUILD/log/apt.log" as_root apt-get update
logged "$BUILD/log/apt.log" as_root env DEBIAN_FRONTEND=noninteractive \
	apt-get install -y --no-install-recommends "${packages[@]}"
