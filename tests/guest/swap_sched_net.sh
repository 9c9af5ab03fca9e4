# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# A guest of make kernel-swap that tests the deadline scheduler and the loopback device.
# shellcheck source=tests/guest/swap_lib.sh
. ./swap_lib.sh
# shellcheck source=tests/guest/swap_deadline.sh
. ./swap_deadline.sh
# shellcheck source=tests/guest/swap_loopback.sh
. ./swap_loopback.sh

for step in $(steps); do
	$step
done
