#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# kernel.sh NAME: prepare a kernel in the cache and print its directory.
#
#   source       the unpacked source tree
#   debug        that source, built with guest/debug.config
#   kcsan        that source, built by clang with guest/kcsan.config
#   6.1, ...     Debian's stock kernels, unpacked and never installed
#
# All but "source" hold "vmlinuz", and "build" to give Kbuild as KDIR.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

TARBALL=${KERNEL_SOURCE:-/usr/src/linux-source-6.12.tar.xz}
# Each stock kernel's flavour.  Its name begins with its series.
declare -A STOCK=(
	[6.1]=amd64
	[6.1-i386]=686-pae
	[6.12]=amd64
	[6.12-arm64]=arm64
	[6.12-rt]=rt-amd64
)

digest() {
	sha256sum | cut -c1-12
}

unpack_source() {
	say "unpacking $TARBALL"
	tar -xf "$TARBALL" -C "$1" --strip-components=1
}

# build SOURCE NAME DIR, with the fragments in "configs" and the options in "toolchain".
build() {
	local source=$1 dir=$3 option
	local kmake=(make -C "$source" O="$dir/build" "${toolchain[@]}")

	say "building the $2 guest kernel, once; it takes about 8 minutes on two cores"
	logged "$dir/log" "${kmake[@]}" tinyconfig
	logged "$dir/log" "$source/scripts/kconfig/merge_config.sh" -m -O "$dir/build" \
		"$dir/build/.config" "${configs[@]}"
	logged "$dir/log" "${kmake[@]}" olddefconfig
	while read -r option; do
		grep -qx "$option" "$dir/build/.config" || die "the kernel did not take $option"
	done < <(grep -h '^CONFIG_' "${configs[@]}")
	logged "$dir/log" "${kmake[@]}" -j"$JOBS" bzImage modules
	ln -s build/arch/x86/boot/bzImage "$dir/vmlinuz"
}

# unpack_stock NAME DIR
unpack_stock() {
	local dir=$2 packages headers release deb

	is_debian_12 || die "stock kernels come from Debian 12's archive; elsewhere use KERNEL=debug"
	cd "$dir"
	say "fetching the package index to find Linux $1"
	logged "$dir/log" own_apt get update
	packages=$("$ROOT/scripts/stock.sh" "${1%%-*}" "${STOCK[$1]}")
	headers=${packages%% *}
	release=${headers#linux-headers-}

	say "downloading and unpacking Linux $release into $dir"
	# shellcheck disable=SC2086 # a list of names
	logged "$dir/log" own_apt get download $packages busybox-static
	for deb in *.deb; do
		case $deb in
		linux-image-*) dpkg-deb --fsys-tarfile "$deb" | tar -x ./boot ;;
		*) dpkg-deb -x "$deb" . ;;
		esac
		rm "$deb"
	done
	rm -r apt
	ln -s "usr/src/$headers" build
	ln -s "boot/vmlinuz-$release" vmlinuz
}

# relocate DIR: the headers' Makefile names the common ones by an absolute path, which
# is that of an installed package, or of wherever the cache last was.
relocate() {
	grep -qF "include $1/usr/src/" "$1/build/Makefile" ||
		sed -i "s|^include .*/usr/src/|include $1/usr/src/|" "$1/build/Makefile"
}

case ${1:-} in
source)
	"$ROOT/scripts/deps.sh" source
	cached "$CACHE/source-$(stat -Lc '%s %Y' "$TARBALL" | digest)" Makefile unpack_source
	;;
debug | kcsan)
	"$ROOT/scripts/deps.sh" build guest kernel
	toolchain=()
	compiler=gcc
	if [ "$1" = kcsan ]; then
		"$ROOT/scripts/deps.sh" clang
		# Only modules are instrumented, so that every report is about ours.  The
		# kernel's locks must still tell KCSAN of their barriers.
		toolchain=(LLVM=-19 KCSAN_SANITIZE=n
			KCSAN_INSTRUMENT_BARRIERS_{spinlock,spinlock_debug,mutex}.o=y)
		compiler=clang-19
	fi
	source=$("$0" source)
	configs=("$ROOT"/scripts/guest/{base,"$1"}.config)
	key=$({ echo "$source"; "$compiler" --version; grep -h CONFIG_ "${configs[@]}"; } | digest)
	cached "$CACHE/$1-$key" vmlinuz build "$source" "$1"
	;;
*)
	[[ -n ${1:-} && -n ${STOCK[$1]:-} ]] ||
		die "unknown kernel '${1:-}': choose debug, kcsan or one of: ${!STOCK[*]}"
	arch=$(foreign_arch "$1")
	"$ROOT/scripts/deps.sh" build guest ${arch:+"$arch"}
	dir=$(APT_ARCH=$arch cached "$CACHE/stock-$1" vmlinuz unpack_stock "$1")
	relocate "$dir"
	echo "$dir"
	;;
esac
