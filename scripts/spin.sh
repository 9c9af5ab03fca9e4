#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Search the models in tests/spin exhaustively, and print one result a line.
#
# DEEP=1 adds larger configurations.  Each search leaves its counts of states, and
# any counterexample, in build/spin/NAME.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

"$ROOT/scripts/deps.sh" build spin
optimise=-O0	# most searches take less time than the compiler
status=0
model=multi
# Look for endless runs too.
compile=(-DNP -DNOFAIR -DNOREDUCE)
run=(-l)

# search NAME MACRO...: look for an error, into NAME/pan.log.
search() (
	local dir=$BUILD/spin/$1

	shift
	rm -rf "$dir"
	mkdir -p "$dir"
	cd "$dir" || exit
	logged "$dir/spin.log" spin "${@/#/-D}" -a "$ROOT/tests/spin/$model.pml"
	logged "$dir/gcc.log" gcc "$optimise" -w "${compile[@]}" -DCOLLAPSE \
		-DMEMLIM="${memory:-1800}" -o pan pan.c
	logged "$dir/pan.log" ./pan "${run[@]}" -m5000 -w22
)

# report NAME COMMAND...: the result is whether COMMAND likes the log of NAME.
report() {
	local name=$1

	shift
	if "$@" "$BUILD/spin/$name/pan.log"; then
		echo "ok $name"
	else
		echo "not ok $name"
		status=1
	fi
}

# No error, nothing cut short, and the assertions at the end of init were reached.
is_clean() {
	grep -q 'errors: 0$' "$1" &&
		! grep -qE 'not completed|too small|MEMLIM' "$1" &&
		grep -A1 'unreached in init' "$1" | grep -q '(0 of'
}

# holds NAME MACRO...
holds() {
	search "$@"
	report "$1" is_clean
}

# breaks NAME ERROR MACRO...
breaks() {
	search "$1" "${@:3}"
	report "$1" grep -q "^pan:1: $2"
}

holds same-words P0=3 P1=3 SHORT=1
holds same-words-twice P0=3 P1=3 ROUNDS=2
holds same-high P0=5 P1=6
holds same-low P0=3 P1=5
holds chain P0=3 P1=6 SHORT=1
holds chain-flipped P0=3 P1=6 FLIP=1
holds one-word-and-two P0=3 P1=2 SHORT=1
holds three-words P0=7 P1=7 K=3
holds three-words-shifted P0=7 P1=14 K=3
holds chain-of-three P0=3 P1=6 P2=12

breaks broken-late-mark 'assertion violated' P0=5 P1=6 BROKEN_LATE_MARK
breaks broken-seal-under-lock 'assertion violated' P0=3 P1=6 BROKEN_SEAL_UNDER_LOCK
breaks broken-stale-record 'assertion violated' P0=3 P1=6 BROKEN_STALE_RECORD
breaks broken-no-string 'assertion violated' P0=3 P1=6 P2=12 BROKEN_NO_STRING
breaks broken-stale-ancestor 'assertion violated' P0=3 P1=6 P2=12 BROKEN_STALE_ANCESTOR
breaks broken-early-ancestor 'assertion violated' P0=3 P1=6 P2=12 BROKEN_EARLY_ANCESTOR
breaks broken-no-help 'non-progress cycle' P0=3 P1=3 BROKEN_NO_HELP
breaks broken-no-abort 'assertion violated' P0=3 P1=3 SHORT=1 BROKEN_NO_ABORT
model=percpu_limit holds percpu-limit-lock-free NESTED=0
model=percpu_limit holds percpu-limit-lock-free-nested CALLS=0
model=ladder breaks broken-top-first 'assertion violated' G0=0 G1=1 BROKEN_TOP_FIRST

if [ -n "${DEEP:-}" ]; then
	optimise=-O2
	holds chain-of-three-flipped P0=3 P1=6 P2=12 FLIP=1
	holds same-high-of-three P0=9 P1=10 P2=12
	holds cycle-of-three P0=3 P1=6 P2=5
	model=percpu_limit holds percpu-limit-lock-free-forms NESTED=0 ATTACHES=1
	model=ladder holds ladder-two-groups G0=0 G1=1
	model=ladder holds ladder-one-group G0=0 G1=0
fi

