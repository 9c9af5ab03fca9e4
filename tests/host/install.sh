# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash source=tests/lib.sh
# install.sh make|git|deb: in a scratch root, install as the manual says, add a
# dependant, leave in /out what a guest needs, and uninstall.  NEW is the kernel that
# has its headers.
. ./lib.sh

headers=/lib/modules/$NEW/build

# from_manual LANGUAGE: the text of the block that is marked so.
from_manual() {
	sed -n "/^.. code-block:: $1\$/,/^[^ ]/s/^    //p" /job/installing.rst
}

leftovers() {
	find /usr /var/lib/dkms \( -name 'waitfree*' -o -name 'wfctl*' -o -name 'wf_bucket*' \)
	grep -l waitfree /lib/modules/*/modules.dep || true
}

# The sample, as someone else's module.
mkdir /usr/src/bucket-1
cp origin/samples/wf_bucket.c /usr/src/bucket-1
cp origin/Documentation/installing.rst .
from_manual make >/usr/src/bucket-1/Kbuild
from_manual sh >/usr/src/bucket-1/dkms.conf

git -C origin init -q
git -C origin add .
git -C origin -c user.name=test -c user.email=test@example.org commit -qm Sources
git clone -q file:///job/origin clone
rm -rf origin

keep_for_guest() {
	mkdir -p /out/modules
	(cd /lib/modules && cp -R --parents ./*/{updates,modules.dep} /out/modules)
	[ "$1" = git ] || cp "$(command -v wfctl)" /lib64/ld-linux-x86-64.so.2 /lib/*/libc.so.6 /out
}

by_make() {
	make -C clone -j"$(nproc)" KDIR="$headers" DESTDIR="/stage/a b" PREFIX=/opt install >&2
	same "DESTDIR and PREFIX get the files" "lib/modules/$NEW/updates/waitfree/waitfree.ko
lib/modules/$NEW/waitfree/Module.symvers
lib/modules/$NEW/waitfree/include/waitfree/pq.h
opt/include/linux/waitfree.h
opt/sbin/wfctl
opt/share/man/man8/wfctl.8" "$(find "/stage/a b" -type f \
		\( ! -path '*/waitfree/include/*' -o -name pq.h \) -printf '%P\n' | sed 's/\.xz$//' | sort)"
	same "and nothing goes elsewhere" /usr/src/bucket-1/wf_bucket.c "$(leftovers)"
	make -C clone KDIR="$headers" DESTDIR="/stage/a b" PREFIX=/opt uninstall >&2
	same "uninstall empties DESTDIR" "" "$(find /stage ! -type d)"

	make -C clone KDIR="$headers" install >&2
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

"by_$1"
rm -r /usr/src/bucket-1
same "nothing is left after removal" "" "$(leftovers)"
