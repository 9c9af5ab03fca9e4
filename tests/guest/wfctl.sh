# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In the debug guest: wfctl as a user meets it.
. ./lib.sh

# reads NAME TEXT: a script, given to printf, that adds 2 to a counter and reads it.
reads() {
	# shellcheck disable=SC2059 # the text has escapes
	same "run reads $1" "read c: ok 2" "$(printf "$2" | wfctl run 2>&1 | tail -n 1)"
}

# refuses LINE CAUSE: LINE is the fourth, and the fifth must not run.
refuses() {
	same "run refuses: $1" "wfctl: line 4: $2
status 2" "$(printf 'create a farray sum 2\r\n\ncreate v llsc_wide 2\n%b\nread a\n' "$1" |
		outcome wfctl run | tail -n 2)"
}

same "no device" "wfctl: /dev/waitfree: No such file or directory; is waitfree.ko loaded?
status 2" "$(outcome wfctl run tour.wf)"
same "--help needs no device" "status 0" "$(outcome wfctl --help | tail -n 1)"
insmod waitfree.ko

# This is the first load since the boot, so no stale pointer from another can hide a report.
hold names.wf
silent "kmemleak can reach all that the module and its objects hold" leaks
let_go

tour "every operation"
same "either case" "$(awk '{ print toupper($0) }' tour.out)" \
	"$(awk '{ print toupper($0) }' tour.wf | wfctl run - | awk '{ print toupper($0) }')"
reads CRLF 'create c counter\r\nadd c 2\r\nread c\r\n'
reads CR 'create c counter\radd c 2\rread c\r'
reads "a byte-order mark" '\357\273\277create c counter\nadd c 2\nread c\n'
reads "blanks and comments" '\n# caf\303\251\n\tcreate  c counter # one\n \nadd C 0x2#two\nread c'
reads UTF-16 "\\377\\376$(echo 'create c counter;add c 2;read c' | sed 's/./&\\000/g; s/;/\\n/g')"
same "run --json" '{"line":2,"op":"scan","object":"s","status":"ok","values":[0,0]}' \
	"$(printf 'create s snapshot 2\nscan s\n' | wfctl run --json | tail -n 1)"

refuses 'frob a' "'frob' is not an operation; see wfctl --help"
refuses '\033[2J a' "'\\x1b[2J' is not an operation; see wfctl --help"
refuses 'read b' "no object is called 'b'"
refuses 'insert a 0 0' "a is of type farray, which has no 'insert'"
refuses 'write a 2 0' "the index, 2, is past a's last, 1"
refuses 'write a -1 0' "the index, '-1', cannot be negative"
refuses 'write a 0' "the value is missing"
refuses 'write a 0 1 2' "'2' is one word too many"
refuses 'write a 0 1.5' "the value, '1.5', is not a whole number"
refuses 'write a 0 9223372036854775808' "the value, '9223372036854775808', is out of range"
refuses 'sc v 0 1' "a word of the value is missing"
refuses 'sc v 0 1 2' "link 0 has not been set by ll"
refuses 'create A counter' "there is already an object called 'A'"
refuses 'create "b" counter' "the name '\"b\"' is not up to 32 of A-Z a-z 0-9 _ . -"
refuses 'create b pq 0' "the size must be at least 1"
refuses 'create b pq 4000000000' "cannot create b: the size, 4000000000, is past the most, 1048576"
refuses 'create b multi 1 1025' "cannot create b: the limit on callers, 1025, is past the most, 1024"
refuses 'create b multi 2000000 1025' \
	"cannot create b: the size, 2000000, is past the most, 1048576, even if the number after it is 1"
refuses 'create b heap wait_free 1 2000' \
	"cannot create b: the limit on callers, 2000, is past the most, 1024"
refuses 'create b immediate 1 2000000' \
	"cannot create b: the capacity, 2000000, is past the most, 1048576"
same "run names the memory cap" \
	"wfctl: line 1: cannot create b: its N bytes and the 0 in use are past 268435456, the module parameter file_bytes_max" \
	"$(echo create b heap skew 16777216 | wfctl run 2>&1 | sed 's/its [0-9]*/its N/')"
refuses 'create b spinlock fair' "the kind, 'fair', is not one of: default queue_cc queue_dsm tree t0 t anderson graunke_thakkar fcfs priority adaptive"
refuses 'create b spinlock t increment' \
	"cannot create b: that kind of lock takes store, bounded or cycle, of rank 3 or more"
refuses 'create b spinlock tree store 0' "the rank must be at least 1"
same "run refuses a priority that means nothing" "wfctl: line 2: l is not a priority lock" \
	"$(printf 'create l spinlock fcfs\nlock l 1 plain 1\n' | wfctl run 2>&1 | tail -n 1)"
same "run refuses a priority past 255" "wfctl: line 2: the priority, 256, is above 255" \
	"$(printf 'create l spinlock priority\nlock l 1 bh 256\n' | wfctl run 2>&1 | tail -n 1)"
