# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest: the modules of scripts/dependants.sh.
. ./lib.sh

insmod waitfree.ko
insmod examples.ko
dmesg | sed -n 's/.* example: //p'
same "every page's examples ran" "$(wc -l <pages.h)" "$(dmesg | grep -c 'example: .*ok ')"

mount -t tracefs tracefs /sys/kernel/tracing
same "a lock can be traced, and a wait-free call cannot" "wf_spin_lock [waitfree]" \
	"$(grep -E '^wf_(spin_lock|counter_add) ' /sys/kernel/tracing/available_filter_functions)"
others 0
echo 1 >/sys/kernel/tracing/events/waitfree/wf_refused/enable
insmod deep.ko
same "a call that is refused for depth is counted and traced" "refused 1 1" \
	"$(grep refused /sys/kernel/debug/waitfree/totals) $(grep -c 'wf_refused: call=.*waitfree' \
		/sys/kernel/tracing/trace)"
calls=/sys/module/tracer/parameters/calls
attached=$(cat /sys/module/waitfree/parameters/percpu_attached)
insmod tracer.ko
others 1
echo 200000 >$calls
for _ in 1 2 3 4; do
	while [ "$(cat $calls)" -gt 0 ]; do :; done &
done
wait
same "the tracer made all of its calls" 1 $(($(cat $calls) <= 0))
others 0
rmmod tracer
same "a counter became per-CPU inside it" 1 \
	$(($(cat /sys/module/waitfree/parameters/percpu_attached) > attached))
same "a tracer of every function can call the objects" "tracer: 0 faults, 0 adds lost" \
	"$(dmesg | grep -o 'tracer: .* lost')"
