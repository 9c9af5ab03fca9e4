#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Count steps and remote references on up to 4,096 CPUs, and plot them.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

"$ROOT/scripts/deps.sh" build check plot
checker all
cd "$ROOT"
build/check/scale build 4096
awk -f tests/scale/estimate.awk build/scale.tsv
gnuplot tests/scale/plot.gp
say "wrote build/scale*.tsv and build/scale.svg"
