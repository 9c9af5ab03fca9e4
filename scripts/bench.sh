#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Time the sources of src/, built for this machine, beside their peers.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

"$ROOT/scripts/deps.sh" build bench
source=$("$ROOT/scripts/kernel.sh" source)
logged "$BUILD/log/bench.log" make -C "$ROOT/tools/bench" -j"$JOBS" LINUX="$source"
say "$(sed -n 's/^model name\s*: //p;T;q' /proc/cpuinfo), $JOBS CPUs, gcc $(gcc -dumpfullversion)"
"$BUILD/bench/bench" "$BUILD/bench.tsv" ${FILTER:+"$FILTER"}
say "wrote $BUILD/bench.tsv"
