# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a KCSAN guest of its own, since any report fails the others.
. ./lib.sh

insmod waitfree.ko
insmod controls.ko fault=race
same "KCSAN reports an unguarded increment" "BUG: KCSAN: data-race in increment" \
	"$(dmesg | grep -o 'BUG: [^[]*' | sed 's/ *$//' | sort -u)"