refuses 'create b heap array 512' "cannot create b: the size, 512, is past the most, 511"
refuses 'create b heap skew 4 2' "'2' is one word too many"
refuses 'create b formula x +' "term 2 takes 2 values, and follows 1"
refuses 'create b formula x x' "the formula must be one expression in postfix, like: x x +"
refuses 'read\0 a' "a NUL byte; save the file as UTF-8"
same "run refuses an endless line" "wfctl: line 1: longer than the limit of 262144 bytes
status 2" "$(tr '\0' x </dev/zero | outcome wfctl run)"
same "run refuses a missing file" "wfctl: 'none': No such file or directory
status 2" "$(outcome wfctl run none)"
same "stress refuses a bad option" "wfctl: --threads takes a number from 1 to 16, not '0'
status 2" "$(outcome wfctl stress --threads 0)"
same "stress refuses an unknown object" "wfctl: 'heap' is not an object; see wfctl --help
status 2" "$(outcome wfctl stress heap)"
same "bench refuses an unknown case" "wfctl: 'heap' is not a case; see wfctl --help
status 2" "$(outcome wfctl bench heap)"
same "bench refuses more threads than CPUs" "wfctl: --threads takes a number from 1 to $(nproc), not '99'
status 2" "$(outcome wfctl bench --threads 99)"
# Fair locks crawl when virtual CPUs outnumber the host's cores, so they have only two.
same "bench runs each case" "$(wfctl --help | sed '1,/^CASE is/d' | xargs -n 1)" \
	"$(wfctl bench --threads 2 --rounds 1 | awk '/^[a-z]/ && $4 + 0 && $5 + 0 { print $1 }')"
same "bench takes every CPU, or as many as a case is for" "snapshot_write_rcu $(nproc)
percpu_counter_scan $(nproc)
multi_cas3 1" "$(wfctl bench snapshot_write_rcu percpu_counter_scan multi_cas3 --rounds 1 |
	awk '/^[a-z]/ && $2 + 0 { print $1, $2 }')"
same "a counter that bench holds per-CPU stays so" "status 0" \
	"$(outcome wfctl bench percpu_counter_scan --threads 1 --rounds 3 | tail -n 1)"
same "a sweep stops at the threads that a case is for" "percpu_counter_cold 1
status 0" "$(outcome wfctl bench percpu_counter_cold --sweep --rounds 1 |
	awk '/^(percpu|status)/ { print $1, $2 }')"
same "bench --json" \
	'{"case":"pq_mix","threads":1,"peer":"locked_heap","ours_ns":N,"peer_ns":N,"ratio":N,"ours_slowest":N,"peer_slowest":N}' \
	"$(wfctl bench pq_mix --json --threads 1 --rounds 1 | sed -E '1d; s/[0-9]+\.[0-9]+/N/g')"
same "bench --output needs --sweep" "wfctl: --output goes with --sweep
status 2" "$(outcome wfctl bench --output /tmp/sweep)"
same "only bench sweeps" "wfctl: only bench takes --sweep and --output
status 2" "$(outcome wfctl stress --sweep)"
same "bench reports a table that it cannot write" "wfctl: cannot write '/dev/full'
status 2" "$(outcome wfctl bench percpu_add --sweep --threads 1 --rounds 1 --output /dev/full | tail -n 2)"
wfctl bench --sweep --threads 2 --rounds 1 --output /tmp/sweep >/dev/null 2>/tmp/warning
same "bench --sweep has each case in each number of threads" \
	"$(wfctl --help | sed '1,/^A SWEEP case/d; /^$/,$d' | xargs -n 1 | sed 's/.*/& 1\n& 2/')" \
	"$(awk '!/^#/ && NF == 12 && $2 + 0 && $3 > 0 && $4 > 0 && $7 >= $11 { print $1, $2 }' /tmp/sweep)"
same "it records the kernel, the CPUs and the module" 3 "$(grep -cE \
	"^# (Measured on .*, Linux $(uname -r | sed 's/+/./g') |CPUs: $(nproc) of |waitfree [0-9])" /tmp/sweep)"
same "bench describes the machine as a sweep does" "$(grep '^#' /tmp/sweep)" \
	"$(wfctl bench llsc_read --threads 1 --rounds 1 | grep '^#')"
same "it warns of a guest" 1 "$(grep -cE 'is (emulated|a virtual machine)' /tmp/warning)"

stress --rounds 3
same "stress --json, and one thread does not pass" \
	'{"object":"pq","result":"no calls overlapped","seed":7,"threads":1,"rounds":2,"calls":2000,"overlapping":0,"undecided_rounds":0}
status 1' "$(outcome wfctl stress pq --json --seed 7 --threads 1 --rounds 2)"
outcome wfctl stress --broken --seed "$SEED" --rounds 20 >/tmp/broken
same "stress catches every broken object" "$(grep -cE ' (linearizable|as specified)$' /tmp/stress) status 1" \
	"$(grep -c ' fault$' /tmp/broken) $(tail -n 1 /tmp/broken)"

unload_without_leaks
