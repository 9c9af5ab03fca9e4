# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest with 255 possible CPUs, of which 4 run.
. ./lib.sh

insmod waitfree.ko
same "255 CPUs are possible" 1 "$(echo info | wfctl run | grep -c cpus=255)"
tour "every operation"

# What the kernel really gives up, per-CPU pages included, while wfctl waits with the counters open.
: >/tmp/made
before=$(kernel_kib)
# shellcheck disable=SC2094 # the input waits for the output
{
	seq 2000 | sed 's/.*/create c& counter/'
	until [ "$(wc -l </tmp/made)" = 2000 ]; do sleep 0.1; done
	echo $((($(kernel_kib) - before) / 2000)) >/tmp/kib
} | wfctl run >/tmp/made
echo "# a counter takes $(cat /tmp/kib) KiB"
# Its page says 2 KiB and 64 bytes a CPU, which is 18 KiB.  The allocator works in large chunks.
same "a counter takes 12 to 24 KiB" 1 $(($(cat /tmp/kib) >= 12 && $(cat /tmp/kib) <= 24))

# bytes TYPE: what the device charges for one, which ioctl_test holds to the truth.
bytes() {
	printf 'create o %s\ninfo\n' "$1" | wfctl run | sed -n 's/.* bytes=\([0-9]*\) .*/\1/p'
}

same "a queue of 250 ids takes under 32 KiB" 1 $(($(bytes 'pq 250') < 32768))
same "so does a maximum over 500 values" 1 $(($(bytes 'farray max 500') < 32768))

# by_all IDS TYPE CALLS [LAST]: each id of a new object makes the CALLS, with & for itself.
by_all() {
	{ echo "create o $2"; seq 0 $(($1 - 1)) | sed "s/.*/$3/"; echo "${4:-}"; } | wfctl run 2>&1
}

# lists IDS TYPE CALLS [LAST]: the last view has every id.
lists() {
	same "$2 has a value for every id" "$1" \
		"$(by_all "$@" | tail -n 1 | awk '{ print (NF - 3) / 2 }')"
}

# One id for each CPU and one more, and one for each context of each CPU.
for ids in 256 1020; do
	lists $ids "active_set $ids" 'join o &' 'read o 0'
	for type in splitter 'rename linear' 'rename grid' 'rename sieve'; do
		same "$type $ids serves every id" $((2 * ids + 1)) \
			"$(by_all $ids "$type $ids" 'acquire o &\nrelease o &' | grep -c ': ok')"
	done
done
for type in gather collect; do
	lists 256 "$type 256" 'put o & 7' 'read o 0'
done
for type in content_snapshot adaptive_snapshot; do
	lists 256 "$type 256" 'put o & 7' 'scan o 0'
done
lists 256 "immediate 256 1" 'upscan o & 7'
for kind in queue_cc queue_dsm tree t0 t anderson graunke_thakkar fcfs priority adaptive; do
	same "a $kind lock works" "lock o: ok 1" "$(by_all 2 "spinlock $kind" 'lock o 1' | tail -n 1)"
done

others 0
for sample in wf_bucket wf_pages "wf_inside function=param_attr_show"; do
	# shellcheck disable=SC2086 # it has a parameter
	set -- $sample
	same "the sample $1 loads" "status 0" "$(outcome insmod "$1.ko" ${2:+"$2"})"
done
same "wf_inside lists its reader" 0 "$(cat /sys/module/wf_inside/parameters/cpus)"
rmmod wf_bucket wf_pages wf_inside
others 1

mount_cgroups
ioctl_test input life memory
stress --rounds 3
rmmod waitfree

insmod waitfree.ko portable=1
same "portable=1 does without pairs" 1 $(($(bytes 'pq 250') > 32768))
tour "every operation, on tagged words"
rmmod waitfree
