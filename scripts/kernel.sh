#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# kernel.sh NAME: prepare a kernel in the cache and print its directory.
#
#   source       the unpacked source tree
#   debug        that source, built with guest/debug.config
#   6.1, 6.12    Debian's stock kernels, unpacked and never installed
#
# All but "source" hold "vmlinuz", and "build" to give Kbuild as KDIR.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

TARBALL=${KERNEL_SOURCE:-/usr/src/linux-source-6.12.tar.xz}
CONFIG=$ROOT/scripts/guest/debug.config

digest() {
	sha256sum | cut -c1-12
}

# cached DIR COMMAND...: fill DIR with "COMMAND... DIR" unless that was done.
cached() {
	local dir=$1

	shift
	mkdir -p "$CACHE"
	(
		flock 9
		[ ! -e "$dir/.complete" ] || exit 0
		rm -rf "$dir"
		mkdir "$dir"
		"$@" "$dir" >&2
		touch "$dir/.complete"
	) 9>"$dir.lock"
	echo "$dir"
}

unpack_source() {
	say "unpacking $TARBALL"
	tar -xf "$TARBALL" -C "$1" --strip-components=1
}

build_debug() {
	local source=$1 dir=$2 option
	local kmake=(make -C "$source" O="$dir/build")

	say "building the debug guest kernel, once; it takes about 10 minutes on two cores"
	logged "$dir/log" "${kmake[@]}" tinyconfig
	logged "$dir/log" "$source/scripts/kconfig/merge_config.sh" -m -O "$dir/build" \
		"$dir/build/.config" "$CONFIG"
	logged "$dir/log" "${kmake[@]}" olddefconfig
	while read -r option; do
		grep -qx "$option" "$dir/build/.config" || die "the kernel did not take $option"
	done < <(grep '^CONFIG_' "$CONFIG")
	logged "$dir/log" "${kmake[@]}" -j"$JOBS" bzImage modules
	ln -s build/arch/x86/boot/bzImage "$dir/vmlinuz"
}

# The packages that $1 depends on and whose names match $2.
depends() {
	apt-cache depends "$1" 2>/dev/null | awk -v want="$2" '/Depends:/ && $2 ~ want { print $2 }'
}

unpack_stock() {
	local meta=$1 dir=$2 headers release deb
	local packages=()

	is_debian_12 || die "stock kernels come from Debian 12's archive; elsewhere use KERNEL=debug"
	# A stale index names kernels that have left the archive.
	say "updating the package index to find $meta"
	apt_update
	headers=$(depends "$meta" '^linux-headers-')
	[ -n "$headers" ] || die "apt does not know $meta"
	release=${headers#linux-headers-}
	mapfile -t packages < <(depends "$headers" '^linux-(headers|kbuild)-')

	say "downloading and unpacking Linux $release into $dir"
	cd "$dir"
	logged "$dir/log" apt-get download "$headers" "linux-image-$release" "${packages[@]}"
	for deb in *.deb; do
		case $deb in
		linux-image-*) dpkg-deb --fsys-tarfile "$deb" | tar -x ./boot ;;
		*) dpkg-deb -x "$deb" . ;;
		esac
		rm "$deb"
	done
	sed -i "s|/usr/src/|$dir/usr/src/|" "usr/src/$headers/Makefile"
	ln -s "usr/src/$headers" build
	ln -s "boot/vmlinuz-$release" vmlinuz
}

case ${1:-} in
source)
	"$ROOT/scripts/deps.sh" source
	cached "$CACHE/source-$(stat -Lc '%s %Y' "$TARBALL" | digest)" unpack_source
	;;
debug)
	"$ROOT/scripts/deps.sh" build guest kernel
	source=$("$0" source)
	key=$({ echo "$source"; gcc -dumpfullversion; grep CONFIG_ "$CONFIG"; } | digest)
	cached "$CACHE/debug-$key" build_debug "$source"
	;;
6.1)
	"$ROOT/scripts/deps.sh" build guest
	cached "$CACHE/stock-6.1" unpack_stock linux-headers-amd64
	;;
6.12)
	"$ROOT/scripts/deps.sh" build guest
	cached "$CACHE/stock-6.12" unpack_stock linux-headers-6.12-amd64
	;;
*)
	die "unknown kernel '${1:-}': choose 6.1, 6.12 or debug"
	;;
esac
