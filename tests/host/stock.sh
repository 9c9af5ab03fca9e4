#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On the host: the choice of a stock kernel, from a local archive in mid-update.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
mkdir apt.conf.d preferences.d
echo "deb [trusted=yes] file:$scratch ./" >sources.list
echo "Dir::Etc \"$scratch\";" >apt.conf
export APT_CONFIG=$scratch/apt.conf

# package NAME [DEPENDS]
package() {
	printf '%s\n' "Package: linux-$1" "Version: 1" "Architecture: amd64" "Filename: $1.deb" \
		"Size: 1" "SHA256: $(sha256sum <<<"$1" | cut -c1-64)" ${2:+"Depends: $2"} "" \
		>>Packages
}

# release VERSION FLAVOUR PART...: its headers, and these of its other packages.
release() {
	local part

	package "headers-$1-$2" "linux-headers-$1-common, linux-kbuild-$1"
	for part in "${@:3}"; do
		case $part in
		signed) package "image-$1-$2" ;;
		unsigned) package "image-$1-$2-unsigned" ;;
		common) package "headers-$1-common" ;;
		kbuild) package "kbuild-$1" ;;
		esac
	done
}

# image SERIES FLAVOUR
image() {
	own_apt get update &>/dev/null
	"$ROOT/scripts/stock.sh" "$@" | cut -d' ' -f2
}

package headers-6.12-amd64 linux-headers-6.12.8-amd64
release 6.1.0-5 amd64 signed common kbuild
release 6.12.9 amd64 signed common kbuild
release 6.12.10 amd64 signed unsigned common kbuild
release 6.12.11 rt-amd64 signed common kbuild
same "the newest kernel is chosen" linux-image-6.12.10-amd64 "$(image 6.12 amd64)"
same "6.1 is not 6.12" linux-image-6.1.0-5-amd64 "$(image 6.1 amd64)"
same "a flavour has its own" linux-image-6.12.11-rt-amd64 "$(image 6.12 rt-amd64)"

release 6.12.12 amd64 common kbuild
release 6.12.13 amd64 signed kbuild
release 6.12.14 amd64 signed common
same "one that lacks a part is passed over" linux-image-6.12.10-amd64 "$(image 6.12 amd64)"

release 6.12.15 amd64 unsigned common kbuild
same "an unsigned image will do" linux-image-6.12.15-amd64-unsigned "$(image 6.12 amd64)"
release 7.3.8 amd64 signed common kbuild
package binary-unsigned-7.3.8-amd64
release 7.10.1 cloud-amd64 signed common kbuild
same "the newest of all has its image in another package" linux-binary-unsigned-7.3.8-amd64 \
	"$(image newest amd64)"
same "none at all is an error" \
	"error: the archive has no Linux 6.6 for amd64 with both its image and its headers
status 1" "$(outcome image 6.6 amd64)"
