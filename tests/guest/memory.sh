# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest of 256 MiB, which has cgroups and can suspend.
. ./lib.sh

insmod waitfree.ko
mount_cgroups
ioctl_test memory suspend shortage
rmmod waitfree
