#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Run make demo and make test in a scratch Debian 13 that has only apt and make, as a user who
# cannot become root and gets the packages of the first refusal and no others.  Then have
# the same root be a system that the scripts do not know.

# shellcheck source=scripts/harness.sh
. "$(dirname "$0")/harness.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

SUITE=trixie
USER_ID=2000

bootstrap() {
	say "building a root of Debian's $SUITE, once"
	logged "$1/log" as_root mmdebstrap --variant=apt --include=make,ca-certificates \
		--keyring=/usr/share/keyrings/debian-archive-keyring.gpg \
		$SUITE "$1/root.tar" "deb $(debian_mirror) $SUITE main"
}

# inside UID COMMAND...: in the root's checkout.  Its cache is kept in ours.
inside() {
	# shellcheck disable=SC2016 # for the inner shell
	as_root unshare --mount sh -ec 'mount --bind "$1" "$0/cache"; shift; exec "$@"' \
		"$root" "$kept" unshare --root="$root" --wd=/waitfree --mount-proc --pid --fork \
		setpriv --reuid="$1" --regid="$1" --clear-groups \
		env -i PATH=/usr/bin HOME=/tmp WAITFREE_CACHE=/cache SEED="$SEED" \
		${http_proxy:+"http_proxy=$http_proxy"} "${@:2}"
}

# install_inside PACKAGE...
install_inside() {
	logged "$BUILD/log/hosts-apt.log" inside 0 PATH=/usr/sbin:/usr/bin \
		DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "$@"
}

packages() {
	local refusal list

	refusal=$(outcome inside $USER_ID make test)
	list=$(sed -n 's/^  apt-get install --no-install-recommends //p' <<<"$refusal")
	echo "# $list"
	same "a user is refused, with one list" "status 2, 1" \
		"${refusal##*$'\n'}, $(grep -c . <<<"$list")"
	result "and nothing has been started" as_root test ! -e "$root/waitfree/build"
	result "root gets what it lacks" inside 0 PATH=/usr/sbin:/usr/bin scripts/deps.sh build
	as_root rm -r "$root/waitfree/build"
	# shellcheck disable=SC2086 # a list of names
	install_inside $list
}

demo() {
	result "make demo" inside $USER_ID make demo
}

suites() {
	result "make test${FILTER:+ FILTER=$FILTER}" inside $USER_ID make test FILTER="$FILTER"
}

unknown() {
	echo ID=unknown | as_root tee "$root/etc/os-release" >/dev/null
	same "an unknown system is told of the headers and the image that it lacks" 2 \
		"$(outcome inside $USER_ID make demo | grep -cE '^  .*set (KDIR|KERNEL_IMAGE)')"
	install_inside linux-{headers,image}-amd64 tiny-initramfs
	result "with those installed, make demo" inside $USER_ID make demo
}

"$SCRIPTS/deps.sh" root archive
base=$(cached "$CACHE/host-$SUITE" root.tar bootstrap)
kept=$base/cache
root=$(mktemp -d)
trap 'as_root rm -rf --one-file-system "$root"' EXIT

copy_sources "$root/waitfree"
as_root tar -C "$root" -xf "$base/root.tar"
as_root cp -L /etc/{hosts,resolv.conf} "$root/etc"
apt-config dump | sed -n '/^Acquire::https\?::Proxy/p' |
	as_root tee "$root/etc/apt/apt.conf.d/proxy" >/dev/null
as_root mkdir -p "$kept" "$root/cache"
as_root chmod 1777 "$root/dev/shm"
as_root chown -R $USER_ID:$USER_ID "$root/waitfree" "$kept"

for name in packages demo suites unknown; do
	stage "hosts-$name" $name
done
finish
