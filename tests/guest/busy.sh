# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# In a stock guest with 255 possible CPUs, and no per-CPU memory left over from other tests.
insmod waitfree.ko
ioctl_test busy
rmmod waitfree