# The loops of the rest are bounded by counts or assertions, and a call that blocks is an error.
compile=(-DSAFETY)
run=()
optimise=-O0
assertion='assertion violated'
one_reader=(SUMS1=0 SUMS0=2)
local_only=(ATTACHED=1 DRAINS=0)
new_slot=(COMPARE SETTLES=0 DRAINS=0)
two_slots=(ATTACHES=2 SLOTS=2 SUMS1=0)

model=percpu_counter
holds percpu-attach DRAINS=0
holds percpu-drain ADDS1=0
holds percpu-reuse ATTACHES=2 "${one_reader[@]}"
holds percpu-nested NESTED DRAINS=0 "${one_reader[@]}"
holds percpu-rivals RIVALS=1 "${two_slots[@]}"
holds percpu-restarts RESTARTS=4 ADDS1=0 "${two_slots[@]}"
holds percpu-compare COMPARE SUMS0=0
holds percpu-compare-new-slot "${new_slot[@]}"
breaks percpu-leaves-open "$assertion" BROKEN=LEAVES_OPEN "${new_slot[@]}"
breaks percpu-early-reach "$assertion" BROKEN=EARLY_REACH "${new_slot[@]}"
breaks percpu-fewer-restarts "$assertion" RESTARTS=3 ADDS1=0 "${two_slots[@]}"
breaks percpu-no-aside "$assertion" BROKEN=NO_ASIDE ADDS1=2 SUMS1=0 "${local_only[@]}"
breaks percpu-one-look "$assertion" BROKEN=ONE_LOOK SUMS1=0
breaks percpu-stale-state "$assertion" BROKEN=STALE_STATE SUMS1=0
breaks percpu-drained-aside "$assertion" BROKEN=DRAINED_ASIDE ATTACHED=1
breaks percpu-own-scan "$assertion" BROKEN=OWN_SCAN "${local_only[@]}"
breaks percpu-plain-aside "$assertion" BROKEN=PLAIN_ASIDE NESTED DRAINS=0 "${one_reader[@]}"
breaks percpu-late-bound "$assertion" BROKEN=LATE_BOUND COMPARE "${local_only[@]}"
breaks percpu-plain-attach 'invalid end state' BROKEN=PLAIN_ATTACH RIVALS=1 "${two_slots[@]}"

# variants MODEL BROKEN...: it holds, and each broken variant fails an assertion.
variants() {
	local model=$1 broken

	holds "${1//_/-}"
	for broken in "${@:2}"; do
		breaks "${1//_/-}-${broken,,}" "$assertion" "BROKEN=$broken"
	done
}

