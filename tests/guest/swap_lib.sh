# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# What the guests of make kernel-swap share.  Each runs the STEPS, which have commas between them.
# A line "# figure NAME VALUE" is for the host to compare.
. ./lib.sh

steps() {
	echo "$STEPS" | tr , ' '
}

# caught NAME EXPECTED ACTUAL: a control, in which the two must differ.
caught() {
	same "control: $1" differ "$([ "$2" = "$3" ] && echo "both $2" || echo differ)"
}

has_possible_cpus() {
	same "$POSSIBLE CPUs are possible" "0-$((POSSIBLE - 1))" \
		"$(cat /sys/devices/system/cpu/possible)"
}

counts_instructions() {
	nops=$(workload nops)
	same "control: 1,000 instructions are counted as that" 1 $((nops >= 1000 && nops <= 1010))
}
