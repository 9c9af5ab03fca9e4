#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# stock.sh SERIES FLAVOUR: print the packages of the newest such kernel that the index
# in ./apt has whole: the headers, the image, and what Kbuild needs beside them.
# The series "newest" is any.
#
# Debian's metapackages cannot be asked.  They move only once a new image is signed,
# and until then they name headers that have left the archive.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

names=$(own_apt cache pkgnames linux- | sort -rV)

# available PACKAGE...: by exact name, where apt would fall back on a regular expression.
available() {
	local name

	for name in "$@"; do
		grep -qxF "$name" <<<"$names" || return
	done
}

for headers in $names; do
	[[ $headers == linux-headers-${1/newest/[0-9]*}.*[0-9]-"$2" ]] || continue
	depends=$(own_apt cache depends "$headers")
	common=$(grep -om1 'linux-headers-[^:>]*-common[^:>]*' <<<"$depends")
	kbuild=$(grep -om1 'linux-kbuild-[^:>]*' <<<"$depends")
	# Where there is a package "binary", the one called "image" is empty.
	for image in "${headers/headers/binary}" "${headers/headers/binary-unsigned}" \
		"${headers/headers/image}"{,-unsigned}; do
		if available "$image" "$common" "$kbuild"; then
			echo "$headers $image $common $kbuild:$(dpkg --print-architecture)"
			exit
		fi
	done
done
die "the archive has no Linux $1 for $2 with both its image and its headers"
