# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# In an arm64 guest whose QEMU has the plugin of tools/count.
insmod waitfree.ko
count_calls "${CASES:-}"
