#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# kernel.sh NAME: prepare a kernel in the cache and print its directory.
#
#   source       the unpacked source tree
#   debug        that source, built with guest/debug.config
#   kcsan        that source, built by clang with guest/kcsan.config
#   unswapped    that source, built with guest/swap.config
#   swapped      the same, with waitfree's counter in place of percpu_counter
#   lockdep      that again, with guest/checkers.config and guest/lockdep.config
#   sched-net    that source, built with guest/sched-net.config
#   sched-net-swapped   the same, with waitfree under the deadline scheduler and loopback
#   sched-net-lockdep   that again, with guest/checkers.config
#   6.1, ...     Debian's stock kernels, unpacked and never installed
#   newest       the latest of those, from the backports
#   6.12-clang   stock 6.12, for which modules are built by clang
#   ubuntu       on Ubuntu, its generic kernel, likewise unpacked
#   installed    the headers and image that this host has, or KDIR and KERNEL_IMAGE
#
# All but "source" hold "vmlinuz", and "build" to give Kbuild as KDIR.  If WAITFREE_STAND_IN
# names one of these, it is given for 6.1 and 6.12.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

# Each stock kernel's flavour, and the releases of Debian that have it.  Its name begins
# with its series.
declare -A STOCK=(
	[5.10]="amd64 bullseye"
	[5.10-arm64]="arm64 bullseye"
	[5.10-rt]="rt-amd64 bullseye"
	[6.1]="amd64 bookworm"
	[6.1-i386]="686-pae bookworm"
	[6.12]="amd64 trixie bookworm"
	[6.12-arm64]="arm64 trixie bookworm"
	[6.12-rt]="rt-amd64 trixie bookworm"
	[newest]="amd64 trixie-backports"
	[newest-arm64]="arm64 trixie-backports"
	[newest-rt]="rt-amd64 trixie-backports"
)

GLUE=$ROOT/tests/dependants/swap
toolchain=()

digest() {
	sha256sum | cut -c1-12
}

# unpack_source TARBALL DIR
unpack_source() {
	say "unpacking $1"
	tar -xf "$1" -C "$2" --strip-components=1
}

# fetch_source DIR
fetch_source() {
	mkdir "$1/.fetched"
	cd "$1/.fetched"
	use_suites trixie
	say "downloading the source of Linux 6.12"
	logged "$PWD/log" own_apt get update
	logged "$PWD/log" own_apt get download linux-source-6.12
	dpkg-deb -x ./*.deb .
	unpack_source "$PWD"/usr/src/linux-source-6.12.tar.xz "$1"
	rm -r "$PWD"
}

# build_key SOURCE COMPILER: what tells builds apart, with the fragments in "configs".
build_key() {
	{ echo "$1"; "$2" --version; grep -h CONFIG_ "${configs[@]}"; } | digest
}

# configure SOURCE DIR, with the fragments in "configs" and the options in "toolchain".
configure() {
	local source=$1 dir=$2 option
	local kmake=(make -C "$source" O="$dir/build" "${toolchain[@]}")

	logged "$dir/log" "${kmake[@]}" tinyconfig
	logged "$dir/log" "$source/scripts/kconfig/merge_config.sh" -m -O "$dir/build" \
		"$dir/build/.config" "${configs[@]}"
	logged "$dir/log" "${kmake[@]}" olddefconfig
	while read -r option; do
		grep -qx "$option" "$dir/build/.config" || die "the kernel did not take $option"
	done < <(awk -F= '/^CONFIG_/ { last[$1] = $0 } END { for (name in last) print last[name] }' \
		"${configs[@]}")
	ln -s build/arch/x86/boot/bzImage "$dir/vmlinuz"
}

# compile SOURCE DIR
compile() {
	logged "$2/log" make -C "$1" O="$2/build" "${toolchain[@]}" -j"$JOBS" bzImage modules
}

# build SOURCE NAME DIR
build() {
	say "building the $2 guest kernel, once; it takes up to 8 minutes on two cores"
	configure "$1" "$3"
	compile "$1" "$3"
}

# build_within SOURCE NAME DIR: DIR becomes a tree of hard links to SOURCE.  Kbuild gives a
# build directly below its source relative paths, so a copy of DIR need not be built again.
build_within() {
	cp -al "$1"/* "$3"
	build "$3" "$2" "$3"
}

# link_source SOURCE DIR: a tree that also builds waitfree.  Its files are hard links to those
# of SOURCE, so they may be replaced but never written to.
link_source() {
	cp -al "$1"/* "$2"
	sed -i '$a source "lib/waitfree/Kconfig"' "$2/lib/Kconfig"
	# shellcheck disable=SC2016 # for make
	sed -i '$a obj-$(CONFIG_WAITFREE) += waitfree/' "$2/lib/Makefile"
}

# link_without_counter SOURCE DIR: such a tree, which does not build the kernel's counter.
link_without_counter() {
	link_source "$1" "$2"
	rm "$2"/{lib/percpu_counter.c,include/linux/percpu_counter.h}
	sed -i '/ percpu_counter\.o$/d' "$2/lib/Makefile"
}

# update FILE TREE PATH: copy only what differs, as make goes by the time of the copy.
update() {
	cmp -s "$1" "$2/$3" && return
	install -D -m 644 "$1" "$2/$3"
	touch "$2/.changed"
}

# update_waitfree TREE: give it this checkout's waitfree.
update_waitfree() (
	cd "$ROOT"
	find Kbuild Kconfig src include -type f \( -name 'K*' -o -name '*.[ch]' \) |
		while read -r file; do
			case $file in
			include/*) update "$file" "$1" "$file" ;;
			*) update "$file" "$1" "lib/waitfree/$file" ;;
			esac
		done
)

# swap_sched_net SOURCE TREE: put waitfree under the deadline scheduler and the loopback device.
swap_sched_net() {
	local file

	for file in "$GLUE"/cpudeadline*; do
		update "$file" "$2" "kernel/sched/${file##*/}"
	done
	update "$GLUE/loopback_stats.h" "$2" drivers/net/loopback_stats.h
	sed -f "$GLUE/loopback.sed" "$1/drivers/net/loopback.c" >"$2/.loopback.c"
	update "$2/.loopback.c" "$2" drivers/net/loopback.c
}