variants percpu_result ONE_PLACE KEY_FIRST NO_SLOT_IN_KEY SUM_FIRST
variants percpu_promise ONE_LOOK NO_GATE NOT_BUSY EARLY_LOOK ONLY_MADE KEPT
variants percpu_hold NO_HOLD LATE_HOLD EARLY_RELEASE INNER_RELEASE PLAIN_STORE NO_CANCEL
variants grace NO_PIN LATE_PIN ONLY_WATCHING ALWAYS_RINGS
variants percpu_pool NO_GRACE LATE_CLEAR PLAIN_TAKE
variants depot NO_GRACE EARLY_LINK ONE_LIST STILL_LISTED NO_WAKE
variants pair ONE_LOOK TWO_LOOKS LAST_VALUE
variants tournament PASS_OPEN KEEP_SEAL PASS_WINNER UNSETTLED ONE_STORE
variants climb UNSETTLED NO_STORE ONE_REFRESH EARLY_MARK
model=multi_word
holds multi-word-retries P0=32 P1=42
holds multi-word-first-tries P0=11 P1=24
breaks multi-word-no-lease "$assertion" BROKEN=NO_LEASE
breaks multi-word-no-decision "$assertion" BROKEN=NO_DECISION
breaks multi-word-no-second-look "$assertion" BROKEN=NO_SECOND_LOOK
breaks multi-word-later-try "$assertion" BROKEN=LATER_TRY
breaks multi-word-stale-posting "$assertion" BROKEN=STALE_POSTING
breaks multi-word-own-count "$assertion" BROKEN=OWN_COUNT
model=percpu_tso
holds percpu-tso CPUS=3
holds percpu-tso-drain DRAINS=1
breaks percpu-tso-no-barrier "$assertion" CPUS=3 BROKEN=1
optimise=-O1
model=slim
holds slim-first-store P0=1 P1=23 P2=2
holds slim-orders P0=3 P1=2 P2=2 STORED=1
holds slim-full-bundle P0=2 P1=2 P2=2 STORED=1 BUNDLE=1
holds slim-overwritten P0=3 P1=33 P2=1
holds slim-overtaken P0=1 P1=3333333 P2=0
breaks slim-one-copy "$assertion" BROKEN=ONE_COPY P0=1 P1=3333333 P2=0
breaks slim-late-stamp "$assertion" BROKEN=LATE_STAMP P0=1 P1=333 P2=0
breaks slim-unchecked "$assertion" BROKEN=UNCHECKED P0=1 P1=33333 P2=2
breaks slim-early-request "$assertion" BROKEN=EARLY_REQUEST P0=24 P1=2 P2=4 STORED=1
breaks slim-no-delivery "$assertion" BROKEN=NO_DELIVERY P0=2 P1=222 P2=0 STORED=1
breaks slim-old-bundle "$assertion" BROKEN=OLD_BUNDLE P0=44 P1=44 P2=0 STORED=1
breaks slim-no-help "$assertion" BROKEN=NO_HELP P0=2 P1=2222222 P2=0 STORED=1
breaks slim-any-winner "$assertion" BROKEN=ANY_WINNER P0=3 P1=2 P2=0 STORED=1
breaks slim-still-loose "$assertion" BROKEN=STILL_LOOSE P0=1 P1=23 P2=2
variants snapshot_copy NO_LOCK EARLY_LINK EARLY_TAG EARLY_MARK UNCHECKED
model=snapshot_swap
holds snapshot-swaps P0=32 P1=11 P2=0
breaks snapshot-swap-one-pass "$assertion" BROKEN=ONE_PASS P0=2 P1=1 P2=0
breaks snapshot-swap-unchecked "$assertion" BROKEN=UNCHECKED
breaks snapshot-swap-no-delivery "$assertion" BROKEN=NO_DELIVERY
variants percpu_snapshot NO_UNDO NO_SECOND_LOOK NO_ASIDE NO_CLOSE EARLY_HEAD
model=percpu_snapshot
holds percpu-snapshot-rivals SCANS0=1 ADDS0=1 ADDS1=0
breaks percpu-snapshot-one-epoch "$assertion" BROKEN=ONE_EPOCH SCANS0=1 ADDS0=1 ADDS1=0
variants percpu_rows_tso NO_BARRIER
variants percpu_reset NO_GRACE NO_CLAIM NO_WAIT NO_LAST_LOOK ANY_GENERATION EARLY_HEAD
variants percpu_deep OWN_SUM NO_COUNT NO_LAST_LOOK
variants percpu_spill NO_TICKET NO_CHECK NO_SECOND_LOOK
model=counter_pair
holds counter-one-group P0=22 P1=2
holds counter-two-groups P0=2 P1=3 P2=111
holds counter-read P0=2 P1=11 READS=1
breaks counter-one-batch "$assertion" BROKEN=ONE_BATCH P0=22 P1=2
breaks counter-stale-batch "$assertion" BROKEN=STALE_BATCH P0=22 P1=2
breaks counter-early-ticket "$assertion" BROKEN=EARLY_TICKET P0=22 P1=2
breaks counter-one-refresh "$assertion" BROKEN=ONE_REFRESH P0=2 P1=3 P2=111
breaks counter-ignores-help "$assertion" BROKEN=IGNORES_HELP P0=2 P1=3 P2=111
breaks counter-mixed-read "$assertion" BROKEN=MIXED_READ P0=2 P1=11 READS=1
variants pin EARLY_LINK NO_HELP OWN_BUFFER NO_SECOND_LOOK KEPT ANY_OFFER ANY_REQUEST
variants combine NO_DELIVERY ANY_REQUEST LATE_STORE STALE_PIECE NO_TURNS PASSES_PRESENT
model=combine
breaks combine-stale-status "$assertion" BROKEN=STALE_STATUS P0=3 P1=1 P2=0
breaks combine-no-insisting "$assertion" BROKEN=NO_INSISTING P0=6 P1=1 P2=0
model=priolock
stuck='invalid end state'
holds priolock-order
holds priolock-timeouts EXPIRIES=3 PASSAGES=111
holds priolock-stopped FREEZE=1
breaks priolock-no-second-look "$stuck" BROKEN=NO_SECOND_LOOK
breaks priolock-no-call "$stuck" BROKEN=NO_CALL
breaks priolock-no-link-wait "$assertion" BROKEN=NO_LINK_WAIT
breaks priolock-no-claim "$assertion" BROKEN=NO_CLAIM EXPIRIES=1
breaks priolock-keeps-head "$assertion" BROKEN=KEEPS_HEAD FREEZE=1
breaks priolock-no-choice "$assertion" BROKEN=NO_CHOICE
breaks priolock-no-parity "$stuck" BROKEN=NO_PARITY
model=percpu_limit
from_word=(START=WORD ATTACHES=1)
holds percpu-limit-rivals NESTED=0
holds percpu-limit-interrupt CALLS=0
holds percpu-limit-attach NESTED=0 "${from_word[@]}"
breaks percpu-limit-no-cancel "$assertion" BROKEN=NO_CANCEL
breaks percpu-limit-late-bound "$assertion" BROKEN=LATE_BOUND
breaks percpu-limit-no-second-sum "$assertion" BROKEN=NO_SECOND_SUM
breaks percpu-limit-no-wait "$assertion" BROKEN=NO_WAIT "${from_word[@]}"
breaks percpu-limit-waits "$stuck" BROKEN=WAITS
model=peak
holds peak-resets P0=52 P1=51
holds peak-reads P0=42 P1=15
holds peak-too-deep P0=52 P1=451 DEEP_CALLER=1
for broken in NO_TICKET NO_ANSWERS LATE_ANSWER LEAVES_EARLY STAYS_EXCUSED IGNORES_FLAG; do
	name=${broken,,}
	breaks "peak-${name/_/-}" "$assertion" BROKEN=$broken P0=452 P1=151
