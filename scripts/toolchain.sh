#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# toolchain.sh KBUILD_PACKAGE [ARCH]: give the stock kernel in this directory the compiler of
# its own release of Debian, in ./toolchain.
#
# That compiler, and Kbuild's programs, may need a newer C library than the host has.  So each
# is started through the release's own loader, which takes neither root nor a namespace.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

LIBRARIES=toolchain/usr/lib/x86_64-linux-gnu
prefix=$(cross_prefix "${2:-}")
compiler=$(sed -n 's/^CC = .*)\(gcc-[0-9]*\)$/\1/p' build/.kernelvariables)
[ -n "$compiler" ] || die "$PWD/build/.kernelvariables names no compiler"

# wrap PROGRAM: move it to a folder of the same depth, as gcc finds its parts from its own path.
wrap() {
	local folder=${1%/*}

	mkdir -p "$folder.elf"
	mv "$1" "$folder.elf"
	cat >"$1" <<-END
		#!/bin/sh
		self=\$(readlink -f "\$0")
		lib=\${self%/*}/$(realpath --relative-to="$folder" $LIBRARIES)
		program=\${self%/*}.elf/${1##*/}
		exec "\$lib/ld-linux-x86-64.so.2" --library-path "\$lib" "\$program" "\$@"
	END
	chmod +x "$1"
}

say "downloading and unpacking its $compiler"
APT_ARCH='' logged "$PWD/log" own_apt get install -y --download-only --no-install-recommends \
	"$compiler${prefix:+-${prefix%-}}" "$1"
mkdir -p toolchain/usr/lib
ln -s usr/lib toolchain/lib
rm apt/archives/linux-kbuild-*.deb
for deb in apt/archives/*.deb; do
	dpkg-deb --fsys-tarfile "$deb" |
		tar -C toolchain -x --keep-directory-symlink --exclude=./usr/share
done

mapfile -t files < <(find toolchain/usr/{bin,lib/gcc*,libexec} usr/lib/linux-kbuild-* \
	-type f -perm -u+x 2>/dev/null)
for file in "${files[@]}"; do
	# Debian's stubs, which pick the real program for a machine, look beside /proc/self/exe.
	if ! compgen -G "$file.real-*" >/dev/null &&
		[[ $(readelf -l "$file" 2>&1) = *'program interpreter'* ]]; then
		wrap "$file"
	fi
done

# The driver would take the first assembler in PATH.
prefix=${prefix:-x86_64-linux-gnu-}
cc1=$(find toolchain -path "*/${prefix%-}/${compiler#gcc-}/cc1")
ln -sfr "toolchain/usr/bin/${prefix}as" "${cc1%/*}/as"

cat >>build/.kernelvariables <<END
toolchain := \$(realpath \$(dir \$(lastword \$(MAKEFILE_LIST)))../../../toolchain/usr/bin)
override CROSS_COMPILE = \$(toolchain)/$prefix
PAHOLE = \$(or \$(wildcard \$(toolchain)/pahole),pahole)
END
