#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# abi.sh [--record]: compare what users build against with tests/abi.txt, which has a
# line for each export, prototype, __must_check, member of a struct, enumerator and macro.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

RECORD=$ROOT/tests/abi.txt
work=$BUILD/abi

# types OBJECT
types() {
	pahole --suppress_aligned_attribute --suppress_force_paddings -q --sizes "$1" |
		awk '$1 ~ /^wf_/ { print "struct", $1 ": size", $2 }'
	pahole --suppress_aligned_attribute "$1" | awk '
		/^(struct|union) / { name = $2 }
		name ~ /^wf_/ && /; +\/\*.*\*\/$/ { $1 = $1; print "struct", name ":", $0 }'
	readelf --debug-dump=info "$1" | awk '
		/DW_AT_name/ { name = $NF }
		/DW_AT_const_value/ && name ~ /^WF_/ { print "enum", name, "=", $NF }'
}

# describe INCLUDE SYMVERS
describe() {
	local cc=(gcc -w -g -fno-eliminate-unused-debug-types -I"$1" -I"$work/empty"
		-include "$ROOT/tools/host/kernel.h" -I"$ROOT/tools/host/native" "$work/all.c")

	{
		awk '$3 ~ /waitfree$/ { print "export", $2, $4 }' "$2"
		"${cc[@]}" -c -aux-info "$work/prototypes" -o "$work/all.o"
		grep -F "/* $1/" "$work/prototypes" |
			sed -nE 's,^/\*[^*]*\*/ (extern|static) ([^(]*[ *]_*wf_[^;]*;).*,\2,p'
		"${cc[@]}" -E -P | grep -E '^(extern const|typedef).* \(?\*?wf_'
		# A macro that stands for a call may be written in any way.
		"${cc[@]}" -E -dM | grep -E '^#define (DEFINE_WF|WF|wf)_' |
			sed -E 's/^(#define (DEFINE_WF|wf)_\w+\([^)]*\)).*/\1/'
		sed -n 's/^__WF_[A-Z]*_GUARD(\([a-z_]*\),.*/guard \1/p' "$1"/waitfree/*.h
		cat "$1"/waitfree/*.h | tr '\n' ' ' | grep -oE '__must_check \w+'
		types "$work/all.o"
	} | sed 's/ *$//' | LC_ALL=C sort -u
}

# compare_widths INCLUDE: what differs in the ioctls between 32 and 64 bits, in $work/widths.
compare_widths() {
	local bits

	for bits in 32 64; do
		gcc -m$bits -g -fno-eliminate-unused-debug-types -c -o "$work/uapi.o" -x c \
			-idirafter "/usr/include/$(gcc -print-multiarch)" "$1/uapi/linux/waitfree.h"
		types "$work/uapi.o" >"$work/uapi$bits"
	done
	diff "$work"/uapi{32,64} >"$work/widths" || true
}

# lost FILE: the recorded lines that it lacks.
lost() {
	LC_ALL=C comm -23 "$RECORD" "$1"
}

# change FILE SED_SCRIPT: describe a copy that has this change.
change() {
	rm -rf "$work/copy"
	mkdir "$work/copy"
	cp -R "$ROOT/include" "$symvers" "$work/copy"
	sed -i "$2" "$work/copy/$1"
	describe "$work/copy/include" "$work/copy/Module.symvers" >"$work/copy/abi.txt"
}

# control NAME FILE SED_SCRIPT
control() {
	change "$2" "$3"
	same "$1 is caught" "" "$([ -n "$(lost "$work/copy/abi.txt")" ] || echo "it was not")"
}

"$ROOT/scripts/modules.sh" 6.12
symvers=$BUILD/6.12/Module.symvers
mkdir -p "$work/empty/linux"
(cd "$ROOT/include" && printf '#include <%s>\n' waitfree/*.h uapi/linux/*.h) >"$work/all.c"
sed -n 's/^#include <\(linux\/.*\)>/\1/p' "$ROOT"/include/waitfree/*.h | sort -u |
	grep -vE '/(errno|limits|types)\.h' | (cd "$work/empty" && xargs touch)
describe "$ROOT/include" "$symvers" >"$work/abi.txt"
if [ "${1:-}" = --record ]; then
	[ -z "$(lost "$work/abi.txt")" ] || die "these have changed or gone:
$(lost "$work/abi.txt")"
	cp "$work/abi.txt" "$RECORD"
	exit
fi

same "nothing in the interface has changed or gone" "" "$(lost "$work/abi.txt")"
same "what is new has been recorded, by scripts/abi.sh --record" "" \
	"$(LC_ALL=C comm -13 "$RECORD" "$work/abi.txt")"
compare_widths "$ROOT/include"
same "the ioctls are laid out alike for 32 and 64 bits" "" "$(cat "$work/widths")"

change include/waitfree/counter.h 's/s64 delta/s64 amount/'
same "a renamed argument is no change" "" "$(diff "$work"/{.,copy}/abi.txt)"
change include/uapi/linux/waitfree.h 's/__aligned_u64 terms/unsigned long terms/'
compare_widths "$work/copy/include"
same "a field as wide as a long is caught" "" "$([ -s "$work/widths" ] || echo "it was not")"
control "an export that goes" Module.symvers '/\twf_pq_delete\t/d'
control "a changed argument" include/waitfree/counter.h 's/s64 delta/s32 delta/'
control "a result that may be dropped" include/waitfree/pq.h 's/int __must_check/int/'
control "a moved field" include/uapi/linux/waitfree.h 's/__u32 cpus;/__u32 more, cpus;/'
control "a renumbered type" include/uapi/linux/waitfree.h 's/WF_TYPE_LLSC = 1/WF_TYPE_LLSC = 2/'
control "a renumbered ioctl" include/uapi/linux/waitfree.h 's/0xA3/0xAF/'
