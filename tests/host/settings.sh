#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On the host: the paths and variables that a user can set.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

stock=$("$ROOT/scripts/kernel.sh" 6.12)
# Beside the cache, so that a copy of a kernel can be made of links.
scratch=$(mktemp -d -p "$CACHE")
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

refusal() {
	outcome "$@" | grep '^error: ' || true
}

# fill CACHE: the directory, and what is in it, after a request for a cached file.
fill() {
	# shellcheck disable=SC2016 # for the inner shells
	WAITFREE_CACHE=$1 bash -c '. "$0"; cd /; ls -d "$(cached "$CACHE/entry" file \
		sh -c "touch \$0/file")"/*' "$ROOT/scripts/lib.sh"
}

copy_sources "my checkout"
for target in all demo test check shell; do
	same "make $target names a space in the checkout's path" \
		"error: the path of this checkout has a space in it, which Kbuild cannot take: $scratch/my checkout" \
		"$(refusal make -C "my checkout" $target)"
done
same "a colon in the cache's path is named" \
	"error: the path of the cache, which WAITFREE_CACHE sets, has ':' in it, which Kbuild cannot take: $scratch/a:b" \
	"$(refusal fill a:b)"
touch file
same "a cache that cannot be written is named" \
	"error: cannot write to the cache $scratch/file/cache; set WAITFREE_CACHE" \
	"$(refusal fill file/cache)"
same "a relative cache is relative to where the command began" "$scratch/cache/entry/file" \
	"$(fill cache)"
rm cache/*/*
same "an emptied cache is filled again" "$scratch/cache/entry/file" "$(fill cache)"

cp -al "$stock" cache
moved=$(WAITFREE_CACHE=cache "$ROOT/scripts/kernel.sh" 6.12)
same "a moved kernel uses its own headers" "$scratch/cache" \
	"$(sed -n 's|^include \(.*\)/stock-6.12/.*|\1|p' "$moved/build/Makefile")"

echo nproc >job
guest=("$ROOT/scripts/guest.sh" settings 6.12 job file)
same "GUEST_CPUS=5 runs 5" 5 "$(GUEST_CPUS=5 "${guest[@]}")"
same "GUEST_CPUS has a limit" "error: GUEST_CPUS is a number from 1 to 255, not '256'" \
	"$(GUEST_CPUS=256 refusal "${guest[@]}")"
same "GUEST_MEMORY is a size" "error: GUEST_MEMORY is a size like 512M or 2G, not 'lots'" \
	"$(GUEST_MEMORY=lots refusal "${guest[@]}")"
