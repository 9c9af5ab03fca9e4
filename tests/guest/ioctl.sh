# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In the debug guest: the ioctl tests, with allocations that fail.
. ./lib.sh

insmod waitfree.ko
same "the device is root's alone" "600 0" "$(stat -c '%a %u' /dev/waitfree)"
for allocator in failslab fail_page_alloc; do
	echo N >/sys/kernel/debug/$allocator/ignore-gfp-wait
	echo 0 >/sys/kernel/debug/$allocator/verbose
done
ioctl_test input life signal allocation
unload_without_leaks
