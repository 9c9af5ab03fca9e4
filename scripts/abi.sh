#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# abi.sh [--record]: compare what users build against with tests/abi.txt, which has a
# line for each export, prototype, __must_check, member of a struct, enumerator and macro.
#
# --record updates that file, unless a change can break a program and has no upgrade step in the
# newest release of CHANGELOG.md.  What is private is not in the file, and changes freely.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

RECORD=$ROOT/tests/abi.txt
work=$BUILD/abi

# public: drop the members that callers may not touch, and the helpers of macros.  The counter's
# calls that begin with underscores stand for those of the kernel's, which modules do use.
public() {
	sed -E '/^struct wf_(link|percpu_counter|priolock): .*\*\/$/d; /^struct wf_priolock_word:/d
		/\b__wf_/{/\b__wf_percpu_counter_/!d}'
}

# private_names INCLUDE: all that the private headers declare, for the inline calls.
private_names() {
	sed -nE 's/^#define (\w+).*/\1/p; s/^(struct|union) (\w+) \{/\2/p; s/^\t(WF_\w+).*/\1/p
		s/^DECLARE_PER_CPU\w*\(.*, (\w+)\);/\1/p; s/^extern .*[ *](\w+)(\[.*\])?;.*/\1/p
		s/^typedef [^(]*\(\*(\w+).*/\1/p; s/^([a-z][^(]*[ *])?(_*wf_\w+)\(.*/\2/p' \
		"$1"/waitfree/private/*.h
}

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
	} | sed 's/ *$//' | public | LC_ALL=C sort -u >"$work/lines"
	paste <(subjects <"$work/lines") "$work/lines" |
		awk 'NR == FNR { private[$1]; next } !($1 in private)' <(private_names "$1") - | cut -f 2-
}

# compare_widths INCLUDE: what differs in the ioctls between 32 and 64 bits, in $work/widths.
compare_widths() {
	local bits

	for bits in 32 64; do
		gcc -m$bits -g -fno-eliminate-unused-debug-types -c -o "$work/uapi.o" -x c \
			-idirafter "/usr/include/$(gcc -print-multiarch)" "$1/uapi/linux/waitfree.h"
		types "$work/uapi.o" >"$work/uapi$bits"
	done
	[ -s "$work/uapi64" ] || die "the ioctls have no types"
	diff "$work"/uapi{32,64} >"$work/widths" || [ $? = 1 ]
}

# subjects: the name that each line of the record is about.
subjects() {
	sed -E 's/^(export|guard|__must_check|#define) (\w+).*/\2/; t
		s/^enum (\w+) = .*/\1/; t
		s/^struct (\w+):.*/\1/; t
		s/^typedef [^(]*\(\*(\w+).*/\1/; t
		s/^[^(]*\b(\w+)( \(.*|;)$/\1/'
}

# breaking FILE: the names whose change from the record to FILE can break a program.  That is any
# line that has gone, but for a __must_check, which breaks a program by coming to an older call.
breaking() {
	{
		comm -23 "$RECORD" "$1" | sed '/^__must_check /d' | subjects
		comm -13 "$RECORD" "$1" | sed -n 's/^__must_check //p' |
			comm -12 - <(subjects <"$RECORD" | sort -u)
	} | sort -u
}

# unannounced FILE CHANGELOG: those of them that the newest release's upgrade steps do not name.
unannounced() {
	awk '/^## / { releases++ } /^#/ { steps = /^### Upgrading/ } steps && releases == 1' "$2" |
		tr -cs '[:alnum:]_' '\n' | sort -u >"$work/announced"
	breaking "$1" | comm -23 - "$work/announced"
}

# change FILE SED_SCRIPT: describe a copy that has this change.
change() {
	rm -rf "$work/copy"
	mkdir "$work/copy"
	cp -R "$ROOT/include" "$symvers" "$work/copy"
	cp "$work/copy/$1" "$work/unchanged"
	sed -i "$2" "$work/copy/$1"
	! cmp -s "$work/unchanged" "$work/copy/$1" || die "'$2' changes nothing in $1"
	describe "$work/copy/include" "$work/copy/Module.symvers" >"$work/copy/abi.txt"
}

# breaks NAME SUBJECT FILE SED_SCRIPT: a control.
breaks() {
	change "$3" "$4"
	same "$1 needs an upgrade step" "$2" "$(breaking "$work/copy/abi.txt" | grep -x "$2")"
}

# harmless NAME FILE SED_SCRIPT: a control.
harmless() {
	change "$2" "$3"
	silent "$1 needs none" breaking "$work/copy/abi.txt"
}

# changelog NAME: one whose newest steps name only that, and whose other parts name wf_pq_delete.
# shellcheck disable=SC2016 # for Markdown
changelog() {
	printf '%s\n' '## 2' '- `wf_pq_delete()`' '### Upgrading from 1' "- \`$1()\`" \
		'## 1' '### Upgrading from 0' '- `wf_pq_delete()`'
}

"$ROOT/scripts/modules.sh" 6.12
symvers=$BUILD/6.12/Module.symvers
mkdir -p "$work/empty/linux"
(cd "$ROOT/include" && printf '#include <%s>\n' waitfree/*.h uapi/linux/*.h) >"$work/all.c"
sed -n 's/^#include <\(linux\/.*\)>/\1/p' "$ROOT"/include/waitfree/{,private/}*.h | sort -u |
	grep -vE '/(errno|limits|types)\.h' | (cd "$work/empty" && xargs touch)
describe "$ROOT/include" "$symvers" >"$work/abi.txt"
if [ "${1:-}" = --record ]; then
	names=$(unannounced "$work/abi.txt" "$ROOT/CHANGELOG.md")
	[ -z "$names" ] || die "these have changed or gone, and CHANGELOG.md has no step to upgrade:
$names"
	cp "$work/abi.txt" "$RECORD"
	exit
fi

silent "each change that can break a program has an upgrade step" \
	unannounced "$work/abi.txt" "$ROOT/CHANGELOG.md"
silent "each change has been recorded, by scripts/abi.sh --record" diff "$RECORD" "$work/abi.txt"
compare_widths "$ROOT/include"
silent "the ioctls are laid out alike for 32 and 64 bits" cat "$work/widths"

# The controls are changes to today's interface.
RECORD=$work/abi.txt
uapi=include/uapi/linux/waitfree.h
change $uapi 's/__aligned_u64 terms/unsigned long terms/'
compare_widths "$work/copy/include"
same "a field as wide as a long is caught" yes "$([ -s "$work/widths" ] && echo yes)"
breaks "a changed argument" wf_counter_add include/waitfree/counter.h 's/s64 delta/s32 delta/'
breaks "a result that may no longer be dropped" wf_percpu_counter_sum \
	include/waitfree/percpu_counter.h 's/wf_percpu_counter_sum(struct/__must_check &/'
breaks "a moved field" wf_ioc_info $uapi 's/__u32 cpus;/__u32 more, cpus;/'
breaks "a renumbered type" WF_TYPE_LLSC $uapi 's/WF_TYPE_LLSC = 1/WF_TYPE_LLSC = 2/'
breaks "a renumbered ioctl" WF_IOC_BATCH $uapi 's/0xA3/0xAF/'
breaks "an export that goes" wf_pq_delete Module.symvers '/\twf_pq_delete\t/d'
silent "a step that names it will do" unannounced "$work/copy/abi.txt" <(changelog wf_pq_delete)
same "one for another call or release will not" wf_pq_delete \
	"$(unannounced "$work/copy/abi.txt" <(changelog wf_pq_delete_all))"
harmless "a renamed argument" include/waitfree/counter.h 's/s64 delta/s64 amount/'
harmless "a renamed private member" include/waitfree/llsc.h 's/u64 tag;/u64 stamp;/'
harmless "a renamed private call" include/waitfree/private/participant.h s/wf_leave/wf_exit/
harmless "a result that may now be dropped" include/waitfree/pq.h 's/int __must_check/int/'
