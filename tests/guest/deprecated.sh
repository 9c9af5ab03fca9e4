# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# In a guest of Linux 7.2 or later, which scripts/guest.sh must then fail.
insmod deprecated.ko
