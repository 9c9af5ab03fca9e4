#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Run the suites whose names contain FILTER, and end with "N passed, N failed".
#
# A stage prints "ok NAME" or "not ok NAME" for each test.  One that fails in any
# other way, or prints no result, counts as one more failed test.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

FILTER=${FILTER:-}
SEED=${SEED:-$((SRANDOM % 1000000000 + 1))}
SCRIPTS=$ROOT/scripts
passed=0
failed=0
suites=()

[[ $FILTER =~ ^[a-z0-9_.*-]*$ ]] || die "FILTER is part of a suite's name, and may have * in it"
[[ $SEED =~ ^[1-9][0-9]{0,8}$|^1000000000$ ]] || die "SEED is a number from 1 to 1000000000"
export SEED

wanted() {
	suites+=("$1")
	# shellcheck disable=SC2053 # the filter is a pattern
	[[ $1 == *$FILTER* ]]
}

# stage NAME COMMAND...
stage() {
	local name=$1 log=$BUILD/log/$1.results status good bad

	shift
	say "$name"
	mkdir -p "$BUILD/log"
	# Not in a condition, where the shell would ignore errors inside the command.
	set +e
	(set -e; "$@") | tee "$log" | grep --line-buffered -v '^ok '
	status=${PIPESTATUS[0]}
	set -e
	good=$(grep -c '^ok ' "$log" || true)
	bad=$(grep -c '^not ok ' "$log" || true)
	if [ "$bad" = 0 ] && { [ "$status" != 0 ] || [ "$good" = 0 ]; }; then
		echo "not ok $name"
		bad=1
	fi
	echo "   $good ok, $bad not ok"
	passed=$((passed + good))
	failed=$((failed + bad))
}

# result NAME COMMAND...: one test, which passes if the command does.
result() {
	if "${@:2}"; then echo "ok $1"; else echo "not ok $1"; fi
}

# guest NAME KERNEL JOB FILE...: the job gets the seed in its environment.
guest() {
	GUEST_APPEND="SEED=$SEED ${GUEST_APPEND:-}" "$SCRIPTS/guest.sh" "$@"
}

lint() {
	local linter

	for linter in checkpatch sparse stack kernel-doc manual shellcheck flake8 mypy; do
		result "$linter" "$SCRIPTS/lint.sh" "$linter"
	done
}

# kunit BUILD_NAME SUITE...: boot that build, and require a result from each suite.
kunit() {
	local name=$1 linux suite status=0
	local ktap=$BUILD/log/$1.ktap parsed=$BUILD/log/$1.parsed

	shift
	linux=$("$SCRIPTS/kernel.sh" source)
	guest "$name" debug "$ROOT/tests/kunit.sh" "$BUILD/$name"/{waitfree,kunit/waitfree_kunit}.ko ||
		status=1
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

kunit_suites() {
	"$SCRIPTS/modules.sh" debug
	GUEST_APPEND="kunit.filter_glob=*$FILTER* ${GUEST_APPEND:-}" kunit debug "$@"
}

# All but the concurrent tests, which tags this narrow are allowed to fail.
tiny_tags() {
	"$SCRIPTS/modules.sh" debug tiny CONFIG_WAITFREE_TAG_BITS=4 CONFIG_WAITFREE_DEVICE=n
	GUEST_APPEND="kunit.filter=speed>slow" kunit debug-tiny waitfree_wrap
}

inversion() {
	"$SCRIPTS/modules.sh" debug
	GUEST_MAY_WARN=1 guest inversion debug "$ROOT/tests/inversion.sh" "$ROOT/tests/lib.sh" \
		"$BUILD"/debug/{waitfree,kunit/inversion}.ko
}

# device NAME KERNEL: a job in tests/, with the module and the programs beside it.
device() {
	"$SCRIPTS/modules.sh" "$2"
	tools wfctl ioctl_test
	guest "$1" "$2" "$ROOT/tests/$1.sh" "$BUILD/$2/waitfree.ko" "$ROOT/tests/lib.sh" \
		"$BUILD/$2/samples/"*.ko "$ROOT/tests/tour."* "$BUILD"/tools/{wfctl,ioctl_test}
}

many_cpus() {
	GUEST_APPEND=possible_cpus=255 device many_cpus 6.1
}

demo() {
	KERNEL=6.12 result demo "$SCRIPTS/demo.sh"
}

say "seed $SEED; to repeat: make test SEED=$SEED"
! wanted lint || stage lint lint
! wanted check || stage check env FILTER= SEED=1 "$SCRIPTS/check.sh"
! wanted promela || stage promela "$SCRIPTS/spin.sh"

chosen=()
for file in "$ROOT"/kunit/*_test.c; do
	suite=waitfree_$(basename "$file" _test.c)
	[ "$suite" = waitfree_wrap ] || ! wanted "$suite" || chosen+=("$suite")
done
[ ${#chosen[@]} = 0 ] || stage kunit kunit_suites "${chosen[@]}"
! wanted waitfree_wrap || stage wrap tiny_tags
! wanted torture_inversion || stage inversion inversion
! wanted ioctl || stage ioctl device ioctl debug
! wanted wfctl || stage wfctl device wfctl debug
! wanted samples || stage samples device samples debug
! wanted many_cpus || stage many_cpus many_cpus
! wanted demo || stage demo demo

[ $((passed + failed)) != 0 ] || die "FILTER=$FILTER matches none of: ${suites[*]}"
echo "$passed passed, $failed failed"
[ "$failed" = 0 ]