done
model=fetch_max
holds fetch-max-and-changes P0=12 P1=331
for broken in NO_SEQUENCE NO_HELP NO_DELIVERY STALE_NOTE NO_TURNS; do
	name=${broken,,}
	breaks "fetch-max-${name/_/-}" "$assertion" BROKEN=$broken P0=1212 P1=332
done

if [ -n "${DEEP:-}" ]; then
	optimise=-O2
	memory=12000
	holds percpu-tso-drain-of-three CPUS=3 DRAINS=1
	model=multi_word holds multi-word-two-each
	model=multi_word holds multi-word-three P0=2 P1=3 P2=4
	model=climb holds climb-three-values TOP=3
	model=counter_pair holds counter-second-batch P0=22 P1=3 P2=11
	model=counter_pair holds counter-three-adders P0=2 P1=2 P2=3
	model=combine holds combine-starving P0=6 P1=1 P2=0
	model=peak holds peak-three-each P0=452 P1=151
	model=fetch_max holds fetch-max-turns P0=1212 P1=332
	model=fetch_max holds fetch-max-of-three P0=2 P1=1 P2=33
	model=priolock
	holds priolock-starving STARVING=1 PASSAGES=134
	breaks priolock-no-fair-turn "$assertion" BROKEN=NO_FAIR_TURN STARVING=1 PASSAGES=134
	holds priolock-more-timeouts EXPIRIES=3
	model=slim
	holds slim-long-starving P0=2 P1=2222222 P2=0 STORED=1
	holds slim-bundles-reused P0=44 P1=44 P2=0 STORED=1
	holds slim-reader-and-orders P0=2 P1=22 P2=1 STORED=1
	holds slim-reader-and-stores P0=1 P1=333 P2=2
	model=snapshot_swap holds snapshot-swaps-of-three
	model=percpu_snapshot holds percpu-snapshot-two-scans SCANS=2
	model=percpu_counter
	holds percpu-every-form
	holds percpu-two-adds ADDS0=2 "${one_reader[@]}"
	holds percpu-compare-and-sum COMPARE DRAINS=0
	breaks percpu-unsettled "$assertion" BROKEN=UNSETTLED COMPARE DRAINS=0
	model=percpu_limit
	holds percpu-limit-three
	holds percpu-limit-three-attach "${from_word[@]}"
	holds percpu-limit-second-slot ATTACHES=1
fi

[ $status = 0 ] || die "a search failed; its log is under $BUILD/spin"
say "every search passed"
