# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash source=tests/lib.sh
# install.sh make|git|deb|upgrade|rebuild: in a scratch root, install as the manual says,
# add a dependant, leave in /out what a guest needs, and uninstall.  NEW is the kernel
# that has its headers.
. ./lib.sh
set -o pipefail
shopt -s inherit_errexit

headers=/lib/modules/$NEW/build

# from_manual LANGUAGE: the text of the block that is marked so.
from_manual() {
	sed -n "/^.. code-block:: $1\$/,/^[^ ]/s/^    //p" /job/installing.rst
}

leftovers() {
	find /usr /var/lib/dkms \( -name 'waitfree*' -o -name 'wfctl*' -o -name 'wf_bucket*' \)
	find /lib/modules/ -name modules.dep -exec sed -n /waitfree/p {} +
}

# The sample, as someone else's module.
mkdir /usr/src/bucket-1
cp origin/samples/wf_bucket.c /usr/src/bucket-1
cp origin/{Documentation/installing.rst,scripts/percpu_counter.cocci} .
from_manual make >/usr/src/bucket-1/Kbuild
from_manual sh >/usr/src/bucket-1/dkms.conf

# Only root can read the clone, and all that follows runs under the same mask.
umask 077
git -C origin init -q
git -C origin add .
git -C origin -c user.name=test -c user.email=test@example.org commit -qm Sources
git clone -q file:///job/origin clone
rm -rf origin

# usable PATH...: a user who is not root can build a module against what is installed.
usable() {
	local user=(setpriv --reuid=65534 --regid=65534 --clear-groups) ours=/lib/modules/$NEW/waitfree

	silent "everyone can read what is installed, and only root write it" wrong_modes "$ours/" \
		"$(modinfo -k "$NEW" -n waitfree)" "$@"
	same "the Coccinelle script is beside the headers" "$(<percpu_counter.cocci)" \
		"$("${user[@]}" cat "$ours/percpu_counter.cocci")"
	"${user[@]}" cp -R /usr/src/bucket-1 /tmp/bucket
	same "a user builds a dependant" "status 0" \
		"$(outcome "${user[@]}" make -C "$headers" M=/tmp/bucket modules |
			grep -E '^status|denied')"
	rm -r /tmp/bucket
}

keep_for_guest() {
	mkdir -p /out/modules
	(cd /lib/modules && cp -R --parents ./*/{updates,modules.dep} /out/modules)
	[ "$1" = git ] || cp "$(command -v wfctl)" /lib64/ld-linux-x86-64.so.2 /lib/*/libc.so.6 /out
}

installed() {
	find "/lib/modules/$NEW/" /usr/local -type f -exec cksum {} + | sort
}

by_make() {
	local before output

	make -C clone -j"$(nproc)" KDIR="$headers" DESTDIR="/stage/a b" PREFIX=/opt install >&2
	same "DESTDIR and PREFIX get the files" "lib/modules/$NEW/updates/waitfree/waitfree.ko
lib/modules/$NEW/waitfree/Module.symvers
lib/modules/$NEW/waitfree/include/waitfree/pq.h
lib/modules/$NEW/waitfree/percpu_counter.cocci
opt/include/linux/waitfree.h
opt/include/linux/waitfree_bpf.h
opt/sbin/wfctl
opt/share/man/man8/wfctl.8" "$(find "/stage/a b" -type f \
		\( ! -path '*/waitfree/include/*' -o -name pq.h \) -printf '%P\n' | sed 's/\.xz$//' | sort)"
	same "and nothing goes elsewhere" /usr/src/bucket-1/wf_bucket.c "$(leftovers)"
	make -C clone KDIR="$headers" DESTDIR="/stage/a b" PREFIX=/opt uninstall >&2
	silent "uninstall empties DESTDIR" find /stage ! -type d

	cp mok.{key,pub} /var/lib/dkms
	make -C clone KDIR="$headers" install >&2
	same "make install signs with DKMS's key" test "$(modinfo -k "$NEW" -F signer waitfree)"
	usable /usr/local/{sbin/wfctl,include,share/man} "/lib/modules/$NEW"/{modules.dep,updates}

	before=$(installed)
	printf '#!/bin/sh\n/sbin/depmod "$@"\nexit 1\n' >/usr/local/sbin/depmod
	chmod +x /usr/local/sbin/depmod
	output=$(outcome make -C clone KDIR="$headers" SIGN_KEY=none install)
	rm /usr/local/sbin/depmod
	same "one whose depmod fails changes nothing" "error: depmod failed $before" \
		"$(grep ^error: <<<"$output") $(installed)"

	dkms add ./clone >&2
	dkms autoinstall -k "$NEW" >&2 || true
	same "DKMS does not install over it" added "$(dkms status | sed 's/.*: //')"
	dkms remove "$(dkms status | cut -d: -f1)" --all >&2
	rm -r /usr/src/waitfree-*
	mv clone elsewhere
	make -C "$headers" M=/usr/src/bucket-1 modules >&2
	install -m 644 /usr/src/bucket-1/wf_bucket.ko "/lib/modules/$NEW/updates"
	depmod "$NEW"
	keep_for_guest make
	rm "/lib/modules/$NEW/updates/wf_bucket.ko"
	make -C elsewhere KDIR="$headers" uninstall >&2
}

by_git() {
	local version

	dkms add ./clone >&2
	version=$(dkms status waitfree | cut -d: -f1)
	dkms add bucket/1 >&2
	dkms autoinstall -k "$NEW" >&2
	usable
	keep_for_guest git
	same "make uninstall leaves what is DKMS's alone" "status 2 yes" \
		"$(outcome make -C clone KDIR="$headers" uninstall | tail -n 1) $(
			[ -e "/lib/modules/$NEW/waitfree/Module.symvers" ] && echo yes)"
	dkms remove bucket/1 --all >&2
	dkms remove "$version" --all >&2
	rm -r "/usr/src/${version/\//-}"
}

