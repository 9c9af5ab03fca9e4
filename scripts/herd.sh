#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# herd.sh ARGUMENT...: run herd7.  That is the host's if it has one, and otherwise Debian's, which
# only sid has.  It is unpacked in the cache, and started through sid's own loader.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

# fetch DIR
fetch() {
	local deb

	cd "$1"
	use_suites sid
	say "downloading and unpacking herd7 into $1"
	logged "$PWD/log" own_apt get update
	logged "$PWD/log" own_apt get download herdtools7 libc6 libgmp10
	for deb in libc6_*.deb libgmp10_*.deb; do
		dpkg-deb -x "$deb" .
	done
	dpkg-deb --fsys-tarfile herdtools7_*.deb | tar -x ./usr/{bin/herd7,share/herdtools7/herd}
	rm -r apt ./*.deb
}

! command -v herd7 >/dev/null || exec herd7 "$@"
usr=$(cached "$CACHE/herd7" usr/bin/herd7 fetch)/usr
lib=$usr/lib/x86_64-linux-gnu
exec "$lib/ld-linux-x86-64.so.2" --library-path "$lib" "$usr/bin/herd7" \
	-set-libdir "$usr/share/herdtools7/herd" "$@"
