# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# Under QEMU's -icount, where nanoseconds are instructions and every round is alike.
insmod waitfree.ko
wfctl bench --threads 1 --rounds 1
