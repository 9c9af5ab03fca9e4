#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# stock.sh SERIES FLAVOUR: print the packages of the newest such kernel that the index
# in ./apt has whole: the headers, the image, and what Kbuild needs beside them.
# The series "newest" is any, and "ubuntu" is that with which the host's Ubuntu was released.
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

host=$(dpkg --print-architecture)
series=${1/newest/[0-9]*}
if [ "$1" = ubuntu ]; then
	# Its later series may want another compiler than the default.
	series=$(own_apt cache depends "linux-headers-$2" |
		sed -nE 's/.* linux-headers-([0-9]+\.[0-9]+)\..*/\1/p' | sort -u)
fi

for headers in $names; do
	[[ $headers == linux-headers-$series.*[0-9]-"$2" ]] || continue
	depends=$(own_apt cache depends "$headers")
	# Ubuntu has Kbuild's programs among the headers.
	common=$(grep -oEm1 'linux-headers-([^:>]*-common[^:>]*|[-.0-9]*$)' <<<"$depends") ||
		continue
	kbuild=$(grep -om1 'linux-kbuild-[^:>]*' <<<"$depends" || true)
	# Where there is a package "binary", the one called "image" is empty.
	for image in "${headers/headers/binary}" "${headers/headers/binary-unsigned}" \
		"${headers/headers/image}"{,-unsigned} "${headers/headers/image-unsigned}"; do
		if available "$image" "$common" ${kbuild:+"$kbuild"}; then
			echo "$headers $image $common${kbuild:+ $kbuild:$host}"
			exit
		fi
	done
done
die "the archive has no Linux $1 for $2 with both its image and its headers"
