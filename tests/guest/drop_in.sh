# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest: the two modules of tests/host/drop_in.sh.
. ./lib.sh

results() {
	dmesg | sed -n "s/.* $1: \(.* gives \)/\1/p"
}

for module in waitfree stock converted; do
	insmod $module.ko
done
same "the stock module logs its results" "show_count gives 7" "$(results stock | grep -m 1 '^show')"
same "the converted module gives the same" "$(results stock)" "$(results converted)"
