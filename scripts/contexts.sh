#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# contexts.sh SUITE KERNEL: run a suite with a module of tests/dependants/contexts, on a kernel
# of kernel.sh.
#
#   stages      every object, from each stage of CPU hotplug, suspend, shutdown and panic, and
#               from a tracer of every function
#   isolated    the same, with isolcpus= and nohz_full= for the CPU that goes and comes
#   unstable    the same, with tsc=unstable
#   clock       the locks, on a machine whose local_clock() stops while interrupts are off
#   deprecated  a control for Linux 7.2 and later: work on a deprecated workqueue fails a guest

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

suite=$1
kernel=$2
work=$BUILD/contexts-$kernel
console=$BUILD/log/$suite-$kernel.console

# boot MODULE JOB [ARGUMENTS]: run that job of tests/guest, with more on the kernel's command line.
boot() {
	mkdir -p "$work"
	ln -sf "$ROOT"/tests/dependants/contexts/* "$work"
	# The Kbuild of Linux 6.1 does not notice that our symbols' versions have changed.
	rm -f "$work/Module.symvers"
	"$ROOT/scripts/kbuild.sh" "$kernel" "$work" WANTED="$1" KCPPFLAGS="-I$ROOT/include" \
		KBUILD_EXTRA_SYMBOLS="$BUILD/$kernel/Module.symvers" modules
	GUEST_CPUS=4 GUEST_APPEND="${3:-} ${GUEST_APPEND:-}" "$ROOT/scripts/guest.sh" \
		"$suite-$kernel" "$kernel" "$ROOT"/tests/{guest/"$2",lib}.sh \
		"$BUILD/$kernel/waitfree.ko" "$work/$1.ko"
}

# stages [ARGUMENTS]: the debug kernel can neither trace functions nor suspend.
stages() {
	local kinds=cpu,traced,sleep

	[ "$kernel" != debug ] || kinds=cpu
	GUEST_MAY_PANIC="the last stage" boot stages stages "KINDS=$kinds ${1:-}"
	same "calls from a reboot, a shutdown and a panic are exact" \
		"final_reboot final_shutdown final_panic exact" \
		"$(tr -d '\r' <"$console" | sed -n 's/.*stages: final/final/p')"
}

"$ROOT/scripts/modules.sh" "$kernel"
case $suite in
stages)
	stages
	;;
isolated)
	stages "isolcpus=2,3 nohz_full=2,3"
	same "the kernel isolated two CPUs" 1 "$(grep -ac 'Full dynticks CPUs: 2-3' "$console")"
	;;
unstable)
	stages tsc=unstable
	same "the kernel gave up on the TSC" 1 "$(grep -ac 'Marking TSC unstable' "$console")"
	;;
clock)
	boot absent clock tsc=unstable
	;;
deprecated)
	same "work on a deprecated workqueue fails the guest" \
		"error: the guest kernel warned; see $console" \
		"$(boot deprecated deprecated 2>&1 | tail -n 1)"
	same "the kernel named the control's work" 1 "$(grep -ac misplaced_work "$console")"
	;;
*)
	die "no suite is called '$suite'"
	;;
esac
