#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On the host: wfctl bench knows each case in the manual's tables of times.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

# The names in each column that is headed "Case".  The one beside CC and DSM is of make scale.
cases() {
	awk '
		/^$/ { column = 0 }
		column && !/^=/ {
			name = substr($0, column)
			sub(/[ ,].*/, "", name)
			gsub(/`/, "", name)
			if (name != "")
				print name
		}
		last ~ /^=+  =/ && /(^|  )Case  / && !/DSM/ { column = index($0, "Case  ") }
		{ last = $0 }'
}

# unknown HEADING: the cases of the page on standard input that wfctl does not list under that.
unknown() {
	local name known names

	known=$("$(tools_dir)/wfctl" --help | sed "1,/^$1/d; /^\$/,\$d" | xargs -n 1)
	mapfile -t names < <(cases)
	[ ${#names[@]} != 0 ] || echo "the page has no table of cases"
	for name in "${names[@]}"; do
		grep -qx "${name//\*/.*}" <<<"$known" || echo "$name"
	done
}

tools wfctl
cd "$ROOT/Documentation"
silent "wfctl bench has each case of performance.rst" unknown CASE <performance.rst
silent "its sweep has each case of manycore.rst" unknown "A SWEEP" <manycore.rst
same "a case that it lacks is found, in each table" "llsc_sub llsc_sub llsc_sub" \
	"$(sed 's/llsc_add/llsc_sub/' performance.rst | unknown CASE | grep llsc | xargs)"
