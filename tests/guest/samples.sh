# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In the debug guest: the samples that the demo does not run.
. ./lib.sh

insmod waitfree.ko
insmod wf_bucket.ko
same "the token bucket gives its burst and no more" "wf_bucket: 100 of 4000 requests granted" \
	"$(dmesg | grep -o 'wf_bucket: .* granted')"
rmmod wf_bucket

# The reader of the list is itself inside this function.
others 0
insmod wf_inside.ko function=param_attr_show
sleep 0.5
others 1
for cpu in 2 0 3; do
	same "the active set lists CPU $cpu alone" $cpu \
		"$(taskset $((1 << cpu)) cat /sys/module/wf_inside/parameters/cpus)"
done
others 0
rmmod wf_inside
rmmod waitfree
