# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest: the same random calls on the drop-in and on the kernel's counter.
. ./lib.sh

results=/sys/module/twin/parameters
limited_add=0x$(awk '$3 == "__percpu_counter_limited_add" { print $1 }' /proc/kallsyms)

# twin PARAMETER...: set "verdict" and the counts of calls in each form.
twin() {
	insmod twin.ko seed="$SEED" limited_add_at="$limited_add" "$@"
	verdict=$(cat $results/verdict)
	IFS=, read -r as_word per_cpu draining <$results/calls_in_form
	rmmod twin
	echo "# $*: $verdict; calls as one word $as_word, per-CPU $per_cpu, draining $draining"
}

# caught FAULT NUMBER CALL
caught() {
	twin busy=1 broken="$2"
	same "control: a drop-in that $1" "$3" "$(echo "$verdict" | grep -oE "^$3")"
}

insmod waitfree.ko
twin busy=0
same "as one word, the drop-in agrees with the kernel's counter" agree "$verdict"
same "and it stayed one word" "0 0" "$per_cpu $draining"
twin busy=1
same "as it changes form, the drop-in agrees with the kernel's counter" agree "$verdict"
same "and it had calls in each form" 1 $((as_word > 1000 && per_cpu > 1000 && draining > 1000))

twin busy=1 broken=1
same "control: a drop-in that loses adds" 1 "$(echo "$verdict" | grep -cE '^(read|sum|comp|lim)')"
caught "ignores a sync" 2 read
caught "gives plain adds the widest batch" 3 read
caught "refuses the last unit" 4 limited_add
rmmod waitfree