# prepare_sched_net SOURCE UNCHANGED DIR: a swapped tree, configured as "configs" says.  It starts
# with the objects of the kernel UNCHANGED, unless that is empty.
prepare_sched_net() {
	link_source "$1" "$3"
	update_waitfree "$3"
	[ -z "$2" ] || cp -a "$2/build" "$3"
	configure "$3" "$3"
}

# recompile TREE NAME DIR: if the tree has changed since the last time.
recompile() {
	[[ ! -e $3/vmlinuz || ! $3/.built -nt $1/.changed ]] || return 0
	say "updating the $2 guest kernel; from nothing, 5 to 10 minutes on two cores"
	compile "$1" "$3"
	touch "$3/.built"
}

# unpack_stock NAME FLAVOUR SUITE DIR: with no SUITE, from the host's own release.
unpack_stock() {
	local suite=$3 dir=$4 packages headers release deb

	cd "$dir"
	# shellcheck disable=SC2046 # backports need their release beside them
	[ -z "$suite" ] || use_suites $(printf '%s\n' "${suite%-backports}" "$suite" | uniq)
	say "fetching the package index to find Linux $1"
	logged "$dir/log" own_apt get update
	packages=$("$ROOT/scripts/stock.sh" "${1%%-*}" "$2")
	headers=${packages%% *}
	release=${headers#linux-headers-}

	say "downloading and unpacking Linux $release into $dir"
	# shellcheck disable=SC2086 # a list of names
	logged "$dir/log" own_apt get download $packages busybox-static
	for deb in *.deb; do
		case $deb in
		linux-image-* | linux-binary-*)
			dpkg-deb --fsys-tarfile "$deb" | tar -x --wildcards '*/vmlinuz*'
			;;
		*) dpkg-deb -x "$deb" . ;;
		esac
		rm "$deb"
	done
	ln -s "usr/src/$headers" build
	ln -s "$(find . -type f -name 'vmlinuz*' -printf '%P')" vmlinuz
	[ -z "$suite" ] || "$ROOT/scripts/toolchain.sh" "${packages##* }" "$(foreign_arch "$1")"
	rm -r apt
}

# relocate DIR: the headers' Makefile has absolute paths, which are those of an installed
# package, or of wherever the cache last was.
relocate() {
	grep -q '^include .*/usr/src/' "$1/build/Makefile" || return 0
	grep -qF "include $1/usr/src/" "$1/build/Makefile" ||
		sed -Ei "s,^(include |KBUILD_OUTPUT *= *).*/usr/src/,\1${1//,/\\,}/usr/src/," \
			"$1/build/Makefile"
}

# stock NAME
stock() {
	local flavour suites suite entry=stock-$1 arch dir

	read -r flavour suites <<<"${STOCK[$1]}"
	suite=${suites%% *}
	if [[ " $suites " = *" $(debian_suite) "* ]]; then
		# It is built with the host's compiler, so it is of no use after an upgrade.
		suite=
		is_debian_12 || entry+=-on-$(debian_suite)
	else
		entry+=-$suite
	fi
	arch=$(foreign_arch "$1")
	"$ROOT/scripts/deps.sh" build guest ${arch:+"$arch"} ${suite:+archive}
	dir=$(APT_ARCH=$arch cached "$CACHE/$entry" vmlinuz unpack_stock "$1" "$flavour" "$suite")
	relocate "$dir"
	echo "$dir"
}

# link_installed HEADERS IMAGE DIR
link_installed() {
	ln -s "$1" "$3/build"
	ln -s "$2" "$3/vmlinuz"
}

