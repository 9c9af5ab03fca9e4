# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In any stock guest: the results of lock_forms.ko, and then the locks' tracepoints.
. ./lib.sh

insmod waitfree.ko
insmod lock_forms.ko
dmesg | sed -n 's/.*lock_forms: \(\(not \)\?ok [^[]*\).*/\1/p'
same "every form was tried" 1 "$(dmesg | grep -c 'lock_forms: .*the control')"
rmmod lock_forms waitfree
sh -e contention.sh
