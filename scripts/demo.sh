#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Run guest/demo.sh on a stock kernel.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

kernel=${KERNEL:-$(stand_in)}
kernel=${kernel:-6.12}
[[ $kernel != debug && $kernel != kcsan ]] ||
	die "the demo needs a stock kernel's tracepoints, such as those of KERNEL=6.12"
say "building waitfree.ko, the sample and wfctl for the kernel '$kernel'"
"$ROOT/scripts/modules.sh" "$kernel"
TOOLS_ARCH=$(foreign_arch "$kernel")
tools wfctl
say "booting it in QEMU on ${GUEST_CPUS:-4} CPUs"
GUEST_SECONDS=240 "$ROOT/scripts/guest.sh" demo "$kernel" "$ROOT/scripts/guest/demo.sh" \
	"$BUILD/$kernel"/{waitfree,samples/wf_pages}.ko "$(tools_dir)/wfctl"
