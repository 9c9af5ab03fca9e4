# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest: the kernel's locktorture, on our locks and on two of its own.
. ./lib.sh

# run TYPE: its passages, those of the least and the most favoured thread, and failures.
run() {
	insmod locktorture.ko torture_type="$1" nwriters_stress="$(nproc)" verbose=0 \
		stutter=0 shuffle_interval=0 stat_interval=0
	usleep $((${TORTURE_MS:-500} * 1000))
	rmmod locktorture
	dmesg -c | tee -a /tmp/log |
		sed -nE 's|.*Writes: +Total: ([0-9]+) +Max/Min: ([0-9]+)/([0-9]+).*Fail: ([0-9]+).*|\1 \3 \2 \4|p'
}

# row TYPE PASSAGES LEAST MOST FAILED
row() {
	peer=${peer:-$2}
	printf '# %-17s %10s %6s %10s %10s %7s\n' "$1" "$2" \
		"$(awk "BEGIN { printf \"%.2f\", $2 / $peer }")" "$3" "$4" "$5"
}

insmod waitfree.ko
insmod torture.ko
printf '# %-17s %10s %6s %10s %10s %7s\n' locktorture passages ratio least most failed
for type in raw_spin_lock wf_priolock wf_priolock_even wf_priolock_irq wf_default wf_queue_cc \
	wf_priority; do
	# shellcheck disable=SC2046 # four numbers
	set -- $(run $type)
	row $type "$@"
	same "locktorture makes passages through $type, and none fails" "1 0" "$(($1 > 0)) $4"
done
same "nothing warns before the control" "" "$(grep -E 'WARNING:|BUG:' /tmp/log)"
# shellcheck disable=SC2046
set -- $(run lock_busted)
row lock_busted "$@"
same "locktorture catches its busted lock" 1 "$4"
rmmod torture waitfree
