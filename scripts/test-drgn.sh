#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Crash a guest, and read its objects from the dump with tools/drgn/waitfree.py.

# shellcheck source=scripts/harness.sh
. "$(dirname "$0")/harness.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

# Debian 12's drgn cannot find the modules of a newer one.
KERNEL=6.1

# fetch_symbols DIR: vmlinux, and the one module that the guest needs.
fetch_symbols() {
	cd "$1"
	say "downloading the debug symbols of Linux $release, once; they are about 900 MB"
	logged "$1/log" own_apt get update
	logged "$1/log" own_apt get download "linux-image-$release-dbg"
	dpkg-deb --fsys-tarfile ./*.deb |
		tar -x --wildcards --transform 's,.*/,,' "*/boot/vmlinux-$release" '*/qemu_fw_cfg.ko'
	mv "vmlinux-$release" vmlinux
	strip --strip-debug qemu_fw_cfg.ko
	rm -r apt ./*.deb
}

helper() {
	drgn -q -c "$scratch/dump" -s "$symbols/vmlinux" -s "$BUILD/$KERNEL/waitfree.ko" \
		"$ROOT/tools/drgn/waitfree.py" "$@"
}

# crash NAME
crash() {
	local said=$BUILD/log/$1.said

	rm -f "$scratch"/{dump,qmp}
	python3 "$ROOT/tests/host/dump.py" "$scratch"/{qmp,dump} &
	# Its job never ends, which is otherwise a failure.
	GUEST_QEMU="-device vmcoreinfo -no-shutdown -qmp unix:$scratch/qmp,server=on" \
		GUEST_MEMORY=256M GUEST_SECONDS=120 guest "$1" $KERNEL \
		"$ROOT"/tests/{guest/crash.sh,lib.sh,guest/names.wf} "$symbols/qemu_fw_cfg.ko" \
		"$BUILD/$KERNEL/waitfree.ko" "$work/frozen.ko" "$(tools_dir)/wfctl" \
		>"$said" 2>"$said.errors" || true
	wait $!
	same "the guest crashed" 1 "$(grep -ac 'Kernel panic.*sysrq' "$BUILD/log/$1.console")"
	same "it had 13 objects, and one counter was per-CPU" "13 1" \
		"$(grep -c ^holds "$said") $(awk '/^bytes/ { print ($2 > 40) }' "$said")"
	same "the dump has what wfctl showed" "$(sed -n 's/^holds //p' "$said")" "$(helper)"
	same "an object can be picked" "queue pq 42 13" "$(helper queue)"
	same "one that is not there is an error" "no object is called 'nothing'
status 1" "$(outcome helper nothing)"
}

"$SCRIPTS/deps.sh" python drgn
kernel=$("$SCRIPTS/kernel.sh" $KERNEL)
release=$(basename "$(readlink "$kernel/vmlinuz")" | cut -d- -f2-)
symbols=$(cached "$CACHE/symbols-$release" vmlinux fetch_symbols)
"$SCRIPTS/modules.sh" $KERNEL
tools wfctl
work=$BUILD/drgn
mkdir -p "$work"
cp "$ROOT/tests/dependants/frozen.c" "$work"
printf '%s\n' "ccflags-y += -I$ROOT/include" "obj-m += frozen.o" \
	"KBUILD_EXTRA_SYMBOLS += $BUILD/$KERNEL/Module.symvers" >"$work/Kbuild"
logged "$BUILD/log/drgn.log" make -C "$kernel/build" M="$work" modules
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

! wanted pairs || stage pairs crash drgn-pairs
! wanted tagged || GUEST_CPU=qemu64,-cx16 stage tagged crash drgn-tagged
finish
