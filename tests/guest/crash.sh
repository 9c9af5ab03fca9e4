# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest: make objects, say what they hold, and crash.
. ./lib.sh

# Through this the kernel tells QEMU where the notes for a dump are.
insmod qemu_fw_cfg.ko
insmod waitfree.ko
hold names.wf
insmod frozen.ko
wfctl list | awk '!NF { exit } NR > 1 { $3 = ""; $0 = $0; $1 = $1; print "holds", $0 }'
echo "bytes $(wfctl list busy | awk '{ print $3 }')"
# The port is slow.
sleep 0.3
echo c >/proc/sysrq-trigger
