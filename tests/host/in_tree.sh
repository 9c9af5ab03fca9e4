#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On the host: put this checkout in a kernel tree by the manual's commands.  Then build and
# boot that kernel with waitfree built in, and as a module.  The rest of it is built only once.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

config=$ROOT/scripts/guest/in-tree.config
"$ROOT/scripts/deps.sh" build guest kernel
source=$("$ROOT/scripts/kernel.sh" source)

# The manual's commands write to lib and include.  The rest can be links to the shared source.
copy_tree() {
	say "a kernel for waitfree to be built in takes about 6 minutes on two cores, once"
	mkdir "$1/linux"
	cp -al "$source"/* "$1/linux"
	rm -r "$1"/linux/{lib,include}
	cp -a "$source"/{lib,include} "$1/linux"
	ln -s build/arch/x86/boot/bzImage "$1/vmlinuz"
}

# Take out what an earlier run put in, and keep the times of the kernel's own files.
restore_tree() {
	local folder

	for folder in lib include; do
		rm -rf "${dir:?}/linux/$folder"
		cp -a "$source/$folder" "$dir/linux"
	done
	rm -rf "$dir/build/lib/waitfree"
}

kmake() {
	logged "$log" make -C "$dir/linux" O="$dir/build" -j"$JOBS" "$@"
}

# form y|m
form() {
	local log=$BUILD/log/in-tree-$1.log wanted=$BUILD/log/in-tree-$1.config
	local ours=$dir/build/lib/waitfree

	{ cat "$config"; printf 'CONFIG_WAITFREE%s\n' "=$1" _SAMPLES=m; } >"$wanted"
	cat "$dir/tiny.config" "$wanted" >"$dir/build/.config"
	kmake olddefconfig
	same "the kernel takes CONFIG_WAITFREE=$1" "$(grep ^CONFIG_ "$wanted")" \
		"$(grep ^CONFIG_ "$wanted" | grep -xFf "$dir/build/.config")"
	find "$dir/build" -name '*.ko' -delete
	kmake bzImage modules
	unmatched "and builds with no warning of ours" -iE 'waitfree.*warning:|warning:.*waitfree' "$log"
	mapfile -t modules < <(find "$ours" -name '*.ko')
	GUEST_CPUS=2 GUEST_APPEND="FORM=$1 VERSION=$version SEED=${SEED:-1}" \
		"$ROOT/scripts/guest.sh" "in-tree-$1" "$dir" "$ROOT/tests/guest/in_tree.sh" \
		"$ROOT"/tests/{lib.sh,guest/tour.*} "$(tools_dir)/wfctl" "${modules[@]}"
}

key=$({ echo "$source"; gcc --version; grep CONFIG_ "$config"; } | sha256sum | cut -c1-12)
dir=$(cached "$CACHE/in-tree-$key" linux/Makefile copy_tree)
# Every checkout shares it.
exec 8>"$dir.lock"
flock 8
restore_tree
if [ ! -e "$dir/tiny.config" ]; then
	log=$BUILD/log/in-tree.log kmake tinyconfig
	cp "$dir/build/.config" "$dir/tiny.config"
fi

commands=$(sed -n '/^In a kernel tree$/,/^Then /s/^    //p' "$ROOT/Documentation/installing.rst")
private=$BUILD/in-tree
rm -rf "$private"
copy_sources "$private"
chmod -R go= "$private"
same "the manual's commands run, in a checkout that only its owner can read" "status 0" \
	"$(cd "$private" && LINUX=$dir/linux outcome sh -ec "${commands:?}")"
silent "everyone can read what they put in the tree" \
	wrong_modes "$dir"/linux/{{lib,include}/waitfree,include/uapi/linux/waitfree*}
same "which includes the Coccinelle script" "$(<"$ROOT/scripts/percpu_counter.cocci")" \
	"$(cat "$dir/linux/lib/waitfree/percpu_counter.cocci")"
tools wfctl
version=$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' "$ROOT/dkms.conf")
form y
form m
