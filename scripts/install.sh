#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# install.sh install|uninstall: for the kernel in KDIR, under DESTDIR and PREFIX.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

release=$(sed -n 's/^#define UTS_RELEASE "\(.*\)"/\1/p' "$KDIR/include/generated/utsrelease.h" \
	2>/dev/null) || true
# The headers may have been removed since.
[[ -n $release || ! $KDIR =~ ^/lib/modules/([0-9][^/]*)/build/?$ ]] || release=${BASH_REMATCH[1]}
[ -n "$release" ] || die "no kernel headers in $KDIR; install them, or set KDIR="
[[ ${PREFIX?} = /* ]] || die "PREFIX must start with /"
destdir=${DESTDIR:+$(realpath -m "$DESTDIR")}
modules=$destdir/lib/modules/$release
prefix=$destdir$PREFIX

# From the checkout to the prefix, with a mode.
files=(
	"build/tools/wfctl sbin/wfctl 755"
	"build/tools/wfctl.8 share/man/man8/wfctl.8 644"
	"include/uapi/linux/waitfree.h include/linux/waitfree.h 644"
)

[ ! -L "$modules/waitfree" ] || die "DKMS has installed waitfree for $release; remove that first"
umask 022
if [ "$1" = install ]; then
	# Kbuild signs and compresses as the kernel wants, but cannot take just any path.
	stage=$(mktemp -d)
	trap 'rm -rf "$stage"' EXIT
	make -C "$KDIR" M="$ROOT" MODLIB="$stage" INSTALL_MOD_DIR=updates/waitfree DEPMOD=true \
		modules_install
	mkdir "$stage/waitfree"
	cp -R "$ROOT"/{Module.symvers,include} "$stage/waitfree"
fi

rm -rf "$modules/waitfree" "$modules/updates/waitfree"
for file in "${files[@]}"; do
	read -r from to mode <<<"$file"
	if [ "$1" = install ]; then
		install -D -m "$mode" "$ROOT/$from" "$prefix/$to"
	else
		rm -f "$prefix/$to"
	fi
done
if [ "$1" = install ]; then
	mkdir -p "$modules"
	cp -R --no-preserve=mode "$stage"/{updates,waitfree} "$modules"
fi
# A staged tree gets its index when it is unpacked.
[ -n "$destdir" ] || [ ! -d "$modules" ] || depmod "$release"
