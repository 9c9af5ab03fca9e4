#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Convert a module with scripts/percpu_counter.cocci, build it for stock 6.12 before and
# after, and hold the drop-in to that kernel's <linux/percpu_counter.h>.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

work=$BUILD/drop_in
log=$BUILD/log/drop_in.log
export LC_ALL=C

# code FILE...: without comments, strings or includes.
code() {
	sed -E '/^ \*|^#include/d; s|/\*.*||; s/".*"//' "$@"
}

# names FILE: the kernel's names in it, once each.
names() {
	code "$1" | grep -oE '\b_*(percpu_counter|PERCPU_COUNTER)\w*' | sort -u
}

prefixed() {
	sed -E 's/\b(_*)percpu_counter/\1wf_percpu_counter/g; s/\bPERCPU_COUNTER/WF_&/g'
}

# convert DIR: by the manual's command, with this checkout's script.
convert() {
	local command

	# shellcheck disable=SC2016 # for the inner shell
	command=$(sed -n '/^    spatch /,/^$/{s|"/lib/modules/.*/waitfree/|"$ROOT/scripts/|; p}' \
		"$ROOT/Documentation/migrating.rst")
	(cd "$1" && logged "$BUILD/log/spatch.log" sh -c "${command:?}")
}

# The variables and members that are counters in the kernel's own headers.
kernels_counters() {
	grep -rh --exclude=percpu_counter.h 'struct percpu_counter\s' "$(dirname "$header")/.." |
		sed -nE 's/^(extern)?\s+struct percpu_counter\s+\*?(\w+).*;.*/\2/p' | sort -u
}

build() {
	make -C "$kernel/build" M="$work" -j"$JOBS" W=1 "$@"
}

# For each function that gcc saw in the kernel's header, an assertion of our one's type.
assertions() {
	echo '#include <waitfree/percpu_counter_compat.h>'
	grep 'linux/percpu_counter\.h:.*percpu_counter' "$work/prototypes" | prefixed |
		sed -E 's/.*\*\/ (static|extern) //; s/;.*//
			s/([^(]* )(\w+) (.*)/static_assert(__same_type(\2, \1\3));/'
}

# refused NAME MESSAGE: the compiler gave that error.
refused() {
	same "$1" 1 "$(grep -cm 1 "error: .*$2" "$work/controls.log")"
}

"$ROOT/scripts/deps.sh" spatch
"$ROOT/scripts/modules.sh" 6.12
kernel=$("$ROOT/scripts/kernel.sh" 6.12)
rm -rf "$work"
mkdir -p "$work"
cd "$work"
cp -r "$ROOT/tests/dependants/drop_in" before
cp -r before after
cat >Kbuild <<END
ccflags-y += -I$ROOT/include -Werror
KBUILD_EXTRA_SYMBOLS += $BUILD/6.12/Module.symvers
CFLAGS_before/user.o += -aux-info $work/prototypes
$(printf "CFLAGS_%s.o += -I$work/before/include\n" before/{user,wrapped})
$(printf "CFLAGS_%s.o += -I$work/after/include\n" after/{user,wrapped})
obj-m += stock.o converted.o
stock-y += before/user.o before/wrapped.o
converted-y += after/user.o after/wrapped.o
END
convert after
logged "$log" build modules
# Distributions differ in where they keep it.
header=$(grep -om 1 '[^ ]*linux/percpu_counter\.h' prototypes)
[[ $header = /* ]] || header=$kernel/build/$header

same "the module uses every name of the kernel's" "$(names "$header")" "$(names before/user.c)"
same "and so does the header of make kernel-swap" "$(names "$header")" \
	"$(names "$ROOT/tests/dependants/swap/percpu_counter.h")"
same "only the calls on the kernel's counters are left" \
	"$(grep -hF "/* kernel's */" before/*.c | code)" \
	"$(code after/{*.[ch],include/*/*} | grep -E '\b_*(percpu_counter|PERCPU_COUNTER)')"
kernels_counters >counters
same "the script knows every counter in the kernel's headers" "$(<counters)" \
	"$(grep -owFf counters "$ROOT/scripts/percpu_counter.cocci" | sort -u)"

cp -r "$ROOT/tests/dependants/drop_in" twice
convert twice
convert twice
silent "a second run changes nothing" diff -r --exclude='*.o' --exclude='.*' after twice
cp -r "$ROOT/tests/dependants/drop_in" named
logged "$BUILD/log/spatch.log" spatch --sp-file "$ROOT/scripts/percpu_counter.cocci" --no-includes \
	--in-place named/user.[ch]
same "files may be named instead" "$(code after/user.[ch])" "$(code named/user.[ch])"

assertions >signatures.c
sed '/_add_batch,/s/s32/s64/' signatures.c >widened.c
sed 's/_sync,/_absent,/' signatures.c >absent.c
mkdir left
cat >left/mixed.c <<END
#include <linux/mm_types.h>
#include <linux/percpu_counter.h>
static s64 sum(struct percpu_counter *counter) { return percpu_counter_sum(counter); }
static s64 __used resident(struct mm_struct *mm) { return sum(&mm->rss_stat[0]); }
END
cat >left/members.c <<END
#include <linux/percpu_counter.h>
static void __used poke(struct percpu_counter *c) { c->count = 0; }
static s32 __used peek(struct percpu_counter *c) { return *per_cpu_ptr(c->counters, 0); }
END
cat >left/unparsed.c <<END
#include <linux/percpu_counter.h>
#define DEFINE_TALLY(name) static struct percpu_counter name
DEFINE_TALLY(hits);
static void __used hit(void) { percpu_counter_inc(&hits); }
END
cat >foreign.c <<END
#include <linux/percpu_counter.h>
s64 resident(struct mm_struct *mm)
{
	struct percpu_counter *pages = &mm->rss_stat[0];

	return percpu_counter_sum(pages);
}
END
cp foreign.c left
convert left
silent "a file that has only the kernel's counters is not changed" diff {.,left}/foreign.c
build -k {signatures,widened,absent,left/{mixed,members,unparsed}}.o &>controls.log || true
same "every name but the type, the constants and two macros is a function" \
	"$(names "$header" | grep -vE 'counter(_batch)?$|BATCH|^percpu_counter_init(_many)?$' |
		prefixed | sort)" \
	"$(sed -n 's/.*__same_type(\(\w*\),.*/\1/p' signatures.c | sort -u)"
same "each has the kernel's signature" signatures.o "$(ls signatures.o || grep error: controls.log)"
refused "control: another type of argument" 'static assertion failed.*_add_batch.*s64, s64'
refused "control: a name that is missing" '_absent.*undeclared'
refused "a kernel's counter cannot reach a converted helper" 'sum.*incompatible pointer type'
refused "nor can one from a macro that Coccinelle cannot parse" '_inc.*incompatible pointer type'
refused "a store to the rough count is left for the compiler" "no member named 'count'"
refused "and so is a look at one CPU's share" "no member named 'counters'"
