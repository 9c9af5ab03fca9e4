# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# What the guests of make kernel-swap share.  Each runs the STEPS, which have commas between them.
# A line "# figure NAME VALUE" is for the host to compare.
. ./lib.sh

steps() {
	echo "$STEPS" | tr , ' '
}

# shape TEXT: it, with an N for each count.
shape() {
	echo "$1" | sed -E 's/[0-9]+/N/g'
}

# caught NAME EXPECTED ACTUAL: a control, in which two counts, or two lists of as many counts,
# must differ.  A command that fails gives a blank, which would differ too.
caught() {
	if ! echo "$2" | grep -qxE '( ?[0-9]+)+' || [ "$(shape "$2")" != "$(shape "$3")" ]; then
		echo "not ok control: $1: '$2' and '$3' are not both counts"
	else
		same "control: $1" differ "$([ "$2" = "$3" ] && echo "both $2" || echo differ)"
	fi
}

has_possible_cpus() {
	same "$POSSIBLE CPUs are possible" "0-$((POSSIBLE - 1))" \
		"$(cat /sys/devices/system/cpu/possible)"
}

counts_instructions() {
	nops=$(workload nops)
	same "control: 1,000 instructions are counted as that" 1 $((nops >= 1000 && nops <= 1010))
}
