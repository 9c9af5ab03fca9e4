# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For the scripts that run the stages whose names contain FILTER, and end with
# "N passed, N failed".
#
# A stage prints "ok NAME" or "not ok NAME" for each test.  One that fails in any
# other way, or prints no result, counts as one more failed test.

# shellcheck source=scripts/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

FILTER=${FILTER:-}
SEED=${SEED:-$((SRANDOM % 1000000000 + 1))}
SCRIPTS=$ROOT/scripts
passed=0
failed=0
suites=()
groups=(build)
declare -A in_background=()

[[ $FILTER =~ ^[a-z0-9_.*-]*$ ]] || die "FILTER is part of a suite's name, and may have * in it"
setting SEED 1 1000000000
# The tests need four CPUs, and the debug kernel has room for 64.
setting GUEST_CPUS 4 64
plain_checkout
export SEED
say "seed $SEED; SEED=$SEED repeats it"

wanted() {
	suites+=("$1")
	# shellcheck disable=SC2053 # the filter is a pattern
	[[ $1 == *$FILTER* ]]
}

# needs GROUPS SUITE...: if one of the suites is wanted, add those of deps.sh to "groups".
needs() {
	local suite

	for suite in "${@:2}"; do
		# shellcheck disable=SC2053,SC2206 # a pattern, and a list
		[[ $suite != *$FILTER* ]] || groups+=($1)
	done
}

# stage NAME COMMAND...
stage() {
	local name=$1 log=$BUILD/log/$1.results status good bad

	shift
	say "$name"
	mkdir -p "$BUILD/log"
	# Not in a condition, where the shell would ignore errors inside the command.
	set +e
	(set -e; "$@") | tee "$log" | grep -a --line-buffered -v '^ok '
	status=${PIPESTATUS[0]}
	set -e
	good=$(grep -ac '^ok ' "$log" || true)
	# Also after output that did not end its line.
	bad=$(grep -ac 'not ok ' "$log" || true)
	if [ "$bad" = 0 ] && { [ "$status" != 0 ] || [ "$good" = 0 ]; }; then
		echo "not ok $name"
		bad=1
	fi
	echo "   $good ok, $bad not ok"
	passed=$((passed + good))
	failed=$((failed + bad))
}

# idle_stage NAME PROGRAM ARGUMENT...: a stage that has only the time that the others
# leave over, as a guest often keeps one core busy.  It is reported last.
idle_stage() {
	mkdir -p "$BUILD/log"
	# The shell would have it ignore Ctrl-C.
	env --default-signal=INT chrt --idle 0 "${@:2}" &>"$BUILD/log/$1.output" &
	in_background[$1]=$!
}

# replay NAME STATUS
replay() {
	cat "$BUILD/log/$1.output"
	return "$2"
}

# result NAME COMMAND...: one test, which passes if the command does.
result() {
	if "${@:2}"; then echo "ok $1"; else echo "not ok $1"; fi
}

# guest NAME KERNEL JOB FILE...: the job gets the seed in its environment.
guest() {
	GUEST_SECONDS=${GUEST_SECONDS:-900} GUEST_APPEND="SEED=$SEED ${GUEST_APPEND:-}" \
		"$SCRIPTS/guest.sh" "$@"
}

# kunit KERNEL[-VARIANT] SUITE...: boot that build, and require a result from each suite.
kunit() {
	local name=$1 linux suite status=0
	local ktap=$BUILD/log/$1.ktap parsed=$BUILD/log/$1.parsed

	shift
	linux=$("$SCRIPTS/kernel.sh" source)
	guest "$name" "${name%%-*}" "$ROOT/tests/guest/kunit.sh" \
		"$BUILD/$name"/{waitfree,kunit/waitfree_kunit}.ko || status=1
	# The kernel prints an empty report as it boots, at which the parser would stop.
	tr -d '\r' <"$BUILD/log/$name.console" | sed -n '/guest: loading the tests/,$p' >"$ktap"
	PYTHONDONTWRITEBYTECODE=1 python3 "$linux/tools/testing/kunit/kunit.py" parse "$ktap" \
		>"$parsed" || status=1
	[ $status = 0 ] || cat "$parsed"

	# A skipped test has not passed.
	sed -nE 's/^[^ ]+ \[PASSED\] /ok /p; s/^[^ ]+ \[(FAILED|SKIPPED|CRASHED)\] /not ok /p' "$parsed"
	for suite in "$@"; do
		grep -qE "= \[PASSED\] ${suite}[ _]" "$parsed" || echo "not ok $suite"
	done
	return $status
}

# The suites that need no build of their own.
kunit_names() {
	basename -s _test.c "$ROOT"/kunit/*_test.c | sed '/^wrap$/d; s/^/waitfree_/'
}

# device JOB KERNEL: a job in tests/guest, with the modules and the programs beside it,
# and any GUEST_FILES.
device() (
	local programs=(wfctl ioctl_test fuzz_ioctl)

	shopt -s nullglob
	"$SCRIPTS/modules.sh" "$2"
	tools "${programs[@]}"
	guest "${GUEST_NAME:-$1}" "$2" "$ROOT"/tests/{guest/"$1".sh,lib.sh,guest/*.wf,guest/tour.out} \
		${GUEST_FILES:+"$GUEST_FILES"} \
		"$BUILD/$2"/{.,samples,kunit}/*.ko "${programs[@]/#/$(tools_dir)/}"
)

# fails COMMAND...: it runs, and says no.  One that is missing, or is killed, has not.
fails() {
	local status=0

	"$@" &>/dev/null || status=$?
	((status > 0 && status < 126))
}

# fuzz_parser LINES
fuzz_parser() {
	local fuzz=("$BUILD/tools/fuzz_script" "$SEED" "$1" "$ROOT/tests/guest/tour.wf")

	tools fuzz_script
	result "mangled scripts do no harm" "${fuzz[@]}"
	result "the sanitizers catch an overrun" fails "${fuzz[@]}" overrun
	result "a control character in the output is caught" fails "${fuzz[@]}" escape
}

finish() {
	local name status

	for name in "${!in_background[@]}"; do
		status=0
		wait "${in_background[$name]}" || status=$?
		stage "$name" replay "$name" $status
	done
	[ $((passed + failed)) != 0 ] || die "FILTER=$FILTER matches none of: ${suites[*]}"
	echo "$passed passed, $failed failed"
	[ "$failed" = 0 ]
}
