#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Install by each route in a scratch Debian root, which sees neither this checkout
# nor the network.  Then boot what was installed, and modprobe a dependant.
# The route into a kernel tree needs no such root.

# shellcheck source=scripts/harness.sh
. "$(dirname "$0")/harness.sh"

# release KERNEL
release() {
	basename "$(readlink "$("$SCRIPTS/kernel.sh" "$1")/vmlinuz")" | cut -d- -f2-
}

# The root has the headers of 6.12.  Those of 6.1 wait beside it, as packages.
bootstrap() {
	local packages=(dkms git libc6-dev pahole tiny-initramfs "linux-headers-$new")

	say "building a Debian root, once"
	cd "$1"
	logged "$1/log" own_apt get update
	own_apt get download --print-uris "linux-headers-"{"$old","$new"} &>/dev/null ||
		die "Linux $old or $new has left the archive; delete $CACHE/stock-* for newer ones"
	logged "$1/log" own_apt get install -y --download-only --no-install-recommends \
		'?essential' apt mawk "${packages[@]}" "linux-headers-$old"
	dpkg-scanpackages apt/archives >Packages 2>/dev/null
	logged "$1/log" as_root mmdebstrap --variant=apt --include="${packages[*]}" \
		--aptopt='APT::Sandbox::User "root"' bookworm root.tar "deb [trusted=yes] copy://$1 ./"
	mkdir later
	mv apt/archives/linux-{headers-6.1.,kbuild-6.1_,compiler-}* later
	rm -r apt Packages
}

# Debian 13's DKMS, which needs nothing that the root lacks.
fetch_dkms() {
	cd "$1"
	use_suites trixie
	logged "$1/log" own_apt get update
	logged "$1/log" own_apt get download dkms
	mv dkms_*.deb dkms.deb
	rm -r apt
}

# route NAME KERNEL...: follow it in a fresh root, and boot each of those kernels.
route() {
	local name=$1 root=$scratch/$1 kernel

	mkdir "$root"
	as_root tar -C "$root" -xf "$base/root.tar"
	as_root cp -R "$scratch/job" "$root"
	as_root unshare --root="$root" --wd=/job --mount-proc --pid --fork --net \
		env -i PATH=/usr/local/sbin:/usr/sbin:/usr/bin NEW="$new" \
		bash -e install.sh "$name" 2>"$BUILD/log/install-$name.log" ||
		die "route $name failed; see $BUILD/log/install-$name.log"
	for kernel in "${@:2}"; do
		guest "install-$name" "$kernel" "$ROOT/tests/guest/modprobe.sh" "$ROOT/tests/lib.sh" \
			"$root"/out/*
	done
	as_root rm -rf --one-file-system "$root"
}

deb_route() {
	copy_sources "$scratch/private"
	chmod -R go= "$scratch/private"
	(umask 077 && result "the packages build from a private checkout, and lintian passes them" \
		command make -sC "$scratch/private" deb)
	cp "$scratch"/private/build/waitfree-*.deb "$scratch/job"
	route deb 6.12 6.1
}

newer_dkms_route() {
	cp "$(cached "$CACHE/dkms-trixie" dkms.deb fetch_dkms)/dkms.deb" "$scratch/job"
	route rebuild 6.12
}

# in_root NAME COMMAND...: a stage that needs the scratch root, which the first one prepares.
in_root() {
	wanted "$1" || return 0
	if [ -z "${scratch:-}" ]; then
		"$SCRIPTS/deps.sh" root sign
		old=$(release 6.1)
		new=$(release 6.12)
		base=$(cached "$CACHE/root-$old-$new" root.tar bootstrap)
		scratch=$(mktemp -d)
		trap 'as_root rm -rf --one-file-system "$scratch"' EXIT
		copy_sources "$scratch/job/origin"
		cp -R "$ROOT"/tests/{host/install,lib}.sh "$base/later" "$scratch/job"
		openssl req -new -x509 -newkey rsa:2048 -nodes -subj /CN=test -outform DER \
			-keyout "$scratch/job/mok.key" -out "$scratch/job/mok.pub" 2>/dev/null
	fi
	stage "$@"
}

in_root make route make 6.12
in_root git route git 6.12
in_root deb deb_route
in_root upgrade route upgrade 6.12
in_root rebuild newer_dkms_route
! wanted tree || stage tree "$ROOT/tests/host/in_tree.sh"
finish