by_deb() {
	rm -rf clone
	dpkg -i waitfree-*.deb >&2
	same "wfctl has a manual page, with its operations" 1 \
		"$(zgrep -c 'create NAME counter' /usr/share/man/man8/wfctl.8.gz)"
	same "the packages, the module and wfctl have one version" 1 "$({
		dpkg-query -Wf '${Version}\n' waitfree-{dkms,tools}
		modinfo -k "$NEW" -F version waitfree
		wfctl --version | cut -d' ' -f2
	} 2>&1 | uniq | wc -l)"
	usable /usr/{sbin/wfctl,include/linux/waitfree*,src/waitfree-*,share/doc/waitfree-*}
	cp -R /usr/src/waitfree-* source
	same "Kbuild can clean the package's source" "status 0" \
		"$(outcome make -sC "$headers" M="$PWD/source" clean)"
	dkms install bucket/1 -k "$NEW" >&2
	# The dependant's name comes first, so this works only if DKMS knows to wait.
	dpkg -i later/*.deb >&2
	same "another kernel's headers bring both modules" 4 "$(dkms status | grep -c installed)"
	same "each kernel has its own Module.symvers" 2 \
		"$(realpath -e /lib/modules/*/waitfree/Module.symvers | sort -u | wc -l)"
	keep_for_guest deb
	dkms remove bucket/1 --all >&2
	dpkg --purge waitfree-dkms waitfree-tools >&2
}

# Whether the dependant was built against the waitfree that is installed.
agrees() {
	local wanted

	wanted=$(modprobe --show-modversions "$(modinfo -k "$NEW" -n wf_bucket)" | grep wf_) || return
	if grep -qvxFf <(cut -f1,2 "/lib/modules/$NEW/waitfree/Module.symvers") <<<"$wanted"; then
		echo no
	else
		echo yes
	fi
}

# upgrade yes|no: from a release with other symbol versions, by a DKMS that rebuilds or does not.
upgrade() {
	local version

	version=$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' clone/dkms.conf)
	sed -n 's/^    \(MAKE\[0\].*\)percpu/\1farray/p' installing.rst >/etc/dkms/waitfree.conf
	cp -R clone earlier
	sed -i "/_VERSION[=(]/s/$version/1.0/" earlier/{dkms.conf,src/module.c}
	sed -i '/^struct wf_snapshot_view {/a long earlier;' \
		earlier/include/waitfree/private/snapshot.h
	dkms add ./earlier >&2
	dkms add bucket/1 >&2
	dkms autoinstall -k "$NEW" >&2
	same "$(dkms --version) installs 1.0 and the dependant" "1.0 yes" \
		"$(modinfo -k "$NEW" -F version waitfree) $(agrees)"
	same "with the families that /etc/dkms/waitfree.conf names" "1 0" \
		"$(for name in pq_insert universal_apply; do
			grep -cw "wf_$name" "/lib/modules/$NEW/waitfree/Module.symvers" || true
		done | xargs)"

	dkms remove waitfree/1.0 --all >&2
	dkms add ./clone >&2
	dkms autoinstall -k "$NEW" >&2
	same "a newer clone replaces it" "$version" "$(modinfo -k "$NEW" -F version waitfree)"
	same "whether DKMS rebuilds the dependant: $1" "$1" "$(agrees)"
	if [ "$1" = no ]; then
		dkms unbuild bucket/1 --all >&2
		dkms autoinstall -k "$NEW" >&2
		same "the manual's commands rebuild it" yes "$(agrees)"
	fi
	keep_for_guest git
	dkms remove bucket/1 --all >&2
	dkms remove "waitfree/$version" --all >&2
	rm -r /usr/src/waitfree-*
}

by_upgrade() {
	upgrade no
}

by_rebuild() {
	dpkg -i dkms.deb >&2
	upgrade yes
}

"by_$1"
rm -r /usr/src/bucket-1
silent "nothing is left after removal" leftovers
