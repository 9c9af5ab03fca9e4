# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest: the kernel's locktorture, on our locks and on two of its own.
. ./lib.sh

OURS="wf_priolock wf_priolock_even wf_priolock_irq wf_default wf_queue_cc wf_priority"
TURN_MS=500

# turn TYPE: note its passages, those of the least and the most favoured thread, and failures.
turn() {
	insmod locktorture.ko torture_type="$1" nwriters_stress="$(nproc)" verbose=0 \
		stutter=0 shuffle_interval=0 stat_interval=0
	usleep $((TURN_MS * 1000))
	rmmod locktorture
	dmesg -c | tee -a /tmp/log |
		sed -nE 's|.*Writes: +Total: ([0-9]+) +Max/Min: ([0-9]+)/([0-9]+).*Fail: ([0-9]+).*|\1 \3 \2 \4|p' \
			>>"/tmp/$1"
}

# take_turns TYPE...: the speed of a virtual machine drifts, so no type gets all its time at once.
take_turns() {
	for _ in $(seq $((${TORTURE_MS:-TURN_MS} / TURN_MS))); do
		for type in "$@"; do
			turn "$type"
		done
	done
}

# row TYPE: print the sums of its turns, and set "passages" and "failed".
row() {
	awk '{ for (i = 1; i <= 4; i++) sum[i] += $i } END { print sum[1], sum[2], sum[3], sum[4] }' \
		"/tmp/$1" >/tmp/sums
	read -r passages least most failed </tmp/sums
	peer=${peer:-$passages}
	printf '# %-17s %10s %6s %10s %10s %7s\n' "$1" "$passages" \
		"$(awk "BEGIN { printf \"%.2f\", $passages / $peer }")" "$least" "$most" "$failed"
}

insmod waitfree.ko
insmod torture.ko
# shellcheck disable=SC2086 # a list
take_turns raw_spin_lock $OURS
unmatched "nothing warns before the control" -E 'WARNING:|BUG:' /tmp/log
take_turns lock_busted

printf '# %-17s %10s %6s %10s %10s %7s\n' locktorture passages ratio least most failed
for type in raw_spin_lock $OURS; do
	row "$type"
	same "locktorture makes passages through $type, and none fails" "1 0" \
		"$((passages > 0)) $failed"
done
row lock_busted
same "locktorture catches its busted lock" 1 $((failed > 0))
rmmod torture waitfree
