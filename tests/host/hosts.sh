#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On the host: what other systems are told and given, each played by a file that names it,
# a PATH with little in it and a local archive.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset DEBIAN_MIRROR KDIR KERNEL_IMAGE KERNEL_SOURCE WAITFREE_STAND_IN FILTER
export WAITFREE_CACHE=$scratch/cache
printf '%s\n' ID=debian VERSION_CODENAME=trixie >debian
printf '%s\n' ID=ubuntu 'VERSION_ID="26.04"' >ubuntu
echo 'ID="fedora"' >fedora

# The programs that the scripts need to get as far as their list, for a user without sudo.
mkdir bin
for program in basename dirname env grep nproc realpath sed sort tail tr uname; do
	ln -s "$(command -v $program)" bin
done
printf '#!/bin/sh\necho 1000\n' >bin/id
chmod +x bin/id

# poor SYSTEM [VARIABLE=VALUE...] SCRIPT
poor() {
	WAITFREE_OS_RELEASE=$scratch/$1 outcome env PATH="$scratch/bin" "${@:2:$#-2}" \
		"$ROOT/scripts/${!#}"
}

# among TEXT WORD...: those that it has.
among() {
	local word

	for word in "${@:2}"; do
		! grep -qwF -- "$word" <<<"$1" || echo "$word"
	done | xargs
}

some=(gcc qemu-system-x86 flex sparse python3-sphinx g++ spin coccinelle)
for system in debian ubuntu; do
	same "on $system one list has the packages of every suite" "${some[*]}" \
		"$(among "$(poor $system test.sh | grep '^  apt-get install')" "${some[@]}")"
done
same "a filter shortens it" "gcc spin" \
	"$(among "$(poor debian FILTER=promela test.sh)" "${some[@]}")"
same "so does the demo" "gcc qemu-system-x86" "$(among "$(poor debian demo.sh)" "${some[@]}")"
same "another system is told of programs, headers and image at once" \
	"qemu-system-x86_64 KDIR KERNEL_IMAGE" \
	"$(among "$(poor fedora KDIR=/absent KERNEL_IMAGE=/absent demo.sh)" \
		qemu-system-x86_64 KDIR KERNEL_IMAGE apt-get)"
same "and of how to get Debian's kernels" DEBIAN_MIRROR \
	"$(among "$(poor fedora KERNEL=5.10 demo.sh)" DEBIAN_MIRROR)"
silent "nothing was started" find . -path './cache/*'

# From here on the packages are there.
copy_sources checkout
echo '#!/bin/sh' >checkout/scripts/deps.sh

mkdir headers
touch headers/Makefile image
kernel=$(KDIR=headers KERNEL_IMAGE=image checkout/scripts/kernel.sh installed)
same "the installed kernel is the one that is named" "$(realpath headers image)" \
	"$(realpath "$kernel"/{build,vmlinuz})"

# package NAME FILE [DEPENDS]: add it to the archive, with that file in it.
package() {
	mkdir -p "$1/DEBIAN" "$1/${2%/*}"
	echo "$1" >"$1/$2"
	printf '%s\n' "Package: $1" "Version: 1" "Architecture: amd64" "Maintainer: nobody" \
		"Description: none" ${3:+"Depends: $3"} >"$1/DEBIAN/control"
	dpkg-deb --root-owner-group -Znone -b "$1" >/dev/null
	cat "$1/DEBIAN/control" - >>Packages <<-END
		Filename: ./$1.deb
		Size: $(stat -c %s "$1.deb")
		SHA256: $(sha256sum <"$1.deb" | cut -c1-64)

	END
}

# ubuntu_release VERSION
ubuntu_release() {
	package "linux-headers-$1" "usr/src/linux-headers-$1/Makefile"
	package "linux-headers-$1-generic" "usr/src/linux-headers-$1-generic/Makefile" \
		"linux-headers-$1, libc6"
	package "linux-image-$1-generic" "boot/vmlinuz-$1-generic"
}

mkdir apt.conf.d preferences.d
echo "deb [trusted=yes] copy:$scratch ./" >sources.list
printf '%s\n' "Dir::Etc \"$scratch\";" 'APT::Sandbox::User "root";' >apt.conf
package busybox-static bin/busybox
package linux-headers-generic usr/share/note linux-headers-7.0.0-9-generic
for version in 7.0.0-9 7.0.0-10 7.3.0-1; do
	ubuntu_release $version
done
kernel=$(APT_CONFIG=$scratch/apt.conf WAITFREE_OS_RELEASE=$scratch/ubuntu WAITFREE_STAND_IN=ubuntu \
	checkout/scripts/kernel.sh 6.12 2>log) || cat log
same "Ubuntu gets the newest kernel of its own series, with both sets of headers" \
	"linux-image-7.0.0-10-generic linux-headers-7.0.0-10-generic linux-headers-7.0.0-10" \
	"$(cat "$kernel"/{vmlinuz,build/Makefile,usr/src/*10/Makefile} | xargs)"
