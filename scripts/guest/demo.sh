# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh

# Start processes, fill files and delete some: pages come and go on every CPU.
workload() {
	for round in 1 2 3 4 5 6; do
		head -c 400000 /bin/busybox | gzip | gunzip >"/tmp/$1.$round"
		dd if=/dev/zero of="/tmp/$1.big" bs=64k count=100 2>/dev/null
		rm "/tmp/$1.big"
	done
}

field() {
	echo "$counts" | sed -n "s/.* $1=\([-0-9]*\).*/\1/p"
}

row() {
	printf '  %-32s %8d %+8d\n' "$1" "$(field "$2")" $(($(field "$2") - $(field atomic64)))
}

insmod waitfree.ko
insmod wf_pages.ko
echo
echo "Linux $(uname -r), $(nproc) CPUs: counting from the page allocator's tracepoints"
workers=
for job in a b c d; do
	workload $job &
	workers="$workers $!"
done
for worker in $workers; do
	wait "$worker"
done
rmmod wf_pages
counts=$(dmesg | grep 'wf_pages: events=')

echo
printf '  %-32s %8s %8s\n' "after $(field events) events" pages error
row "atomic64_t (the truth)" atomic64
row "wf_percpu_counter_read (cheap)" wf_read
row "wf_percpu_counter_sum (exact)" wf_counter
row "percpu_counter_read (cheap)" percpu_read
row "percpu_counter_sum (locks)" percpu_sum
echo
echo "  Times that ours became per-CPU: $(cat /sys/module/waitfree/parameters/percpu_attached)"
echo
if ! { [ "$(field events)" -ge 1000 ] && [ "$(field wf_counter)" -eq "$(field atomic64)" ]; }; then
	echo "FAILED: wf_percpu_counter is not exact, or saw too few events"
	exit 1
fi

if [ "$(nproc)" = 1 ]; then
	echo "With one CPU no calls overlap, so the objects' histories are not checked"
	exit
fi
echo "Each object through /dev/waitfree; every result is checked against a sequential model"
echo
wfctl stress --seconds 1 percpu_counter llsc llsc_wide counter farray_sum farray_stats farray_own \
	farray_flat farray_tree snapshot pq renaming heap_wait_free heap_skew spinlock 2>/tmp/faults ||
	{ cat /tmp/faults; exit 1; }
rmmod waitfree
