# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In any stock guest: all that needs no KUnit.  FACTS is what the machine should be.
. ./lib.sh

facts() {
	uname -m
	uname -r | cut -d. -f1,2
	uname -v | grep -o PREEMPT_RT || true
	sed -n 's/.*(\(.*\)).*/preempt_\1/p' /sys/kernel/debug/sched/preempt 2>/dev/null || true
	for feature in cx16 atomics; do
		grep -qw $feature /proc/cpuinfo && echo $feature || echo no_$feature
	done
	echo "online_$(nproc)"
	echo info | wfctl run | sed 's/.*cpus=\([0-9]*\).*/possible_\1/'
	echo "wfctl_$((32 * $(od -An -tu1 -j4 -N1 wfctl)))"
}

insmod waitfree.ko
echo "# Linux $(uname -r): $(facts | xargs)"
: "${FACTS:?}"
for fact in $(echo "$FACTS" | tr , ' '); do
	same "the machine is $fact" "$fact" "$(facts | grep -Fx "$fact")"
done

tour "every operation"
ioctl_test input life signal
insmod wf_bucket.ko
same "the token bucket gives its burst and no more" 1 "$(dmesg | grep -c 'wf_bucket: 100 of')"
rmmod wf_bucket

# The page allocator calls a counter from every context, all through the rest.
insmod wf_pages.ko
stress --rounds 3
fuzz 10000
rmmod wf_pages
counts=$(dmesg | grep 'wf_pages: events=[1-9]')
truth=$(echo "$counts" | sed -n 's/.* atomic64=\([-0-9]*\).*/\1/p')
same "a counter in the page allocator's tracepoints is exact" "${truth:-a number}" \
	"$(echo "$counts" | sed -n 's/.* wf_counter=\([-0-9]*\).*/\1/p')"
rmmod waitfree
