# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest: what an operator sees through wfctl list, debugfs and the tracepoints.
. ./lib.sh

DEBUGFS=/sys/kernel/debug/waitfree
TRACING=/sys/kernel/tracing

total() {
	awk -v name="$1" '$1 == name { print $2 }' $DEBUGFS/totals
}

traced() {
	grep -c ": $1: " $TRACING/trace || true
}

squeeze() {
	awk '{ $1 = $1; print }'
}

insmod waitfree.ko
mount -t tracefs none $TRACING
others 0
echo 1 >$TRACING/events/waitfree/enable
others 1
hold names.wf

same "wfctl lists each kind and value" "llsc llsc 18446744073709551615
wide llsc_wide 3 4
Driver:in_flight.0 percpu_counter -3
totals percpu_snapshot 1 0 -1500
counter counter 8
most farray 9
stats farray 4 6 36
snapshot snapshot 0 10 0
stored snapshot 11 12
queue pq 42 13
empty pq
lock priolock 0 0" "$(wfctl list | awk '!NF { exit } NR > 1 { $3 = ""; print }' | squeeze)"
same "debugfs has the same" "$(wfctl list | awk '!NF { exit } NR > 1' | squeeze)" \
	"$(awk '{ $3 = ""; print }' $DEBUGFS/objects | squeeze)"
same "one can be picked, with its memory" \
	'{"name":"Driver:in_flight.0","kind":"percpu_counter","bytes":32,"value":[-3]}' \
	"$(wfctl list --json Driver:in_flight.0)"
same "one that is not there is an error" "wfctl: no object is called 'nothing'
status 2" "$(outcome wfctl list nothing)"
same "a name is refused if it is taken, is a second, or is for a kind that has none" \
	"EEXIST ok EALREADY EOPNOTSUPP" "$(printf '%s\n' 'create a counter' 'name a queue' 'name a' \
		'name a b' 'create r renaming 2' 'name r' | wfctl run | awk '/^name/ { print $3 }' | xargs)"
let_go
silent "names go with their objects" cat $DEBUGFS/objects

same "there is a limit on names" "4096 ok 1 ENOSPC" "$(seq 4097 |
	sed 's/.*/create n& llsc\nname n&/' | wfctl run | awk '/^name/ { print $3 }' | uniq -c | xargs)"

same "at first there are three depots, and nothing was refused" "3 0" \
	"$(total depots) $(total refused)"
for slots in 65536 65537 -1 many; do
	echo $slots 2>/dev/null >/sys/module/waitfree/parameters/percpu_slots_max &&
		echo taken || echo refused
	total slots_max
done >/tmp/limits
same "a limit on slots that cannot be is refused, and changes nothing" \
	"taken 65536 refused 65536 refused 65536 refused 65536" "$(xargs </tmp/limits)"
echo 'create big snapshot 200' | wfctl run >/dev/null
same "a depot is traced as it comes and goes" "1 1 3" \
	"$(traced wf_depot_made) $(traced wf_depot_freed) $(total depots)"
wfctl bench percpu_counter_add percpu_counter_half --rounds 2 >/dev/null
same "a change of form is counted and traced" "1 $(total to_percpu) $(total to_word)" \
	"$(($(total to_percpu) > 0)) $(traced wf_counter_to_percpu) $(traced wf_counter_to_word)"
same "wfctl has the totals of debugfs" "$(grep -v '^slots ' $DEBUGFS/totals)" \
	"$(wfctl list --json | tr -d '"{}' | sed 's/^totals:slots:[0-9]*,//' | tr ,: '\n ')"
others 0
echo 0 >$TRACING/events/waitfree/enable
rmmod waitfree
