#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Time the sources of src/ beside their peers, on a model of a large machine.
# With --test, hold the cases to their goals, and print one result a line.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

MODEL=$BUILD/manycore/manycore

build() {
	local source

	source=$("$ROOT/scripts/kernel.sh" source)
	logged "$BUILD/log/manycore.log" make -C "$ROOT/tools/manycore" -j"$JOBS" LINUX="$source"
}

# sweep NAME NODES: write build/NAME.tsv, and draw it.
sweep() {
	"$MODEL" "${options[@]}" --nodes "$2" --table "$BUILD/$1.tsv" -- "${cpus[@]}"
	gnuplot -c "$ROOT/tools/manycore/plot.gp" "$BUILD/$1.tsv" "$BUILD/$1.svg"
	say "wrote $BUILD/$1.tsv and $BUILD/$1.svg"
}

# make bench sizes its objects for 256 CPUs, so the model does too.
compare() {
	local modelled=$BUILD/manycore-two.tsv

	FILTER=scaling "$ROOT/scripts/bench.sh" >/dev/null
	"$MODEL" --near 22 "${options[@]}" --possible 256 --table "$modelled" 2 >/dev/null
	head -n 1 "$modelled"
	awk -F '\t' -v format='%-21s %9s %9s %9s %9s %9s %9s\n' '
		BEGIN {
			printf format, "", "ours ns", "", "peer ns", "", "ratio", ""
			printf format, "case", "measured", "modelled", "measured", "modelled",
				"measured", "modelled"
		}
		NR == FNR { ours[$1] = $3; peer[$1] = $4; ratio[$1] = $5; next }
		$2 == 2 && $1 in ours {
			printf format, $1, int(ours[$1]), int($3), int(peer[$1]), int($4),
				sprintf("%.2f", ratio[$1]), sprintf("%.2f", $5)
		}' "$BUILD/bench-scaling.tsv" "$modelled"
}

plain_checkout
if [ "${1:-}" = --test ]; then
	"$ROOT/scripts/deps.sh" build source
	build
	exec "$MODEL" --test 16 64 256
fi

setting NODES 1 256
setting BUSIEST 1 1000
options=(--filter "${FILTER:-}" ${NEAR_NS:+--near "$NEAR_NS"} ${FAR_NS:+--far "$FAR_NS"}
	${WORK_NS:+--work "$WORK_NS"})
if [ -n "${COMPARE:-}" ]; then
	((JOBS > 1)) || die "COMPARE needs two CPUs"
	"$ROOT/scripts/deps.sh" build source bench plot
	build
	compare
elif [ -n "${BUSIEST:-}" ]; then
	read -ra cpus <<<"${CPUS:-64}"
	"$ROOT/scripts/deps.sh" build source
	build
	"$MODEL" "${options[@]}" --nodes "${NODES:-1}" --busiest "$BUSIEST" -- "${cpus[@]}"
else
	read -ra cpus <<<"${CPUS:-2 4 8 16 32 64 128 256}"
	"$ROOT/scripts/deps.sh" build source plot
	build
	if [ "${NODES:-1}" = 1 ]; then
		sweep manycore-flat 1
		sed 1d "$BUILD/manycore-flat.tsv" | cut -f 1-6 >"$BUILD/manycore.tsv"
	fi
	[ "${NODES:-}" = 1 ] || sweep manycore-numa "${NODES:-4}"
fi