[[ ! ${1:-} =~ ^6\.12?$ ]] || set -- "${WAITFREE_STAND_IN:-$1}"
case ${1:-} in
installed)
	"$ROOT/scripts/deps.sh" build guest installed
	paths=("$(realpath "$(installed_headers)")" "$(realpath "$(installed_image)")")
	plain_path "the kernel's headers" "${paths[0]}"
	cached "$CACHE/installed-$(digest <<<"${paths[*]}")" vmlinuz link_installed "${paths[@]}"
	;;
ubuntu)
	# Only root may read the image that Ubuntu installs.
	[ "$(os_release ID)" = ubuntu ] || die "Ubuntu's kernel can be fetched only on Ubuntu"
	"$ROOT/scripts/deps.sh" build guest ubuntu
	dir=$CACHE/ubuntu-$(os_release VERSION_ID)
	dir=$(cached "$dir" vmlinuz unpack_stock ubuntu generic "")
	relocate "$dir"
	echo "$dir"
	;;
source)
	"$ROOT/scripts/deps.sh" source
	tarball=$(source_tarball)
	if [ -z "$tarball" ]; then
		cached "$CACHE/source-trixie" Makefile fetch_source
	else
		cached "$CACHE/source-$(stat -Lc '%s %Y' "$tarball" | digest)" Makefile \
			unpack_source "$tarball"
	fi
	;;
debug | kcsan)
	compiler=gcc
	clang=()
	if [ "$1" = kcsan ]; then
		clang=(clang)
		# Only modules are instrumented, so that every report is about ours.  The
		# kernel's locks must still tell KCSAN of their barriers.
		toolchain=(LLVM=-19 KCSAN_SANITIZE=n
			KCSAN_INSTRUMENT_BARRIERS_{spinlock,spinlock_debug,mutex}.o=y)
		compiler="clang-19"
	fi
	"$ROOT/scripts/deps.sh" build guest kernel source "${clang[@]}"
	source=$("$0" source)
	configs=("$ROOT"/scripts/guest/{base,"$1"}.config)
	cached "$CACHE/$1-$(build_key "$source" "$compiler")" vmlinuz build "$source" "$1"
	;;
unswapped)
	"$ROOT/scripts/deps.sh" build guest kernel source
	source=$("$0" source)
	configs=("$ROOT"/scripts/guest/{base,swap}.config)
	cached "$CACHE/$1-$(build_key "$source" gcc)" vmlinuz build "$source" "$1"
	;;
swapped | lockdep)
	"$ROOT/scripts/deps.sh" build guest kernel source
	source=$("$0" source)
	tree=$(cached "$source-swapped" Makefile link_without_counter "$source")
	configs=("$ROOT"/scripts/guest/{base,swap,swapped}.config)
	[ "$1" = swapped ] || configs+=("$ROOT"/scripts/guest/{checkers,lockdep}.config)
	# Both kernels, and every checkout, share the tree.
	exec 8>"$tree.lock"
	flock 8
	update_waitfree "$tree"
	update "$GLUE/percpu_counter.h" "$tree" include/linux/percpu_counter.h
	dir=$(cached "$CACHE/$1-$(build_key "$tree" gcc)" build/.config configure "$tree")
	recompile "$tree" "$1" "$dir"
	echo "$dir"
	;;
sched-net)
	"$ROOT/scripts/deps.sh" build guest kernel source
	source=$("$0" source)
	configs=("$ROOT"/scripts/guest/{base,sched-net}.config)
	cached "$CACHE/$1-$(build_key "$source" gcc)" vmlinuz build_within "$source" "$1"
	;;
sched-net-swapped | sched-net-lockdep)
	"$ROOT/scripts/deps.sh" build guest kernel source
	source=$("$0" source)
	configs=("$ROOT"/scripts/guest/{base,sched-net,sched-net-swapped}.config)
	unchanged=
	if [ "$1" = sched-net-swapped ]; then
		unchanged=$("$0" sched-net)
	else
		configs+=("$ROOT/scripts/guest/checkers.config")
	fi
	dir=$CACHE/$1-$(build_key "$source" gcc)
	dir=$(cached "$dir" build/.config prepare_sched_net "$source" "$unchanged")
	# Every checkout shares it.
	exec 8>"$dir.lock"
	flock 8
	update_waitfree "$dir"
	swap_sched_net "$source" "$dir"
	recompile "$dir" "$1" "$dir"
	echo "$dir"
	;;
6.12-clang)
	"$ROOT/scripts/deps.sh" build guest clang
	"$0" 6.12
	;;
*)
	[[ -n ${1:-} && -n ${STOCK[$1]:-} ]] ||
		die "unknown kernel '${1:-}': choose debug, kcsan, installed, ubuntu or one of:" \
			"$(printf '%s\n' "${!STOCK[@]}" 6.12-clang | sort -V | xargs)"
	stock "$1"
	;;
esac
