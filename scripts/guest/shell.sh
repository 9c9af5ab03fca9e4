# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
insmod waitfree.ko
[ ! -e commands ] || exec sh ./commands
echo "Linux $(uname -r) with waitfree.ko loaded.  Try 'wfctl --help'; 'exit' stops the guest."
sh -i || true
