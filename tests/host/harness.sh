#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On the host: controls for the harness, which must not take any of them for a pass.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

# summary COMMAND...: the last line of a run whose only stage is that.
summary() {
	FILTER='' bash -c '. "$0"; stage control "$@"; finish' "$ROOT/scripts/harness.sh" "$@" \
		2>/dev/null | tail -n 1
}

# in_guest JOB: likewise, for the job with this text.
in_guest() {
	mkdir -p "$BUILD"
	echo "$1" >"$BUILD/control.sh"
	summary guest control 6.12 "$BUILD/control.sh" "$ROOT/tests/lib.sh"
}

# judged LINE...: what is made of a guest's output.
judged() {
	printf '%s\r\n' "$@" | outcome "$ROOT/scripts/transcript.sh" | tail -n 2 | paste -sd ' '
}

same "a whole transcript passes" "ok b status 0" \
	"$(judged 'ok a' 'ok b' 'guest: status 0 after 2 lines')"
same "a lost line is caught" "error: the guest sent 2 lines, and 1 arrived status 1" \
	"$(judged 'ok a' 'guest: status 0 after 2 lines')"
same "a lost marker is caught" "error: the guest's output has no end marker status 1" \
	"$(judged 'ok a')"
same "a job's status is caught" "error: the guest's job ended with status 3 status 1" \
	"$(judged 'ok a' 'guest: status 3 after 1 lines')"

same "a stage with no result fails" "0 passed, 1 failed" "$(summary true)"
same "a stage that dies fails" "1 passed, 1 failed" "$(summary sh -c 'echo ok a; exit 1')"
same "a failure in mid-line counts" "1 passed, 1 failed" "$(summary printf 'ok a\n50%%not ok b\n')"
same "a control that is not there has not failed as it should" "0 passed, 1 failed" \
	"$(summary result control fails /no/program)"

# verdict CHECK ARGUMENT...
verdict() {
	"$1" control "${@:2}" 2>&1 | sed -n '1s/ \(control\|passages\).*//p'
}

stops_half_way() {
	false | cat
	true
}

same "two commands that both print nothing do not agree" "not ok not ok" \
	"$(verdict same "" "") $(verdict same " " " ")"
same "silence passes" "ok ok" "$(verdict silent true) $(verdict unmatched -x absent "$0")"
same "but not that of a command that fails" "not ok" "$(verdict silent false)"
same "nor of one that fails in a pipe, half way" "not ok" "$(verdict silent stops_half_way)"
same "a file that is not there has not been searched" "not ok" "$(verdict unmatched -s a /no/file)"

# The port's buffer is full as the job ends, and its interrupts go to another CPU.
same "a failure on a guest's last line counts" "2000 passed, 1 failed" \
	"$(in_guest "taskset -p 8 \$\$; seq 2000 | sed 's/^/ok /'; echo not ok at last")"
same "a guest that has no kmemleak, or no wfctl, passes no check that needs one" \
	"0 passed, 4 failed" "$(in_guest '. ./lib.sh; silent leaks leaks; tour tour; passages priolock')"
same "a guest that powers off early fails" "1 failed" \
	"$(in_guest 'echo ok a; echo "<2>guest: job ended with 0" >/dev/kmsg; reboot -f' | cut -d' ' -f3-)"
