# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a KCSAN guest of its own, since any report fails the others.
. ./lib.sh

# The functions in KCSAN's titles, and any other warning whole.  A title names both
# sides of a race, or, if KCSAN saw only the value change, one side with its offset.
blamed() {
	grep -oE '(WARNING|BUG):.*' |
		sed -E '/^BUG: KCSAN: data-race in /{s///; s|\+0x\w+/0x\w+||; s| / |\n|}' | sort -u
}

same "a title with two sides blames both" "$(printf 'one [m]\ntwo')" \
	"$(echo 'BUG: KCSAN: data-race in one [m] / two' | blamed)"
same "a title with one side blames it" "one [m]" \
	"$(echo 'BUG: KCSAN: data-race in one+0x5a/0x70 [m]' | blamed)"
same "another warning is kept" "WARNING: one" "$(echo 'WARNING: one' | blamed)"

insmod waitfree.ko
insmod controls.ko fault=race
same "KCSAN reports an unguarded increment, and nothing else warns" "increment [controls]" \
	"$(dmesg | blamed)"
