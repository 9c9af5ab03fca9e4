# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest with 255 possible CPUs: what objects take, which shows their form.  FORM is the
# one that this machine should give them, "pairs" or "tagged".  SMALLEST is the least that its
# kmalloc() gives, if that is more than 64 bytes.
. ./lib.sh

# lost KIND COUNT: the KiB that the kernel loses to so many objects, and to the module itself.
lost() {
	before=$(kernel_kib)
	insmod sizes.ko kind="$1" count="$2"
	echo $(($(kernel_kib) - before))
	cat /sys/module/sizes/parameters/footprint >/tmp/footprint
	rmmod sizes
}

# weigh KIND NAME BYTES: with pairs it takes at most so many BYTES, and tagged over twice that.
weigh() {
	module=$(lost "$1" 1)
	footprint=$(cat /tmp/footprint)
	# Enough of them to hide the allocators' large chunks.
	count=$((footprint < 512 ? 65536 : (64 << 20) / footprint))
	bytes=$((($(lost "$1" $count) - module) * 1024 / count))
	echo "# $2: a footprint of $footprint bytes, and $bytes measured for each of $count"
	if [ "$FORM" = pairs ]; then
		same "$2 has a footprint of at most $3 bytes" 1 $((footprint <= $3))
		same "$2 takes that, to within a quarter" 1 \
			$((4 * bytes >= 3 * footprint && 4 * bytes <= 5 * footprint))
	else
		same "$2 is tagged" 1 $((footprint > 2 * $3 && bytes > $3))
	fi
}

insmod waitfree.ko
same "255 CPUs are possible" 0-254 "$(cat /sys/devices/system/cpu/possible)"
weigh 0 "an LL/SC word" "${SMALLEST:-64}"
weigh 1 "a queue of 250 ids" 32768
weigh 2 "a maximum over 500 values" 32768
# Its page says 2 KiB and 64 bytes a CPU, which the allocators' notes bring to under 20 KiB.
weigh 3 "a counter" 20480
rmmod waitfree
