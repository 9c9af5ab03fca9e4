# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# In the guest: the suites run as their module loads, and report to the console.
insmod waitfree.ko
echo "<2>guest: loading the tests" >/dev/kmsg
insmod waitfree_kunit.ko seed="$SEED" ${TORTURE_MS:+torture_ms="$TORTURE_MS"}
rmmod waitfree_kunit
rmmod waitfree
