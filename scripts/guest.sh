#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# guest.sh NAME KERNEL JOB FILE...: run the shell script JOB in a QEMU guest that
# has no network, in a directory that holds the FILEs.
#
# The job's output is ours, and the kernel's goes to build/log/NAME.console.  It
# is a failure if the job fails, the kernel warns or time runs out.
#
#   GUEST_APPEND    more for the kernel's command line
#   GUEST_SECONDS   the timeout
#   GUEST_MAY_WARN  if set, the job itself judges the kernel's warnings
#   GUEST_TERMINAL  if set, the job has this terminal

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

WARNINGS='WARNING:|BUG:|Oops|UBSAN:|Kernel panic|Call Trace:|detected stall|NMI received'

name=$1
kernel=$("$ROOT/scripts/kernel.sh" "$2")
job=$3
shift 3
root=$BUILD/guest/$name
console=$BUILD/log/$name.console
seconds=${GUEST_SECONDS:-300}

rm -rf "$root" "$console"
mkdir -p "$root"/{bin,dev,job,proc,sys,tmp} "$BUILD/log"
cp "$(command -v busybox)" "$root/bin"
install -m 755 "$ROOT/scripts/guest/init" "$root"
cp "$job" "$root/job/main"
cp -r "$@" "$root/job"
(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$root.cpio"

# An emulated CPU can keep a stale translation of code that another CPU patches,
# and oops on the patch's int3.  So the kernel boots, and does most of its
# patching, on one CPU, and is not allowed to give up on the TSC later.
append="console=ttyS0 panic=-1 oops=panic printk.devkmsg=on maxcpus=1 tsc=reliable"

accel=tcg,thread=multi
[ ! -w /dev/kvm ] || [ "$(uname -m)" != x86_64 ] || accel=kvm
# With five-level paging, KASAN now and then misreports an interrupt early in the boot.
qemu=(timeout --foreground "$seconds" qemu-system-x86_64 -accel "$accel" -cpu "max,la57=off"
	-smp 4 -m 1G -nodefaults -nic none -display none -no-reboot
	-kernel "$kernel/vmlinuz" -initrd "$root.cpio"
	-append "$append ${GUEST_APPEND:-}"
	-serial "file:${console//,/,,}")

status=0
if [ -n "${GUEST_TERMINAL:-}" ]; then
	"${qemu[@]}" -chardev stdio,id=job,signal=off -serial chardev:job || status=$?
else
	"${qemu[@]}" -serial stdio </dev/null | sed -u 's/\r$//' || status=$?
fi

if [ -z "${GUEST_MAY_WARN:-}" ] && grep -aE -m 1 -B 2 -A 40 "$WARNINGS" "$console" >&2; then
	die "the guest kernel warned; see $console"
fi
[ "$status" != 124 ] || die "the guest did not finish in $seconds seconds; see $console"
grep -aq 'guest: job ended with 0' "$console" || die "the guest's job failed; see $console"
